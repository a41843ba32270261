"""What a route's choices are made for, and the limits that span the whole route."""

import math
from typing import NamedTuple


class Criteria(NamedTuple):
    depot_price: float = 0.0
    counts_prices: bool = True  # of the chargers
    time_cost: float = 0.0  # of the duration
    return_cost: float = 0.0  # of the moment of return
    driving_cost: float = 0.0  # of the time on legs with traffic
    may_leave_later: bool = False
    max_duration: float = math.inf
    max_distance: float = math.inf

    @property
    def counts_duration(self) -> bool:
        return self.time_cost > 0 or self.max_duration < math.inf
