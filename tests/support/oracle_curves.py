"""The options of a vehicle whose charging or driving times follow piecewise linear curves.

They form a union of convex sets, as in oracle_polyhedra.py. Each step cuts a set where a curve
bends, and maps the corners of each part. Every limit is widened by the tolerance.
"""

import math
from bisect import bisect_right
from functools import cache, cached_property
from itertools import accumulate, pairwise
from operator import sub

from support.oracle_charging import SLACK, Charging, all_chargers, straight_charging_for
from support.oracle_polyhedra import (
    LACK,
    NOISE,
    TIME,
    at_least,
    at_most,
    corners,
    holds,
    moved,
    sum_at_most,
    thinned,
)
from support.oracle_speeds import ChosenSpeeds, chooses_speeds

# A set holds another only if it has a sum as low by any weights of time, lack and cost.
WEIGHTS = (
    (1, 0, 0),
    (0, 1, 0),
    (0, 0, 1),
    (0.5, 0.5, 0),
    (0.3, 0, 0.7),
    (0, 0.5, 0.5),
    (0.2, 0.4, 0.4),
)


def charging_for(instance, vehicle, depot):
    """The simplest class that is exact for this vehicle type from this depot."""
    if chooses_speeds(instance, vehicle):
        return ChosenSpeeds(instance, vehicle, depot)
    tapers = vehicle.battery and any(charger.taper for charger in all_chargers(instance))
    curved = tapers or _regains(instance, vehicle) or instance.travel_of(vehicle).periods
    straight = not curved and straight_charging_for(instance, vehicle, depot)
    return straight or CurvedCharging(instance, vehicle, depot)


def _regains(instance, vehicle):
    """Whether a leg may give energy back."""
    battery, travel = vehicle.battery, instance.travel_of(vehicle)
    if battery is None:
        return False
    terms = (battery.consumption, travel.energy), (battery.load_consumption, travel.energy_per_load)
    return any(rate * (cell or 0) < 0 for rate, rows in terms for row in rows or () for cell in row)


class Curve:
    """A rising function of x >= 0. Its slope is `first`, and then that of each (bend, slope)."""

    def __init__(self, first, steps):
        self.bends = [bend for bend, _ in steps]
        self.xs, self.slopes = [-1.0, *self.bends], [first, *(slope for _, slope in steps)]
        rises = (s * (b - a) for s, (a, b) in zip(self.slopes, pairwise(self.xs), strict=False))
        self.ys = [0.0, *accumulate(rises)]

    def at(self, x):
        i = max(0, bisect_right(self.xs, x) - 1)
        return self.ys[i] + self.slopes[i] * (x - self.xs[i])

    def shifted(self, x, by):
        """Where the function is higher by this much than at x."""
        y = self.at(x) + by
        i = max(0, bisect_right(self.ys, y) - 1)
        return self.xs[i] + (y - self.ys[i]) / self.slopes[i]


@cache
def _progress(speeds, time):
    """The plain time covered by each moment, and the departures at which a leg's arrival bends."""
    curve = Curve(1.0, speeds)
    return curve, sorted({*curve.bends, *(curve.shifted(bend, -time) for bend in curve.bends)})


@cache
def _filling(taper, capacity):
    """The time to fill a battery with a given lack, in units of the plain rate."""
    multiples = [1.0, *(multiple for _, multiple in taper)]
    steps = [(capacity - share * capacity, multiples[i]) for i, (share, _) in enumerate(taper)]
    return Curve(multiples[-1], steps[::-1])


class Piece:
    """One convex set. Most are beaten at once, so the work of finding the corners is put off."""

    def __init__(self, points):
        self.points = points
        self.lows = [min([a * t + b * e + c * x for t, e, x in points]) for a, b, c in WEIGHTS]

    @cached_property
    def corners(self):
        return corners(self.points)


