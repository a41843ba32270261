"""The plan to beat, in the terms of one formulation."""

import math
from collections.abc import Callable

from evrp_exact.bpc.master.formulation import Formulation, scale_for
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.precision import FINEST_GAP, SEARCH_GAP, UpperBound

# A scale is too coarse, or needlessly fine, once the best plan calls for these multiples of it.
_TOO_COARSE, _TOO_FINE = 8, 1 / 128


class Incumbent:
    """The best plan so far, and the cutoff that it gives. The arguments are unscaled.

    If there is a plan, one costs less than `ceiling`.
    """

    def __init__(
        self,
        formulation: Formulation,
        *,
        best: Callable[[], UpperBound],
        plan: Callable[[], list[IndexedRoute]],
        offer: Callable[[list[IndexedRoute]], object],
        ceiling: float,
    ) -> None:
        self.formulation, self.plan, self.offer = formulation, plan, offer
        self._best, self._granularity, self._ceiling = best, formulation.granularity, ceiling
        self._known = UpperBound()
        self._cutoff = math.inf
        self._beyond_cutoff = math.inf  # the least that a plan above the cutoff can cost

    @property
    def value(self) -> float:
        self._refresh()
        return self._known.value * self.formulation.scale

    @property
    def cutoff(self) -> float:
        """Only plans that cost at most this are still of interest."""
        self._refresh()
        cutoff = self._ceiling if math.isinf(self._cutoff) else self._cutoff
        return cutoff * self.formulation.scale

    @property
    def needs_new_search(self) -> bool:
        """Whether the scale, or what was pruned for an earlier plan, could keep the gap open."""
        self._refresh()
        best = self._known
        if math.isinf(best.value) or self._cutoff < 0:
            return False
        change = scale_for(best, self._granularity) / self.formulation.scale
        is_overpruned = self._beyond_cutoff < best.value - 1.5 * best.slack
        return is_overpruned or not _TOO_FINE < change <= _TOO_COARSE

    def proved(self, bound: float) -> float:
        """The unscaled bound on all plans, given one on the plans of interest."""
        if bound > self.cutoff:
            return max(0.0, self._beyond_cutoff)
        bound /= self.formulation.scale
        if self._granularity:
            multiple = math.ceil(bound * (1 - SEARCH_GAP) / self._granularity - SEARCH_GAP)
            bound = max(bound, multiple * self._granularity)
        return max(0.0, min(bound, self._beyond_cutoff))

    def _refresh(self) -> None:
        value, slack = self._best()
        if value >= self._known.value:
            return
        slack = max(slack, FINEST_GAP * value)
        self._known = UpperBound(value, slack)
        is_granular = self._granularity > 2 * slack
        min_saving = self._granularity - slack if is_granular else slack
        self._cutoff = min(self._cutoff, value - min_saving)
        self._beyond_cutoff = min(self._beyond_cutoff, value if is_granular else value - slack)
