"""SCIP, as OR-Tools ships it."""

import ctypes
import datetime
import math
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import ortools
from ortools.math_opt import model_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from evrp_exact.models.backends.base import LARGEST_SEED, Outcome, Request, on_expiry
from evrp_exact.models.program import Program
from evrp_exact.problem import Error, InputError

_Reason = mathopt.TerminationReason
_STOPPED = (_Reason.FEASIBLE, _Reason.NO_SOLUTION_FOUND)
_LONGEST_SECONDS = 1e9


def solve(request: Request) -> Outcome:
    _silence_error_lines()
    model = mathopt.Model.from_model_proto(_as_proto(request.program))
    variables = list(model.variables())

    def report(values: dict[mathopt.Variable, float]) -> None:
        request.on_solution(np.array([values[variable] for variable in variables]))

    def listen(event: mathopt.CallbackData) -> mathopt.CallbackResult:
        if event.event == mathopt.Event.MIP_SOLUTION and event.solution:
            report(event.solution)
        if event.mip_stats.HasField("dual_bound") and math.isfinite(event.mip_stats.dual_bound):
            request.on_progress(event.mip_stats.dual_bound, event.mip_stats.explored_nodes)
        return mathopt.CallbackResult()

    hints = []
    if request.start is not None:
        hints = [mathopt.SolutionHint(dict(zip(variables, request.start.tolist(), strict=True)))]
    events = {mathopt.Event.MIP_SOLUTION, mathopt.Event.MIP_NODE}
    interrupter = SolveInterrupter()
    with on_expiry(request.budget, interrupter.interrupt):
        result = mathopt.solve(
            model,
            mathopt.SolverType.GSCIP,
            params=_parameters(request),
            model_params=mathopt.ModelSolveParameters(solution_hints=hints),
            callback_reg=mathopt.CallbackRegistration(
                events, mip_node_filter=mathopt.VariableFilter(filtered_items=())
            ),
            cb=listen,
            interrupter=interrupter,
        )
    if result.has_primal_feasible_solution():
        report(result.variable_values())
    return _outcome(result, request)


@cache
def _silence_error_lines() -> None:
    """With any callback, OR-Tools 9.15 makes SCIP print two harmless errors at each run.

    Real failures are still reported, in the result.
    """
    for library in Path(ortools.__file__).parent.glob(".libs/libscip.so*"):
        with suppress(OSError, AttributeError):
            ctypes.CDLL(str(library)).SCIPmessageSetErrorPrinting(None, None)


def _parameters(request: Request) -> mathopt.SolveParameters:
    parameters = mathopt.SolveParameters(
        time_limit=datetime.timedelta(seconds=min(request.budget.remaining, _LONGEST_SECONDS)),
        random_seed=request.budget.seed % LARGEST_SEED,
        relative_gap_tolerance=request.relative_gap,
        absolute_gap_tolerance=0.0,
        cuts=mathopt.Emphasis.OFF,  # on these models they cost more time than they save
        heuristics=None if request.seek_plans else mathopt.Emphasis.OFF,
        presolve=None if request.presolve else mathopt.Emphasis.OFF,
    )
    # Ctrl-C belongs to the caller's thread.
    parameters.gscip.bool_params["misc/catchctrlc"] = False
    return parameters


def _outcome(result: mathopt.SolveResult, request: Request) -> Outcome:
    reason, nodes = result.termination.reason, result.solve_stats.node_count
    undecided = reason == _Reason.INFEASIBLE_OR_UNBOUNDED
    if reason == _Reason.INFEASIBLE or (undecided and request.presolve):
        return Outcome(True, math.inf, nodes)
    if reason == _Reason.UNBOUNDED or undecided:
        raise InputError("the model's objective has no lower bound")
    if reason != _Reason.OPTIMAL and reason not in _STOPPED:
        raise Error(f"SCIP failed ({result.termination.detail}); try another solver")
    bound = result.termination.objective_bounds.dual_bound
    return Outcome(reason == _Reason.OPTIMAL, bound if math.isfinite(bound) else -math.inf, nodes)


def _as_proto(program: Program) -> model_pb2.ModelProto:
    proto = model_pb2.ModelProto()
    variables, rows = proto.variables, proto.linear_constraints
    variables.ids.extend(range(len(program.cost)))
    variables.lower_bounds.extend(program.lower.tolist())
    variables.upper_bounds.extend(program.upper.tolist())
    variables.integers.extend(program.whole.tolist())
    priced = np.flatnonzero(program.cost)
    proto.objective.linear_coefficients.ids.extend(priced.tolist())
    proto.objective.linear_coefficients.values.extend(program.cost[priced].tolist())
    rows.ids.extend(range(len(program.row_lower)))
    rows.lower_bounds.extend(program.row_lower.tolist())
    rows.upper_bounds.extend(program.row_upper.tolist())
    matrix, row_of_entry = proto.linear_constraint_matrix, program.row_of_entry
    order = np.lexsort((program.columns, row_of_entry))
    matrix.row_ids.extend(row_of_entry[order].tolist())
    matrix.column_ids.extend(program.columns[order].tolist())
    matrix.coefficients.extend(program.coefficients[order].tolist())
    return proto
