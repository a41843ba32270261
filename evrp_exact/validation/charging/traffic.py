"""How long a leg takes when its speed depends on the time of day."""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple


class Traffic(NamedTuple):
    """`factors` has one entry for the time before the first of the `changes`, and one for each."""

    plain: float  # the leg's time at a factor of 1
    changes: tuple[float, ...]
    factors: tuple[float, ...]

    def driving(self, departure: float) -> float:
        left, now = self.plain, departure
        period = bisect_right(self.changes, departure)
        while period < len(self.changes):
            covered = (self.changes[period] - now) * self.factors[period]
            if covered >= left:
                break
            left, now, period = left - covered, self.changes[period], period + 1
        return now - departure + left / self.factors[period]

    def departure_for(self, arrival: float) -> float:
        left, now = self.plain, arrival
        period = bisect_left(self.changes, arrival)
        while period:
            covered = (now - self.changes[period - 1]) * self.factors[period]
            if covered >= left:
                break
            left, now, period = left - covered, self.changes[period - 1], period - 1
        return now - left / self.factors[period]

    def kinks(self, first: float, last: float = math.inf) -> list[float]:
        """The departures strictly between these two at which the driving time bends, in order."""
        arrival = last + self.driving(last) if last < math.inf else last
        changes = self.changes[
            bisect_right(self.changes, first) : bisect_left(self.changes, arrival)
        ]
        departures = {*changes, *map(self.departure_for, changes)}
        return sorted(time for time in departures if first < time < last)
