"""Many solves under one clock."""

import math
import time
from dataclasses import replace
from typing import Any, NamedTuple

from evrp_exact.problem import Instance, Interrupted, Progress, Solution, Status, StopReason
from evrp_exact.problem.result import OnProgress
from evrp_exact.solve import solve


class Outcome(NamedTuple):
    status: Status
    solution: Solution | None


def part_of(deadline: float, share: float) -> float:
    """The deadline for a step that may use this share of the time left."""
    now = time.monotonic()
    return now + share * (deadline - now)


class Runner:
    """Solves with the same settings, and skips what comes after its deadline or after Ctrl-C."""

    def __init__(self, settings: dict[str, Any], progress: OnProgress | None) -> None:
        self._settings, self._progress = settings, progress
        self.started = time.monotonic()
        self.stopped_by: StopReason | None = None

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
                time_limit=None if seconds == math.inf else seconds,
                initial=initial,
                progress=lambda state: self._report(step, state),
                **self._settings,
            )
        except Interrupted as interruption:
            result, self.stopped_by = interruption.result, "interrupt"
        self.stopped_by = self.stopped_by or result.stopped_by
        return fallback if result.status == "unknown" else Outcome(result.status, result.solution)

    def _report(self, step: str, state: Progress) -> None:
        if self._progress is not None:
            self._progress(replace(state, phase=step, seconds=self.elapsed))