class CurvedCharging(Charging):
    """Any policy, rates, prices, tapers, slopes and periods. `drive` and `charge` return lists.

    The wage is paid at the end as if from the opening, and a later departure starts with a credit.
    Without a battery, the lack stands for minus the departure if the duration has a limit.
    """

    slack = SLACK

    def __init__(self, instance, vehicle, depot):
        super().__init__(instance, vehicle, depot)
        if self.drag_cost and instance.travel_of(vehicle).periods:
            raise NotImplementedError("a drag_cost with periods")
        self.battery, self.fills = vehicle.battery, instance.recharge == "full"
        # After the last change of anything, a later departure only shifts the whole route.
        customers = [c for day in instance.days for c in day.customers]
        if not (self.battery and self.longest < math.inf):
            # `route_cost` may be asked about customers without the overrides of any day.
            customers += instance.customers
        changes = [c.window[0] for c in customers if c.window]
        changes += [period.from_ for period in instance.travel_of(vehicle).periods]
        self.last_start = max([self.opens, *changes]) if self.may_leave_later else self.opens
        self.tracks_departure = self.longest < math.inf and self.last_start > self.opens
        if not self.tracks_departure:
            self.closes = min(self.closes, self.opens + self.longest)
        elif self.battery:
            raise NotImplementedError("a max_duration from a free departure with this battery")
        # If all energy that is used must be bought again, its least price is a cost of the legs.
        self.base_price = 0.0
        if self.first == self.full and not _regains(instance, vehicle):
            self.base_price = min([self.depot_price, *map(self.price, all_chargers(instance))])

    def parts(self, pieces):
        return pieces

    def start(self):
        lack, delay = self.full - self.first, self.last_start - self.opens
        lacks = (-self.opens, -self.last_start) if self.tracks_departure else (lack, lack)
        ends = (self.opens, lacks[0], 0.0), (self.last_start, lacks[1], -self.time_cost * delay)
        return Piece(ends)

    def beats(self, a, b):
        if max(map(sub, a.lows, b.lows)) > NOISE:
            return False
        return all(holds(a.corners, point) for point in b.points)

    def drive(self, at, leg, closes):
        closes += self.slack
        points = moved(at.corners, 0.0, leg.energy, leg.cost + self.base_price * leg.energy)
        if self.battery:
            points = at_most(at_least(points, LACK, 0.0), LACK, self.full + self.slack, 0.0)
        points = at_most(points, TIME, closes, 0.0)
        pieces = []
        for part in self._arrivals(points, leg, closes) if points else ():
            part = at_most(part, TIME, closes, 0.0)
            if self.tracks_departure:
                part = sum_at_most(part, self.longest + self.slack)
            if part:
                pieces.append(Piece(part))
        return pieces

    def _arrivals(self, points, leg, closes):
        """A set for each span of departures over which the arrival is linear."""
        if not (leg.speeds and leg.time):
            yield moved(points, time=leg.time)
            return
        progress, bends = _progress(leg.speeds, leg.time)

        def arrived(time, lack, cost):
            arrival = progress.shifted(time, leg.time)
            return arrival, lack, cost + self.driving_cost * (arrival - time - leg.time)

        first, last = min(points)[TIME], max(points)[TIME]
        for start, end in pairwise([first, *(b for b in bends if first < b < closes), math.inf]):
            end = min(end, closes, max(last, bends[-1]))
            waiting_pays = arrived(end, 0, 0)[2] < arrived(start, 0, 0)[2] - NOISE
            if waiting_pays or start == first or start < last:
                part = _between(points, TIME, start, end)
                if waiting_pays:
                    part = part + at_least(part, TIME, end)
                yield [arrived(*point) for point in part]

    def stay(self, at, least, until):
        return Piece(at_least(moved(at.corners, time=least), TIME, until))

    def charge(self, at, charger, stop_time, least, until):
        least = max(least, stop_time)
        if not self.battery:
            return [self.stay(at, least, until)]
        rate, price = charger.time_per_energy, self.price(charger) - self.base_price
        filling = _filling(charger.taper if rate else (), self.battery.capacity)
        # This much of the curve is covered while the vehicle has to stay anyway.
        meanwhile = (least - stop_time) / rate if rate else 0.0
        levels = [0.0, *filling.bends]

        def charged(time, lack, cost):
            ends = [0.0]
            if not self.fills:
                ends = [lack, max(0.0, filling.shifted(lack, -meanwhile))]
                ends += [level for level in levels if level < lack]
            for end in ends:
                plugged = stop_time + rate * (filling.at(lack) - filling.at(end))
                yield time + max(least, plugged), end, cost + price * (lack - end)

        # Where the lack on arrival keeps to one step of the curve, the stay is convex in the lack
        # on leaving. It is linear between the lacks from which `meanwhile` just reaches a level.
        seams = [filling.shifted(level, meanwhile) for level in levels] if meanwhile else []
        pieces = []
        for step in _cut(at.corners, LACK, filling.bends):
            arrivals = {point for part in _cut(step, LACK, seams) for point in part}
            points = [end for point in arrivals for end in charged(*point)]
            pieces.append(Piece(at_least(thinned(points), TIME, until)))
        return pieces

    def cost(self, home):
        points, spare, price = home.points, 0.0, 0.0
        if self.battery:
            # Coming home with more than the first charge earns nothing.
            spare, price = self.full - self.first, self.depot_price - self.base_price
            points = at_least(points, LACK, spare)
        return min(
            cost + price * (lack - spare) + self.cost_of_time(time, time - self.opens)
            for time, lack, cost in points
        )


def _between(points, axis, low, high):
    return at_most(at_least(points, axis, low), axis, high, 0.0)


def _cut(points, axis, levels):
    """The parts of a set between rising levels."""
    values = [point[axis] for point in points]
    inner = [level for level in levels if min(values) < level < max(values)]
    if not inner:
        return [points]
    return [_between(points, axis, *span) for span in pairwise([-math.inf, *inner, math.inf])]
