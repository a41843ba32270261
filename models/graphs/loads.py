"""The heaviest load that a vehicle can really have.

A limit that holds the tolerance leaves a sliver of room above goods that fit exactly. It is as thin
as a solver's own tolerance, and has made HiGHS cut off the best plan of a model with shipments.
"""

from collections.abc import Sequence

import numpy as np

_MAX_SUMS = 100_000


def heaviest_load(goods: Sequence[float], capacity: float) -> float:
    """The largest sum of some of the goods that fits, or the capacity if there are too many."""
    if sum(goods) <= capacity:
        return sum(goods)
    sums = np.zeros(1)
    for amount in goods:
        sums = np.union1d(sums, sums[sums + amount <= capacity] + amount)
        if len(sums) > _MAX_SUMS:
            return capacity
    return float(sums[-1])
