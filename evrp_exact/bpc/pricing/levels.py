"""Chooses the next pricer, from the cheapest heuristic up to the exact one."""

import math

from evrp_exact.bpc.pricing.subproblem import EXACT, PricingHeuristic
from evrp_exact.bpc.settings import Settings

_LIMITS = (8, 3, 2, True), (16, 4, 6, True), (24, 8, 40, False)
_PRICERS = (*(PricingHeuristic(*limits) for limits in _LIMITS), EXACT)
_LAST_CHEAP, _EXACT = 1, len(_PRICERS) - 1
# Pricing with less work than this costs about as much as solving the LP again.
_CHEAP_WORK = 500_000
_COSTLY_WORK = 1_500_000
# With few columns the next pricer takes over. With many from a costly one, the one before does.
_FEW_COLUMNS, _MANY_COLUMNS = 15, 50
_STANDSTILL = 1e-7
_ORDERS_OF_A_SLOW_LP = 100


class Levels:
    """`exact_work` is that of the last exact pricing. Without `exact`, cheap levels are enough."""

    def __init__(
        self, settings: Settings, exact_work: float, *, orders: int, labeling: bool, exact: bool
    ) -> None:
        has_heuristics = labeling and settings.heuristic_pricing
        if not has_heuristics or exact_work < _CHEAP_WORK:
            self.level = _EXACT
        else:
            self.level = _LAST_CHEAP if math.isfinite(exact_work) else 0
        self._lowest = 0 if has_heuristics else _EXACT
        self._highest = _EXACT if exact or self.is_exact else _LAST_CHEAP
        self._settings, self._idle_rounds = settings, 0
        self._min_work = settings.min_work * min(1.0, orders / _ORDERS_OF_A_SLOW_LP)
        self._lacks_bound = math.isinf(exact_work)

    @property
    def heuristic(self) -> PricingHeuristic:
        return _PRICERS[self.level]

    @property
    def is_exact(self) -> bool:
        return self.level == _EXACT

    def be_cheap(self) -> None:
        self.level = max(self._lowest, min(self.level, _LAST_CHEAP))

    def escalate(self) -> bool:
        """Returns False if there is no level left."""
        if self.level >= self._highest:
            return False
        self.level += 1
        return True

    def after_columns(self, count: int, work: int, change: float, *, is_near: bool) -> None:
        """They moved the LP's value by `change`. `is_near` says that little more can come."""
        self._idle_rounds = self._idle_rounds + 1 if abs(change) < _STANDSTILL else 0
        is_stuck = self._idle_rounds >= self._settings.patience and work < _COSTLY_WORK
        is_bound_due = is_near and self._lacks_bound and self.level == _EXACT - 1
        self._lacks_bound &= not self.is_exact
        if not self.is_exact and (is_stuck or is_bound_due or work < self._min_work):
            self._settings.uses["patience"] += is_stuck
            self._settings.uses["min_work"] += work < self._min_work
            self.level += 1
            self._highest, self._idle_rounds = max(self._highest, self.level), 0
        elif count < _FEW_COLUMNS and self.level < _EXACT - 1:
            self.escalate()
        elif count >= _MANY_COLUMNS and work > _COSTLY_WORK:
            self.level = max(self.level - 1, self._lowest)
