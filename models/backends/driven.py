"""Any other solver, through Pyomo. It reports nothing until it ends."""

import contextlib
import logging
import math
import signal
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import psutil
import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.core.expr import LinearExpression

from evrp_exact.models.backends.base import RELATIVE_GAP, Outcome, Request, on_expiry
from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.models.polling import polling
from evrp_exact.problem import Error, InputError

_End = pyo.TerminationCondition
_USUAL_GAP = 1e-4
_NO_LIMIT = 1e9
_KILL_AFTER_SECONDS = 0.25


@dataclass(frozen=True)
class _Dialect:
    """What a family of solvers calls its options."""

    source: str = "install it so that Pyomo finds it"
    seconds: str | None = None
    threads: str | None = None
    gap: str | None = None
    whole_seconds: bool = False
    always: Mapping[str, object] = field(default_factory=dict)
    no_presolve: Mapping[str, object] = field(default_factory=dict)


_DIALECTS = {
    "cbc": _Dialect(
        "install it, for example with: apt-get install coinor-cbc",
        "sec",
        gap="ratio",
        always={"timeMode": "elapsed"},
        no_presolve={"presolve": "off", "preprocess": "off"},
    ),
    "glpk": _Dialect(
        "install it, for example with: apt-get install glpk-utils",
        "tmlim",
        whole_seconds=True,
        gap="mipgap",
    ),
    "gurobi": _Dialect(
        "install it with: pip install gurobipy",
        "TimeLimit",
        "Threads",
        "MIPGap",
        no_presolve={"Presolve": 0},
    ),
    "cplex": _Dialect(
        "install CPLEX and put its folder on the PATH",
        "timelimit",
        "threads",
        "mip_tolerances_mipgap",
        no_presolve={"preprocessing_presolve": 0},
    ),
}


class DrivenSolver:
    def __init__(self, name: str) -> None:
        self._name = name
        self._dialect = _DIALECTS.get(name.split("_")[0], _Dialect())
        if name not in pyo.SolverFactory:
            raise InputError(
                f"there is no solver {name!r}; 'highs' and 'scip' are built in, and Pyomo drives "
                f"others such as 'cbc', 'glpk', 'gurobi' and 'cplex' once they are installed"
            )
        with LoggingIntercept(module="pyomo", level=logging.WARNING):
            available = pyo.SolverFactory(name).available(exception_flag=False)
        if not available:
            raise InputError(
                f"the solver {name!r} is not installed; {self._dialect.source} "
                f"('highs' and 'scip' are built in)"
            )

    def __call__(self, request: Request, /) -> Outcome:
        model, solver = _as_model(request), pyo.SolverFactory(self._name)
        # The solver must stop early enough to write its answer.
        seconds = 0.9 * request.budget.remaining - 0.2
        if seconds <= 0:
            return Outcome(finished=False)
        if self._dialect.whole_seconds and seconds < _NO_LIMIT:
            seconds = max(1, int(seconds))
        started = time.monotonic()
        try:
            with on_expiry(request.budget, _Interrupter(solver)):
                results = solver.solve(
                    model, load_solutions=False, **self._settings(request, solver, seconds)
                )
        except (ApplicationError, OSError, RuntimeError, ValueError) as error:
            request.budget.check()
            raise Error(f"the solver {self._name!r} failed: {error}") from error
        if _has_solution(results):
            results.solver.status = pyo.SolverStatus.ok  # or Pyomo warns of the time limit
            model.solutions.load_from(results)
            _report(request, np.array([x.value or 0.0 for x in model.x.values()]))
        # CBC calls a model infeasible when it is stopped in its preprocessing.
        cut_short = request.budget.expired or time.monotonic() - started >= seconds
        return self._outcome(results, model, cut_short)

    def _settings(self, request: Request, solver: Term, seconds: float) -> dict[str, object]:
        dialect = self._dialect
        options = {**dialect.always, **({} if request.presolve else dialect.no_presolve)}
        settings: dict[str, object] = {"options": options}
        if dialect.gap:
            options[dialect.gap] = RELATIVE_GAP
        if dialect.threads:
            options[dialect.threads] = request.budget.threads
        if seconds < _NO_LIMIT and dialect.seconds:
            options[dialect.seconds] = seconds
        elif seconds < _NO_LIMIT:
            settings["timelimit"] = seconds
        if request.start is not None and getattr(solver, "warm_start_capable", bool)():
            settings["warmstart"] = True
        return settings

    def _outcome(self, results: Term, model: Block, cut_short: bool) -> Outcome:
        end = results.solver.termination_condition
        if cut_short or end in (_End.maxTimeLimit, _End.feasible, _End.intermediateNonInteger):
            return Outcome(False, _logged_bound(results))
        if end in (_End.infeasible, _End.infeasibleOrUnbounded):
            return Outcome(True, math.inf)
        if end == _End.unbounded:
            raise InputError("the model's objective has no lower bound")
        if end != _End.optimal:
            raise Error(f"the solver {self._name!r} failed ({end}); try another solver")
        value = pyo.value(model.objective)
        return Outcome(
            True, value - abs(value) * (RELATIVE_GAP if self._dialect.gap else _USUAL_GAP)
        )


def _has_solution(results: Term) -> bool:
    without = (_End.infeasible, _End.intermediateNonInteger, _End.unbounded, _End.other)
    return len(results.solution) > 0 and results.solver.termination_condition not in without


def _report(request: Request, values: Term) -> None:
    """A stopped solver may hand back the values of a relaxation."""
    whole = values[request.program.whole]
    if np.allclose(whole, np.round(whole), rtol=0, atol=1e-3):
        request.on_solution(values)


def _logged_bound(results: Term) -> float:
    """Pyomo reads it from a log, where it is rounded, or puts the plan's value in its place."""
    lower, upper = results.problem.lower_bound, results.problem.upper_bound
    if not isinstance(lower, float) or not math.isfinite(lower) or lower == upper:
        return -math.inf
    return lower - _USUAL_GAP * abs(lower) - 1e-3


def _as_model(request: Request) -> Block:
    program, model = request.program, pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.cost)))
    x = list(model.x.values())
    for column, variable in polling(enumerate(x), request.budget):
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
    for row, (first, end) in polling(enumerate(pairwise(program.starts)), request.budget):
        body = linear(program.columns[first:end].tolist(), program.coefficients[first:end].tolist())
        model.rows.add((float(program.row_lower[row]), body, float(program.row_upper[row])))
    return model


class _Interrupter:
    """Ends the program that Pyomo has started for one solver, which its problem file identifies."""

    def __init__(self, solver: Term) -> None:
        self._solver = solver
        self._since: float | None = None

    def __call__(self) -> None:
        files = set(getattr(self._solver, "_problem_files", None) or ())
        for child in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.Error):
                if files.isdisjoint(child.cmdline()):
                    continue
                if self._since is None:
                    self._since = time.monotonic()
                    child.send_signal(signal.SIGINT if psutil.POSIX else signal.SIGTERM)
                elif time.monotonic() - self._since > _KILL_AFTER_SECONDS:
                    child.kill()
