"""The plan to beat, in the terms of one formulation."""

import math
from collections.abc import Callable

from evrp_exact.bpc.formulation import Formulation
from evrp_exact.network.trip import Trip

# A tenth of the gap that `optimal` allows.
_RELATIVE_GAP = 1e-7


class Incumbent:
    """The arguments are unscaled, and `best` is infinite while there is no plan.

    Every plan's cost is a multiple of `step`, unless that is 0. If there is a plan, one costs less
    than `ceiling`.
    """

    def __init__(
        self,
        formulation: Formulation,
        *,
        best: Callable[[], float],
        plan: Callable[[], list[Trip]],
        offer: Callable[[list[Trip]], object],
        step: float,
        ceiling: float,
    ) -> None:
        self.formulation, self.plan, self.offer = formulation, plan, offer
        self._best = best
        self._step, self._ceiling = step * formulation.scale, ceiling * formulation.scale
        self._value = math.inf

    @property
    def value(self) -> float:
        self._value = min(self._value, self._best() * self.formulation.scale)
        return self._value

    @property
    def cutoff(self) -> float:
        """Only plans that cost at most this are still of interest."""
        return self._cutoff(self.value)

    def proved(self, bound: float) -> float:
        """The unscaled bound on all plans, given one on the plans of interest."""
        value = self.value
        if bound > self._cutoff(value):
            bound = value
        elif self._step:
            bound = self._step * math.ceil(bound * (1 - _RELATIVE_GAP) / self._step - _RELATIVE_GAP)
        return max(0.0, min(bound, value)) / self.formulation.scale

    def _cutoff(self, value: float) -> float:
        if math.isinf(value):
            return self._ceiling
        if value == 0:
            return -1.0
        return min(value * (1 - _RELATIVE_GAP), value * (1 + _RELATIVE_GAP) - self._step)
