"""What a back end is given, and what it answers."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from evrp_exact.models.program import Program
from evrp_exact.network.arrays import Floats
from evrp_exact.runtime.budget import Budget

# A tenth of the gap that counts as a proof. The solvers' usual 1e-4 is none.
RELATIVE_GAP = 1e-7
LARGEST_SEED = 2**31 - 1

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


@dataclass(frozen=True)
class Outcome:
    """`finished` says that the search was completed. An infinite bound then means infeasible."""

    finished: bool
    bound: float = -math.inf
    nodes: int = 0


class Backend(Protocol):
    def __call__(self, request: Request, /) -> Outcome: ...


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
