"""What a back end is given, and what it answers, and where it runs."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from evrp_exact.models.program import Program
from evrp_exact.network.arrays import Floats
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.child import Child

FINEST_GAP = 5e-10  # that HiGHS and SCIP resolve
LARGEST_SEED = 2**31 - 1
# With its aggregator, or its dual-fixing probing, HiGHS 1.16 cuts off best plans of small models.
SAFE_HIGHS_PRESOLVE = {"presolve_rule_off": 1 << 12 | 1 << 20}

_LOOK_SECONDS = 0.05


@dataclass(frozen=True)
class Request:
    """A back end calls `on_solution` for its best solution, and earlier ones if it can."""

    program: Program
    budget: Budget
    on_solution: Callable[[Floats], object]
    on_progress: Callable[[float, int], object]  # with a lower bound and the number of nodes
    start: Floats | None = None
    presolve: bool = True
    seek_plans: bool = True  # false once the ALNS has done that
    relative_gap: float = 1e-7  # a tenth of what counts as a proof; the usual 1e-4 is none


@dataclass(frozen=True)
class Outcome:
    """`finished` says that the search was completed. An infinite bound then means infeasible."""

    finished: bool
    bound: float = -math.inf
    nodes: int = 0


Solve = Callable[[Request], Outcome]


class Backend:
    """A solver, which runs in a child process unless the program has few coefficients.

    One child serves all runs, until `close`. `finest_gap` is the smallest relative difference in
    the objective that the solver resolves, whatever gap it is asked for.
    """

    def __init__(self, solve: Solve, finest_gap: float, in_process_below: int = 0) -> None:
        self.finest_gap = finest_gap
        self._solve, self._in_process_below, self._child = solve, in_process_below, Child()

    def prepare(self, program: Program) -> None:
        """Starts the child early, or its start could use up the share of a short stage."""
        if len(program.coefficients) >= self._in_process_below:
            self._child.start(self._solve.__module__)

    def __call__(self, request: Request, /) -> Outcome:
        """A budget that ends gives an unfinished outcome, as it may be only a stage's share."""
        bound, nodes = -math.inf, 0

        def on_progress(new_bound: float, new_nodes: int) -> None:
            nonlocal bound, nodes
            bound, nodes = max(bound, new_bound), new_nodes
            request.on_progress(new_bound, new_nodes)

        data = {field.name: getattr(request, field.name) for field in fields(request)}
        budget, on_solution, _ = map(data.pop, ("budget", "on_solution", "on_progress"))
        try:
            if len(request.program.coefficients) < self._in_process_below:
                return self._solve(request)
            run = partial(_run_in_child, self._solve, data)
            return self._child.call(run, budget, on_solution, on_progress)
        except OutOfBudget:
            return Outcome(False, bound, nodes)

    def close(self) -> None:
        self._child.close()


def _run_in_child(
    solve: Solve,
    data: dict[str, Any],
    budget: Budget,
    on_solution: Callable[[Floats], object],
    on_progress: Callable[[float, int], object],
) -> Outcome:
    best, told_at = -math.inf, -math.inf

    def on_news(bound: float, nodes: int) -> None:
        """Solvers repeat themselves thousands of times a second."""
        nonlocal best, told_at
        if bound > best or time.monotonic() - told_at > _LOOK_SECONDS:
            on_progress(bound, nodes)
            best, told_at = max(best, bound), time.monotonic()

    return solve(Request(budget=budget, on_solution=on_solution, on_progress=on_news, **data))


@contextmanager
def on_expiry(budget: Budget, interrupt: Callable[[], object]) -> Iterator[None]:
    """Calls `interrupt` from another thread, again and again, once the budget has ended."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_LOOK_SECONDS):
            if budget.expired:
                interrupt()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
