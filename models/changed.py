"""Solves a model that the user has changed, and says what the result then refers to."""

from functools import partial

import numpy as np
import pyomo.core as pyo

from evrp_exact.models.backends import backend_named
from evrp_exact.models.backends.base import Backend
from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.models.formulation import layout_of, stated_objective
from evrp_exact.models.program import Columns
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.models.search.objective import Objective
from evrp_exact.models.search.publish import as_note, copies_note, publish_proofs, verdict
from evrp_exact.models.search.session import Session
from evrp_exact.models.search.stages import search
from evrp_exact.models.search.state import SearchState
from evrp_exact.problem import InputError, Report, Result
from evrp_exact.problem.result import OnProgress
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.ledger import Ledger
from evrp_exact.runtime.watchdog import run_watched

_ABOUT_THE_MODEL = (
    "Status and bounds refer to the model as it was passed, with whatever was added to it, and "
    "not to the instance."
)


def solve_model(
    model: Block,
    *,
    solver: str = "highs",
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Result:
    """Solves a model from `build`, with any linear changes, and leaves the values in it.

    Status and bounds refer to that model. Where its objective is not the instance's, or it has
    station copies, the result claims nothing, and its notes say what was proved.
    """
    instance = layout_of(model).network.instance
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"the model must have one active objective, not {len(objectives)}")
    return run_watched(
        instance,
        partial(_work, model, objectives[0], backend_named(solver)),
        method="milp",
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        seed=seed,
        progress=progress,
    )


def _work(model: Block, objective: Term, backend: Backend, ledger: Ledger, budget: Budget) -> None:
    layout, columns = layout_of(model), Columns(model, budget)
    sense = 1 if objective.is_minimizing() else -1
    cost = columns.as_cost(sense * objective.expr, objective)
    stated = columns.as_cost(stated_objective(model), objective)
    is_stated = cost.constant == stated.constant and np.array_equal(cost.weights, stated.weights)
    if is_stated:
        cost = columns.as_cost(model.cost, objective)

    def keep(report: Report) -> None:
        # The ledger would rank plans by the instance's objective.
        with ledger.lock:
            ledger.best = None
            ledger.offer(report.solution)

    note = partial(_note, layout.station_copies, sense)
    state = SearchState(layout.network.fleet_first and is_stated, keep, as_note(ledger, note))
    priced = Objective(model, columns, cost)
    try:
        session = Session(
            model, columns, PlanChecker(model, columns, priced), state, backend, budget
        )
        search(session, priced)
        if not state.settled:
            budget.stop("time_limit")
    finally:
        backend.close()
        # Only now is it known whether the model prices its best plan as the instance does.
        if is_stated and layout.station_copies is None and _prices_agree(state):
            with ledger.lock:
                ledger.notes[:] = [_ABOUT_THE_MODEL]
                publish_proofs(ledger, state)
        if state.best is not None and state.best.values is not None:
            columns.store(state.best.values)


def _prices_agree(state: SearchState) -> bool:
    best = state.best
    if best is None:
        return True
    same_fleet = best.vehicles == best.report.vehicles
    same_value = abs(best.value - (best.report.objective or 0.0)) <= best.allowed_gap / 2
    return same_value and (same_fleet or not state.fleet_first)


def _note(copies: int | None, sense: int, state: SearchState) -> str:
    valued = ""
    if state.best is not None:
        valued = f" The model values this plan at {sense * state.best.value:.8g}."
    if copies is not None:
        return copies_note(copies, state, sense) + valued
    return f"In the model as it was passed, {verdict(state, sense)}.{valued}"
