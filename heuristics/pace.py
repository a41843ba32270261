"""How far a run has come, by iterations or by the clock."""

import time

from evrp_exact.runtime.budget import Budget

_STEPS = 100
_MAX_STEP_SECONDS = 0.1
_MIN_STEP_ITERATIONS = 10
_MAX_STEP_ITERATIONS = 500
_UNLIMITED = 1 << 30


class Pace:
    """Cuts a run into steps. Given iterations, the clock can only end it, so it is reproducible."""

    def __init__(self, budget: Budget, iterations: int | None) -> None:
        self.budget = budget
        self.iterations = iterations
        self.done = 0
        self._started = time.monotonic()
        self._seconds = budget.remaining

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        if self.budget.expired or self.iterations == 0:
            return 1.0
        if self.iterations is not None:
            return min(1.0, self.done / self.iterations)
        return min(1.0, (time.monotonic() - self._started) / self._seconds)

    @property
    def expected_iterations(self) -> float:
        """Of the whole run."""
        if self.iterations is not None:
            return self.iterations
        return self.done / max(self.progress, 1e-9)

    def step(self) -> tuple[int, Budget]:
        """The most iterations and the time of the next step."""
        if self.iterations is None:
            return _UNLIMITED, self.budget.within(min(self._seconds / _STEPS, _MAX_STEP_SECONDS))
        size = min(max(self.iterations // _STEPS, _MIN_STEP_ITERATIONS), _MAX_STEP_ITERATIONS)
        return min(size, self.iterations - self.done), self.budget

    def share(self, fraction: float) -> Budget:
        """The time for work that is not counted in iterations."""
        return (
            self.budget.within(fraction * self._seconds) if self.iterations is None else self.budget
        )
