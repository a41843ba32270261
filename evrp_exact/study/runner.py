"""Many solves under one clock."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from evrp_exact.problem import Instance, Interrupted, Method, Progress, Solution, Status, StopReason
from evrp_exact.solve import solve


class Outcome(NamedTuple):
    status: Status
    solution: Solution | None


def part_of(deadline: float, share: float) -> float:
    """The deadline for a step that may use this share of the time left."""
    now = time.monotonic()
    return now + share * (deadline - now)


@dataclass(kw_only=True)
class Runner:
    """Solves with the same settings, and skips what comes after its deadline or after Ctrl-C."""

    method: Method
    memory_limit: float | None
    threads: int
    seed: int
    progress: Callable[[Progress], object] | None
    started: float = field(default_factory=time.monotonic)
    stopped_by: StopReason | None = None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def solve(
        self, step: str, instance: Instance, deadline: float, initial: Solution | None = None
    ) -> Outcome:
        """`initial` must be feasible. It is the outcome if there is no time for more."""
        fallback = Outcome("unknown" if initial is None else "feasible", initial)
        seconds = deadline - time.monotonic()
        if seconds <= 0 or self.stopped_by == "interrupt":
            self.stopped_by = self.stopped_by or "time_limit"
            return fallback
        try:
            result = solve(
                instance,
                method=self.method,
                time_limit=None if seconds == math.inf else seconds,
                memory_limit=self.memory_limit,
                threads=self.threads,
                seed=self.seed,
                initial=initial,
                progress=lambda state: self._report(step, state),
            )
        except Interrupted as interruption:
            result, self.stopped_by = interruption.result, "interrupt"
        self.stopped_by = self.stopped_by or result.stopped_by
        return fallback if result.status == "unknown" else Outcome(result.status, result.solution)

    def _report(self, step: str, state: Progress) -> None:
        if self.progress is not None:
            self.progress(replace(state, phase=step, seconds=self.elapsed))
