"""The least cost of a route whose speeds must be chosen, by trying which windows bind.

The cost of a leg is convex in its time, by one function of the speed for all legs. So between two
stops that are served at an end of their windows, the pins, one speed is best: otherwise time could
move from a slower leg to a faster. Before the first pin and after the last, time also costs the
wage and counts for the limit on the duration, so these two stretches share a speed of their own.
Some best schedule has a pin, as one without can be shifted. Every schedule that is tried is
checked by driving it, and every limit is widened by the tolerance.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from support.oracle_charging import SLACK, Charging

ROUNDING = 1e-14  # as a share of a time


def chooses_speeds(instance, vehicle):
    """Otherwise the highest speed costs no more than any, and the vehicle can wait afterwards."""
    speeds = vehicle.speed_range
    return bool(instance.has_costs and vehicle.drag_cost and speeds and speeds[0] < speeds[1])


class Stop(NamedTuple):
    """`at` is its distance along the route. Times are on a clock that stands during service."""

    at: float
    opens: float
    closes: float


class Trip(NamedTuple):
    """`ready` is the earliest time at its last stop, and `paid` has nothing that speeds change."""

    stops: tuple[Stop, ...]
    ready: float
    service: float
    paid: float


class Pin(NamedTuple):
    stop: int
    time: float


class ChosenSpeeds(Charging):
    """It only notes the stops, and compares no routes before they are back."""

    slack = SLACK

    def __init__(self, instance, vehicle, depot):
        super().__init__(instance, vehicle, depot)
        if vehicle.battery or any(station.reloads for station in instance.stations):
            raise NotImplementedError("speeds to choose with a battery or reloading")
        self.slowest, self.fastest = vehicle.speed_range
        self.cruise = self._best_speed(self.driving_cost)
        self.paid_cruise = self._best_speed(self.driving_cost + self.time_cost)

    def _best_speed(self, price_of_time):
        """Where drag_cost * speed ** 2 + price_of_time / speed is least."""
        speed = (price_of_time / (2 * self.drag_cost)) ** (1 / 3)
        return min(max(speed, self.slowest), self.fastest)

    def cost_of_driving(self, _distance, _time):
        return 0.0

    def start(self):
        return Trip((Stop(0.0, self.opens, math.inf),), self.opens, 0.0, 0.0)

    def beats(self, _a, _b):
        return False

    def drive(self, trip, leg, closes):
        stop = Stop(trip.stops[-1].at + leg.distance, -math.inf, closes + self.slack - trip.service)
        if _is_over(trip.ready + leg.time, stop.closes):
            return None
        return Trip((*trip.stops, stop), trip.ready + leg.time, trip.service, trip.paid + leg.cost)

    def stay(self, trip, least, until):
        stop = trip.stops[-1]._replace(opens=until - least - trip.service)
        ready = max(trip.ready, stop.opens)
        return Trip((*trip.stops[:-1], stop), ready, trip.service + least, trip.paid)

    def cost(self, trip):
        stops, longest = trip.stops, self.longest + self.slack - trip.service
        pins = [Pin(i, t) for i, stop in enumerate(stops) for t in stop[1:] if math.isfinite(t)]
        between = {(a, b): self._between(stops, a, b) for a in pins for b in pins if a[0] < b[0]}
        best = math.inf
        for first in pins if self.may_leave_later else pins[:1]:
            costs = {first: 0.0}
            for pin in pins:
                if pin.stop > first.stop:
                    ways = (cost + between.get((a, pin), math.inf) for a, cost in costs.items())
                    costs[pin] = min(ways)
            for last, cost in costs.items():
                if cost < best:
                    best = min(best, cost + self._around(stops, first, last, longest))
        return best + trip.paid + self.time_cost * trip.service

    def _between(self, stops, a, b):
        """The cost of driving from one pin to the next."""
        distance = stops[b.stop].at - stops[a.stop].at
        speed = self._speed(distance, b.time - a.time, self.cruise)
        if _is_over(_arrival(stops[a.stop : b.stop + 1], a.time, speed), b.time):
            return math.inf
        return super().cost_of_driving(distance, distance / speed)

    def _around(self, stops, first, last, longest):
        """The cost of driving to the first pin and home from the last, and the wage."""
        out, home = stops[first.stop].at, stops[-1].at - stops[last.stop].at
        speed = self._speed(out + home, longest - (last.time - first.time), self.paid_cruise)
        leaves = max(self.opens, first.time - out / speed)
        there = _arrival(stops[: first.stop + 1], leaves, speed)
        back = _arrival(stops[last.stop :], last.time, speed)
        if _is_over(there, first.time) or back == math.inf or _is_over(back, leaves + longest):
            return math.inf
        driving = super().cost_of_driving(out + home, (out + home) / speed)
        return driving + self.time_cost * (back - leaves)

    def _speed(self, distance, time, least):
        """The lowest from `least` up that takes no more than this time, or else the highest."""
        return min(max(distance / time, least), self.fastest) if time > 0 else self.fastest


def _arrival(stops, time, speed):
    """When the last is served at the earliest, or infinity if any is served too late."""
    for origin, stop in pairwise(stops):
        time = max(time + (stop.at - origin.at) / speed, stop.opens)
        if _is_over(time, stop.closes):
            return math.inf
    return time


def _is_over(time, limit):
    return time > limit + ROUNDING * (1 + abs(limit))
