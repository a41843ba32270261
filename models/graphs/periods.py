"""One leg under periods: its arrival as a rising, piecewise linear function of its departure."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from evrp_exact.network.matrices import Traffic


class Corner(NamedTuple):
    departure: float
    arrival: float
    is_concave: bool = False

    @property
    def driving(self) -> float:
        return self.arrival - self.departure


class TimedLeg(NamedTuple):
    """There is a factor before the first of the `changes`, and one after each."""

    plain: float
    changes: tuple[float, ...]
    factors: tuple[float, ...]

    @classmethod
    def of(cls, traffic: Traffic, between: tuple[int, int], origin: float) -> "TimedLeg":
        """With times that count from `origin`."""
        factors = (f if isinstance(f, float) else float(f[between]) for f in traffic.factors)
        changes = (start - origin for start in traffic.starts[1:])
        return cls(float(traffic.plain[between]), tuple(changes), tuple(factors))

    def arrival(self, departure: float) -> float:
        time, left, period = departure, self.plain, bisect_right(self.changes, departure)
        for change in self.changes[period:]:
            if (covered := (change - time) * self.factors[period]) >= left:
                break
            time, left, period = change, left - covered, period + 1
        return time + left / self.factors[period]

    def departure(self, arrival: float) -> float:
        changes = tuple(-change for change in reversed(self.changes))
        return -TimedLeg(self.plain, changes, self.factors[::-1]).arrival(-arrival)

    @property
    def longest(self) -> float:
        """Of the departures from time 0 on."""
        return max(c.driving for c in (Corner(0.0, self.arrival(0.0)), *self._corners(0.0)))

    def stretches(self, first: float, last: float) -> list[list[Corner]]:
        """Splits these departures into parts on which the arrival is convex."""
        if first > last:
            return []
        stretches = [[Corner(first, self.arrival(first))]]
        for corner in sorted(self._corners(first, last)):
            stretches[-1].append(corner)
            if corner.is_concave:
                stretches.append([corner])
        if first < last:
            stretches[-1].append(Corner(last, self.arrival(last)))
        return stretches

    def _corners(self, after: float, before: float = math.inf) -> Iterator[Corner]:
        """The slope is the factor at the departure over that at the arrival."""
        for change, old, new in zip(self.changes, self.factors, self.factors[1:], strict=False):
            if self.plain and old != new:
                leaving = Corner(change, self.arrival(change), is_concave=new < old)
                arriving = Corner(self.departure(change), change, is_concave=new > old)
                yield from (c for c in (leaving, arriving) if after < c.departure < before)
