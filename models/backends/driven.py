"""Any other solver, through Pyomo. It reports nothing until it ends, and runs in a child."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from itertools import pairwise

import numpy as np
import pyomo.environ as pyo
from pyomo.common.fileutils import find_executable
from pyomo.core.expr import LinearExpression
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from evrp_exact.models.backends.base import FINEST_GAP, SAFE_HIGHS_PRESOLVE, Outcome, Request
from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.problem import Error, InputError

_End = pyo.TerminationCondition
_USUAL_GAP = 1e-4
_NO_LIMIT = 1e9
_MAX_SECONDS_TO_ANSWER = 10.0


@dataclass(frozen=True)
class _Dialect:
    """What a family of solvers calls its options."""

    source: str = "install it so that Pyomo finds it"
    seconds: str | None = None
    threads: str | None = None
    gap: str | None = None
    finest_gap: float = _USUAL_GAP
    whole_seconds: bool = False
    comes_as: tuple[str, ...] = ()  # programs or modules, of which it needs one
    always: Mapping[str, object] = field(default_factory=dict)
    no_presolve: Mapping[str, object] = field(default_factory=dict)


_DIALECTS = {
    "cbc": _Dialect(
        "install it, for example with: apt-get install coinor-cbc",
        "sec",
        comes_as=("cbc",),
        gap="ratio",
        finest_gap=1e-7,
        always={"timeMode": "elapsed"},
        no_presolve={"presolve": "off", "preprocess": "off"},
    ),
    "glpk": _Dialect(
        "install it, for example with: apt-get install glpk-utils",
        "tmlim",
        whole_seconds=True,
        comes_as=("glpsol",),
        gap="mipgap",
        finest_gap=1e-7,  # at which it prunes, whatever its mipgap
    ),
    "gurobi": _Dialect(
        "install it with: pip install gurobipy",
        "TimeLimit",
        "Threads",
        "MIPGap",
        comes_as=("gurobipy", "gurobi_cl"),
        finest_gap=1e-7,
        no_presolve={"Presolve": 0},
    ),
    "cplex": _Dialect(
        "install CPLEX and put its folder on the PATH",
        "timelimit",
        "threads",
        "mip_tolerances_mipgap",
        comes_as=("cplex",),
        finest_gap=1e-7,
        no_presolve={"preprocessing_presolve": 0},
    ),
    "highs": _Dialect(
        "install it with: pip install highspy",
        "time_limit",
        "threads",
        "mip_rel_gap",
        finest_gap=FINEST_GAP,
        always={"mip_abs_gap": 0.0, **SAFE_HIGHS_PRESOLVE},
        no_presolve={"presolve": "off"},
    ),
    "scip": _Dialect(
        "install it with: pip install pyscipopt",
        "limits/time",
        comes_as=("pyscipopt",),
        gap="limits/gap",
        finest_gap=FINEST_GAP,
        no_presolve={"presolving/maxrounds": 0},
    ),
}


class DrivenSolver:
    def __init__(self, name: str) -> None:
        self._name = name
        self._dialect = _DIALECTS.get(name.removeprefix("appsi_").split("_")[0], _Dialect())
        self.finest_gap = self._dialect.finest_gap
        if name not in pyo.SolverFactory:
            raise InputError(
                f"there is no solver {name!r}; 'highs' and 'scip' are built in, and Pyomo drives "
                f"others such as 'cbc', 'glpk', 'gurobi' and 'cplex' once they are installed"
            )
        # Pyomo's own test is left to the child: it may print, or end the host's Gurobi session.
        parts = self._dialect.comes_as
        if parts and not any(find_executable(part, cwd=False) or find_spec(part) for part in parts):
            raise self._missing()

    def __call__(self, request: Request, /) -> Outcome:
        solver = pyo.SolverFactory(self._name)
        if not solver.available(exception_flag=False):
            raise self._missing()
        model = _as_model(request)
        if isinstance(solver, PersistentSolver):
            solver.set_instance(model)
        # The solver must stop early enough to write its answer.
        remaining = request.budget.remaining
        seconds = remaining - min(0.1 * remaining, _MAX_SECONDS_TO_ANSWER) - 0.2
        if seconds <= 0:
            return Outcome(finished=False)
        if self._dialect.whole_seconds and seconds < _NO_LIMIT:
            seconds = max(1, int(seconds))
        started = time.monotonic()
        try:
            settings = self._settings(request, solver, seconds)
            results = solver.solve(model, load_solutions=False, **settings)
        except MemoryError:
            raise
        except Exception as error:  # each solver has its own kinds
            request.budget.check()
            raise Error(f"the solver {self._name!r} failed: {error}") from error
        if _has_solution(results):
            results.solver.status = pyo.SolverStatus.ok  # or Pyomo warns of the time limit
            model.solutions.load_from(results)
            _report(request, np.array([x.value or 0.0 for x in model.x.values()]))
        spent, end = time.monotonic() - started, results.solver.termination_condition
        if end == _End.feasible and "MIP GAP TOLERANCE REACHED" in getattr(solver, "_log", ""):
            end = _End.optimal  # which GLPK says only of a gap of zero
        # CBC calls a model infeasible when it is stopped in its preprocessing.
        is_late = request.budget.expired or spent >= seconds
        # Solvers give up a little early, and not all of them say that it was for the time.
        gave_up = end in (_End.feasible, _End.intermediateNonInteger) and spent >= seconds / 2
        if is_late or gave_up or end == _End.maxTimeLimit:
            return Outcome(False, _logged_bound(results, request.relative_gap))
        return self._finished(end, model, request.relative_gap)

    def _missing(self) -> InputError:
        return InputError(
            f"the solver {self._name!r} is not installed; {self._dialect.source} "
            f"('highs' and 'scip' are built in)"
        )

    def _settings(self, request: Request, solver: Term, seconds: float) -> dict[str, object]:
        dialect = self._dialect
        options = {**dialect.always, **({} if request.presolve else dialect.no_presolve)}
        settings: dict[str, object] = {"options": options}
        if dialect.gap:
            options[dialect.gap] = request.relative_gap
        if dialect.threads:
            options[dialect.threads] = request.budget.threads
        if seconds < _NO_LIMIT and dialect.seconds:
            options[dialect.seconds] = seconds
        elif seconds < _NO_LIMIT:
            settings["timelimit"] = seconds
        if request.start is not None and getattr(solver, "warm_start_capable", bool)():
            settings["warmstart"] = True
        return settings

    def _finished(self, end: Term, model: Block, gap: float) -> Outcome:
        if end in (_End.infeasible, _End.infeasibleOrUnbounded):
            return Outcome(True, math.inf)
        if end == _End.unbounded:
            raise InputError("the model's objective has no lower bound")
        if end != _End.optimal:
            raise Error(f"the solver {self._name!r} failed ({end}); try another solver")
        value = pyo.value(model.objective)
        return Outcome(True, value - abs(value) * max(gap, self.finest_gap))


def _has_solution(results: Term) -> bool:
    without = (_End.infeasible, _End.intermediateNonInteger, _End.unbounded, _End.other)
    return len(results.solution) > 0 and results.solver.termination_condition not in without


def _report(request: Request, values: Term) -> None:
    """A stopped solver may hand back the values of a relaxation."""
    whole = values[request.program.whole]
    if np.allclose(whole, np.round(whole), rtol=0, atol=1e-3):
        request.on_solution(values)


def _logged_bound(results: Term, gap: float) -> float:
    """Pyomo reads it from a log, where it is rounded, or puts the plan's value in its place."""
    lower, upper = results.problem.lower_bound, results.problem.upper_bound
    if not isinstance(lower, float) or not math.isfinite(lower) or lower == upper:
        return -math.inf
    return lower - max(gap, _USUAL_GAP) * abs(lower) - 1e-3


def _as_model(request: Request) -> Block:
    program, model = request.program, pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.cost)))
    x = list(model.x.values())
    for column, variable in request.budget.polling(enumerate(x)):
        variable.domain = pyo.Integers if program.whole[column] else pyo.Reals
        variable.bounds = float(program.lower[column]), float(program.upper[column])
        if request.start is not None:
            variable.set_value(float(request.start[column]), skip_validation=True)

    def linear(columns: list[int], coefficients: list[float]) -> Term:
        terms = [c * x[column] for column, c in zip(columns, coefficients, strict=True)]
        return LinearExpression(terms or [0 * x[0]])

    priced = np.flatnonzero(program.cost)
    model.objective = pyo.Objective(expr=linear(priced.tolist(), program.cost[priced].tolist()))
    model.rows = pyo.ConstraintList()
    for row, (first, end) in request.budget.polling(enumerate(pairwise(program.starts))):
        body = linear(program.columns[first:end].tolist(), program.coefficients[first:end].tolist())
        model.rows.add((float(program.row_lower[row]), body, float(program.row_upper[row])))
    return model
