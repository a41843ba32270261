"""How close a bound must come to a plan to prove it optimal."""

import math
from typing import NamedTuple

OPTIMALITY_GAP = 1e-6
"""As a share of the running costs, so that no constant can swallow the routing."""

SEARCH_GAP = OPTIMALITY_GAP / 10

FINEST_GAP = 1e-12
"""The least share of an objective that a sum of duals resolves."""

_LAST_BITS = 4


class UpperBound(NamedTuple):
    """The value of the best plan. Only plans that save more than `slack` are still of interest."""

    value: float = math.inf
    slack: float = 0.0

    @classmethod
    def of_plan(cls, objective: float, running: float) -> "UpperBound":
        return cls(objective, max(SEARCH_GAP * running, _LAST_BITS / 2 * math.ulp(objective)))

    @classmethod
    def of_count(cls, count: float) -> "UpperBound":
        return cls.of_plan(count, count) if count < math.inf else cls()


def allowed_gap(objective: float, running: float) -> float:
    """`running` is the part of the objective that routing decides."""
    return max(OPTIMALITY_GAP * running, _LAST_BITS * math.ulp(objective))


def precision_notes(gap: float, objective: float, running: float) -> tuple[str, ...]:
    """Says so if a plan counts as optimal within this gap only because doubles end there."""
    if gap <= (OPTIMALITY_GAP * running or 10 * FINEST_GAP * objective):
        return ()
    return (
        f"beside fixed costs this large, double precision proves the plan optimal only to within "
        f"{gap:.1g}; its running costs are {running:.6g}",
    )
