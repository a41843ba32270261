"""The method `milp`: builds the model of an instance, solves it and keeps the ledger."""

from collections import defaultdict
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.models.backends import backend_named
from evrp_exact.models.backends.base import Backend
from evrp_exact.models.blocks.builder import Block, Builder, total
from evrp_exact.models.formulation import assemble, checked_copies
from evrp_exact.models.program import Columns
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.models.search.objective import Objective
from evrp_exact.models.search.publish import as_note, copies_note, publish_proofs
from evrp_exact.models.search.session import Session
from evrp_exact.models.search.stages import search
from evrp_exact.models.search.state import Incumbent, SearchState
from evrp_exact.models.size import require_possible
from evrp_exact.network.fleet_bound import min_vehicles
from evrp_exact.network.network import Network
from evrp_exact.problem import UnsupportedError
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.ledger import Ledger

_START_SHARE = 0.5  # of the time


def check_request(
    network: Network, budget: Budget, *, solver: str, station_copies: int | None
) -> None:
    """Refuses a missing solver, or a model that would not fit in memory."""
    require_possible(network, checked_copies(station_copies), budget.memory_bytes)
    backend_named(solver)


def prove(
    network: Network, ledger: Ledger, budget: Budget, *, solver: str, station_copies: int | None
) -> None:
    """Starts from the ledger's plan. With station copies, the ledger must have none."""
    state = SearchState(
        network.fleet_first,
        on_plan=lambda report: ledger.offer(report.solution),
        on_change=partial(publish_proofs, ledger)
        if station_copies is None
        else as_note(ledger, partial(copies_note, station_copies)),
    )
    if start := ledger.best:
        state.best = Incumbent.of(network.instance, start)
    state.raise_fleet(min_vehicles(network))
    with closing(backend_named(solver)) as backend:
        if station_copies is not None and network.num_stations:
            # Plans from this model are optional, so neither its refusal nor its limit ends the run.
            with suppress(OutOfBudget, UnsupportedError):
                share = budget.within(_START_SHARE * budget.remaining)
                _find_start(network, station_copies, state, backend, share)
        _solve(assemble(network, station_copies, budget), state, backend, budget)
    if not state.settled:
        budget.stop("time_limit")


def _find_start(
    network: Network, copies: int, state: SearchState, backend: Backend, budget: Budget
) -> None:
    """Big-M models are poor at finding plans. The flow model, held to the same visits, is not."""
    if network.max_open >= network.is_decision.sum():
        # As decisions, stations keep the chains that are needed once better ones are used up.
        everything = np.ones_like(network.is_decision)
        network = network.with_classes(lambda vehicle: replace(vehicle, has_candidates=True))
        network = replace(network, is_decision=everything, max_open=network.num_stations)
    require_possible(network, None, budget.memory_bytes)
    state.enter("starting plan")
    model = assemble(network, None, budget)
    visits = defaultdict(list)
    for (scenario, *_), block in model.routing.items():
        for station, count in block.visits.items():
            visits[scenario, station].append(count)
    within_copies = Builder(model, budget).rows("copies")
    for key, counts in visits.items():
        within_copies[key] = total(counts) <= copies
    own = SearchState(
        network.fleet_first,
        on_plan=lambda report: state.offer(Incumbent.of(network.instance, report)),
        on_change=lambda _: None,
    )
    _solve(model, own, backend, budget)


def _solve(model: Block, state: SearchState, backend: Backend, budget: Budget) -> None:
    columns = Columns(model, budget)
    session = Session(model, columns, PlanChecker(model, columns), state, backend, budget)
    search(session, Objective(model, columns, columns.as_cost(model.cost, model.cost)))
