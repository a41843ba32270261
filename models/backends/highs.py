"""HiGHS, driven directly, because Pyomo's interfaces report nothing until the end."""

import math
from dataclasses import replace

import highspy
import numpy as np

from evrp_exact.models.backends.base import LARGEST_SEED, SAFE_HIGHS_PRESOLVE, Outcome, Request
from evrp_exact.models.program import Program
from evrp_exact.problem import Error, InputError
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError, Options

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)

# On these models, general cuts and strong branching cost more time than they save.
_LIGHT_NODES: Options = {
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_find_analytic_centre": False,
}
_NO_HEURISTICS: Options = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def solve(request: Request) -> Outcome:
    try:
        highs = _run(request)
    except HighsError as error:
        raise Error(f"{error}; try another solver") from error
    # With a start, a wrong "infeasible" from presolve would come back as "the start is optimal".
    by_presolve = request.presolve and highs.getInfo().simplex_iteration_count <= 0
    if request.start is not None and by_presolve and highs.getModelStatus() == _Status.kOptimal:
        return solve(replace(request, presolve=False))
    return _outcome(highs, request)


def _run(request: Request) -> Highs:
    highs = load(request.program, request.budget)
    highs.setOptionValue("mip_rel_gap", request.relative_gap)
    highs.setOptionValue("mip_abs_gap", 0.0)
    highs.setOptionValue("presolve", "on" if request.presolve else "off")
    highs.configure(
        {**SAFE_HIGHS_PRESOLVE, **_LIGHT_NODES, **({} if request.seek_plans else _NO_HEURISTICS)}
    )
    if request.start is not None:
        start = highspy.HighsSolution()
        start.col_value = request.start.tolist()
        highs.setSolution(start)
    _listen(highs, request)
    highs.setOptionValue("time_limit", request.budget.remaining)
    with highs.on_threads(request.budget.threads):
        highs.run()
    return highs


def _outcome(highs: Highs, request: Request) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    nodes = max(0, info.mip_node_count)
    if status == _Status.kInfeasible:
        return Outcome(True, math.inf, nodes)
    if status == _Status.kUnboundedOrInfeasible and request.presolve:
        return Outcome(True, math.inf, nodes)  # the run without presolve tells which
    if status in (_Status.kUnbounded, _Status.kUnboundedOrInfeasible):
        raise InputError("the model's objective has no lower bound")
    if status == _Status.kMemoryLimit:
        raise MemoryError
    if status != _Status.kOptimal and status not in _STOPPED:
        raise Error(f"HiGHS failed ({highs.modelStatusToString(status)}); try another solver")
    if highs.getSolution().value_valid:
        request.on_solution(np.array(highs.getSolution().col_value))
    bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
    return Outcome(status == _Status.kOptimal, bound, nodes)


def load(program: Program, budget: Budget, relaxed: bool = False) -> Highs:
    highs = Highs({"random_seed": budget.seed % LARGEST_SEED})
    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(program.cost), len(program.row_lower)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.cost, program.lower, program.upper
    lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
    matrix = lp.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_ = program.starts, program.columns
    matrix.value_ = program.coefficients
    if not relaxed:
        kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
        lp.integrality_ = [kinds[whole] for whole in program.whole.tolist()]
    try:
        highs.passModel(lp)
    except HighsError as error:
        raise HighsError("HiGHS refuses the model, whose numbers may be too large") from error
    return highs


def _listen(highs: Highs, request: Request) -> None:
    def look(event: highspy.HighsCallbackEvent) -> None:
        if math.isfinite(event.data_out.mip_dual_bound):
            request.on_progress(event.data_out.mip_dual_bound, event.data_out.mip_node_count)
        event.interrupt(request.budget.expired)

    def report(event: highspy.HighsCallbackEvent) -> None:
        request.on_solution(np.array(event.data_out.mip_solution))

    highs.cbMipInterrupt.subscribe(look)
    highs.cbMipImprovingSolution.subscribe(report)
