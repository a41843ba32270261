"""Carries what is known of a model into the ledger, as far as it holds for the problem."""

import math
from collections.abc import Callable

from evrp_exact.models.search.state import SearchState
from evrp_exact.runtime.ledger import Ledger


def publish_proofs(ledger: Ledger, state: SearchState) -> None:
    ledger.phase, ledger.nodes = state.phase, state.nodes
    ledger.root_bound = state.root_bound
    ledger.prove_bound(state.bound, state.max_vehicles)
    ledger.prove_fleet(state.min_vehicles)
    if state.unresolved_gap:
        ledger.end_of_precision(state.unresolved_gap)


def as_note(ledger: Ledger, note: Callable[[SearchState], str]) -> Callable[[SearchState], None]:
    """Keeps one note up to date, for proofs that are not the problem's."""
    place = len(ledger.notes)

    def publish(state: SearchState) -> None:
        with ledger.lock:
            ledger.phase, ledger.nodes = state.phase, state.nodes
            ledger.notes[place : place + 1] = [note(state)]

    return publish


def copies_note(copies: int, state: SearchState, sense: int = 1) -> str:
    return (
        f"With {copies} {'copy' if copies == 1 else 'copies'} of each station, "
        f"{verdict(state, sense)}. The copies cap the visits to a station, so this "
        f"proves nothing about the problem itself."
    )


def verdict(state: SearchState, sense: int = 1) -> str:
    """`sense` is -1 for a maximised objective, whose negative the search minimises."""
    if state.infeasible:
        return "there is no plan"
    if state.settled:
        return "no plan is better than this one"
    claims = []
    if state.fleet_first and state.min_vehicles:
        claims.append(f"the fleet is at least {state.min_vehicles}")
    if math.isfinite(state.bound):
        fleet = " of a plan with no more vehicles" if state.max_vehicles < math.inf else ""
        side = "least" if sense > 0 else "most"
        claims.append(f"the objective{fleet} is at {side} {sense * state.bound:.8g}")
    return " and ".join(claims) or "nothing was proved"
