"""Carries findings about a model into the ledger, as far as they hold for the problem."""

import math
from collections.abc import Callable

from evrp_exact.models.findings import Findings
from evrp_exact.runtime.ledger import Ledger


def publish_proofs(ledger: Ledger, findings: Findings) -> None:
    ledger.phase, ledger.nodes = findings.phase, findings.nodes
    ledger.root_bound = findings.root_bound
    ledger.prove_bound(findings.bound, findings.max_vehicles)
    ledger.prove_fleet(findings.min_vehicles)
    if findings.unresolved_gap:
        ledger.end_of_precision(findings.unresolved_gap)


def as_note(ledger: Ledger, note: Callable[[Findings], str]) -> Callable[[Findings], None]:
    """Keeps one note up to date, for proofs that are not the problem's."""
    place = len(ledger.notes)

    def publish(findings: Findings) -> None:
        with ledger.lock:
            ledger.phase, ledger.nodes = findings.phase, findings.nodes
            ledger.notes[place : place + 1] = [note(findings)]

    return publish


def copies_note(copies: int, findings: Findings, sense: int = 1) -> str:
    return (
        f"With {copies} {'copy' if copies == 1 else 'copies'} of each station, "
        f"{verdict(findings, sense)}. The copies cap the visits to a station, so this "
        f"proves nothing about the problem itself."
    )


def verdict(findings: Findings, sense: int = 1) -> str:
    """`sense` is -1 for a maximised objective, whose negative the findings are about."""
    if findings.infeasible:
        return "there is no plan"
    if findings.settled:
        return "no plan is better than this one"
    claims = []
    if findings.fleet_first and findings.min_vehicles:
        claims.append(f"the fleet is at least {findings.min_vehicles}")
    if math.isfinite(findings.bound):
        fleet = " of a plan with no more vehicles" if findings.max_vehicles < math.inf else ""
        side = "least" if sense > 0 else "most"
        claims.append(f"the objective{fleet} is at {side} {sense * findings.bound:.8g}")
    return " and ".join(claims) or "nothing was proved"
