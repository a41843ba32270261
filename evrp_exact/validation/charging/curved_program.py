"""The cheapest amounts under taper, slopes or traffic, where time and charge both have a price.

Branch and bound, over linear programs that take liberties: a stop may mix its chargers and is
spared their delay and part of their taper, and a leg takes the convex hull of its driving times.
Charges are counted down from a full battery, so that no variable is negative.
"""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count, pairwise
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.simplex import AtLeast, Optimum, Terms
from evrp_exact.validation.charging.stops import Charge, Charger, Charges, Stop, visit_at
from evrp_exact.validation.charging.traffic import Traffic

# Bounds that differ only by rounding tie, so that the search dives and does not fan out.
_ROUNDING = 1e-13

_Span = tuple[float, float]


class Found(NamedTuple):
    charges: Charges
    delay: float  # of the departure


class _Level(NamedTuple):
    """A time or a lack of charge: a sum of variables and `offset`, but at least `floor`."""

    variables: tuple[int, ...]
    offset: float = 0.0
    floor: float = 0.0

    def plus(self, amount: float, least: float) -> "_Level":
        return _Level(self.variables, self.offset + amount, max(least, self.floor + amount))

    def at_most(self, limit: float) -> Iterator[AtLeast]:
        if limit < math.inf:
            yield AtLeast(dict.fromkeys(self.variables, -1.0), self.offset - limit)
            yield AtLeast({}, self.floor - limit)


class _Leg(NamedTuple):
    traffic: Traffic
    departure: int
    driving: int


class _Stay(NamedTuple):
    """The variables of a stop with chargers."""

    arrival: int
    departure: int
    lack: int  # on arrival
    lack_after: int
    amounts: dict[Charger, int]


class _Node(NamedTuple):
    optimum: Optimum
    spans: list[_Span]  # of the departure on the leg to each stop
    settled: frozenset[int]  # the stops that have their charger and their piece of its curve


def cheapest_on_curves(
    stops: Sequence[Stop], battery: Battery | None, criteria: Criteria
) -> Found | None:
    """Under partial recharge, or without a battery. None if no choice keeps the limits."""
    program, order = _Program(stops, battery, criteria), count()
    root = program.root()
    queue = [(root.optimum.cost, 0, root)] if root else []
    while queue:
        least, _, node = heappop(queue)
        children = program.branches(node)
        if children is None:
            return program.found(node.optimum)
        for child in filter(None, children):
            cost = child.optimum.cost
            bound = least if cost <= least * (1 + _ROUNDING) else cost
            heappush(queue, (bound, -next(order), child))
    return None


class _Program:
    """Its times count from the opening."""

    def __init__(self, stops: Sequence[Stop], battery: Battery | None, criteria: Criteria) -> None:
        self._stops, self._opens = stops, stops[0].opens
        self._capacity = battery.capacity if battery else 0.0
        self._numbers, self._rows, self._costs = count(), list[AtLeast](), dict[int, float]()
        self._legs: dict[int, _Leg] = {}
        self._stays: dict[int, _Stay] = {}
        self._start = next(self._numbers)
        time = _Level((self._start,))
        first_lack = self._capacity - battery.start_charge if battery else 0.0
        lack = _Level((), first_lack, first_lack)
        for position, stop in enumerate(stops[1:], start=1):
            if stop.traffic:
                leg = _Leg(stop.traffic, self._variable(time), next(self._numbers))
                self._legs[position], self._costs[leg.driving] = leg, criteria.driving_cost
                time = _Level((leg.departure, leg.driving))
            else:
                time = time.plus(stop.time, 0.0)
            lack = lack.plus(stop.energy, 0.0)
            self._rows += time.at_most(stop.closes - self._opens)
            self._rows += lack.at_most(self._capacity - stop.min_charge if battery else math.inf)
            if battery and stop.chargers:
                stay = self._stays[position] = self._stay(stop, time, lack, criteria.counts_prices)
                time, lack = _Level((stay.departure,)), _Level((stay.lack_after,))
            else:
                time = time.plus(stop.service, stop.opens + stop.service - self._opens)
        back, duration = self._variable(time), next(self._numbers)
        refill = self._variable(lack.plus(-first_lack, 0.0))
        saved = {self._start: 1.0} if criteria.may_leave_later else {}
        self._rows.append(AtLeast({duration: 1.0, back: -1.0, **saved}, 0.0))
        self._rows += _Level((duration,)).at_most(criteria.max_duration)
        self._costs[back], self._costs[duration] = criteria.return_cost, criteria.time_cost
        self._costs[refill] = criteria.depot_price

    def root(self) -> _Node | None:
        amounts = {at: 1.0 for stay in self._stays.values() for at in stay.amounts.values()}
        objectives: list[Terms] = [self._costs, amounts or {self._start: 1.0}]
        optimum = Optimum.at_zero(next(self._numbers), objectives).subject_to(self._rows)
        unknown = [(-math.inf, math.inf)] * len(self._stops)
        return optimum and self._narrowed(
            _Node(optimum, unknown, frozenset()), 1, self._opens, math.inf
        )

    def branches(self, node: _Node) -> list[_Node | None] | None:
        """Those that take back the liberty that gains the most time. None if it takes none."""
        optimum, spans, settled = node
        gains = [(self._gain_at_stop(optimum, at), at, None) for at in self._stays.keys() - settled]
        legs = [self._gain_on_leg(optimum, at, spans[at]) for at in self._legs]
        gain, position, kink = max([*gains, *legs], key=lambda entry: entry[0], default=(0, 0, 0))
        if gain <= 0:
            return None
        if kink is None:
            optima = map(optimum.subject_to, self._ways_to_charge(position))
            return [each and _Node(each, spans, settled | {position}) for each in optima]
        return [
            self._narrowed(node, position, kink, math.inf),
            self._narrowed(node, position, -math.inf, kink),
        ]

    def found(self, optimum: Optimum) -> Found:
        charges = {
            position: Charge(charger, self._capacity - optimum.value(stay.lack_after))
            for position, stay in self._stays.items()
            for charger, amount in stay.amounts.items()
            if optimum.value(amount)
        }
        return Found(charges, optimum.value(self._start))

    def _variable(self, level: _Level) -> int:
        """A new one that is at least this level."""
        new = next(self._numbers)
        self._rows.append(AtLeast({new: 1.0, **dict.fromkeys(level.variables, -1.0)}, level.offset))
        self._rows.append(AtLeast({new: 1.0}, level.floor))
        return new

    def _stay(self, stop: Stop, time: _Level, lack: _Level, counts_prices: bool) -> _Stay:
        arrival = self._variable(time)
        served = _Level((arrival,), stop.service, stop.opens + stop.service - self._opens)
        amounts = {charger: next(self._numbers) for charger in stop.chargers}
        stay = _Stay(
            arrival, self._variable(served), self._variable(lack), next(self._numbers), amounts
        )
        self._costs |= {at: charger.price * counts_prices for charger, at in amounts.items()}
        added = {**dict.fromkeys(amounts.values(), 1.0), stay.lack_after: 1.0, stay.lack: -1.0}
        busy = {amount: -charger.rate for charger, amount in amounts.items()}
        delay = min(stop.service, *(charger.delay for charger in amounts))
        self._rows += (
            AtLeast(added, 0.0),
            AtLeast({stay.departure: 1.0, arrival: -1.0, **busy}, delay),
        )
        if len(amounts) == 1:
            ends = stop.min_charge, self._capacity
            self._rows += self._charging(stay, stop.chargers[0], delay, ends, stop.min_charge)
        return stay

    def _charging(
        self, stay: _Stay, charger: Charger, delay: float, brought: _Span, lowest: float
    ) -> Iterator[AtLeast]:
        """The stay lasts long enough, if the curve is straight over the charges brought."""
        base, slope = self._time_to_fill(charger, brought)
        for piece in pairwise(charger.levels(lowest, self._capacity)):
            spared, rate = self._time_to_fill(charger, piece)
            terms = {
                stay.departure: 1.0,
                stay.arrival: -1.0,
                stay.lack: -slope,
                stay.lack_after: rate,
            }
            yield AtLeast(terms, delay + base - spared)

    def _time_to_fill(self, charger: Charger, charges: _Span) -> tuple[float, float]:
        """As a line over the lack of charge, which is exact at these two charges."""
        low, high = charges
        slope = charger.time(low, high - low) / (high - low) if high > low else 0.0
        lack = self._capacity - high
        return charger.time(high, lack) - slope * lack, slope

    def _gain_at_stop(self, optimum: Optimum, position: int) -> float:
        stay, value = self._stays[position], optimum.value
        visit = (self._stays[at].amounts for at in visit_at(self._stops, position))
        used = {charger for amounts in visit for charger, at in amounts.items() if value(at)}
        if len(used) > 1:
            return math.inf
        if not used or not value(stay.amounts[charger := used.pop()]):
            return 0.0
        amount = value(stay.lack) - value(stay.lack_after)
        busy = charger.delay + charger.time(self._capacity - value(stay.lack), amount)
        return busy - (value(stay.departure) - value(stay.arrival))

    def _ways_to_charge(self, position: int) -> Iterator[list[AtLeast]]:
        stop, stay, capacity = self._stops[position], self._stays[position], self._capacity
        visit = [self._stays[at].amounts for at in visit_at(self._stops, position)]
        if all(charger.delay > stop.service for charger in stop.chargers):
            yield [AtLeast(dict.fromkeys(stay.amounts.values(), -1.0), 0.0)]
        for charger in stop.chargers:
            others = {at: -1.0 for own in visit for other, at in own.items() if other != charger}
            for low, high in pairwise(charger.levels(stop.min_charge, capacity)):
                yield [
                    AtLeast(others, 0.0),
                    AtLeast({stay.lack: 1.0}, capacity - high),
                    AtLeast({stay.lack: -1.0}, low - capacity),
                    *self._charging(stay, charger, charger.delay, (low, high), low),
                ]

    def _gain_on_leg(
        self, optimum: Optimum, position: int, span: _Span
    ) -> tuple[float, int, float | None]:
        """With the nearest departure that the hull passes below."""
        traffic, departure, driving = self._legs[position]
        time = max(span[0], min(span[1], self._opens + optimum.value(departure)))
        corners = [corner for corner, _ in _hull(traffic, span)]
        before = max(corner for corner in corners if corner <= time)
        after = min((corner for corner in corners if corner >= time), default=span[1])
        kink = min(traffic.kinks(before, after), key=lambda at: abs(at - time), default=None)
        gain = 0.0 if kink is None else traffic.driving(time) - optimum.value(driving)
        return gain, position, kink

    def _narrowed(self, node: _Node, position: int, first: float, last: float) -> _Node | None:
        """With the leg to a stop begun between two times, and all that follows for the others."""
        stops, spans = self._stops, list(node.spans)
        spans[position] = max(first, spans[position][0]), min(last, spans[position][1])
        for at in range(position, len(stops) - 1):
            ready = max(stops[at].arrival(spans[at][0]), stops[at].opens) + stops[at].service
            spans[at + 1] = max(ready, spans[at + 1][0]), spans[at + 1][1]
        latest = math.inf
        for at in reversed(range(1, len(stops))):
            stop = stops[at]
            due = min(stop.closes, latest - stop.service)
            latest = stop.traffic.departure_for(due) if stop.traffic else due - stop.time
            latest = min(latest, spans[at][1])
            spans[at] = spans[at][0], latest
        changed = (at for at in self._legs if spans[at] != node.spans[at])
        rows = [row for at in changed for row in self._driving(self._legs[at], spans[at])]
        optimum = node.optimum.subject_to(rows)
        return optimum and _Node(optimum, spans, node.settled)

    def _driving(self, leg: _Leg, span: _Span) -> Iterator[AtLeast]:
        corners = _hull(leg.traffic, span)
        yield AtLeast({leg.departure: 1.0}, span[0] - self._opens)
        yield from _Level((leg.departure,)).at_most(span[1] - self._opens)
        yield AtLeast({leg.driving: 1.0}, min(driving for _, driving in corners))
        for (time, driving), (next_time, next_driving) in pairwise(corners):
            if slope := (next_driving - driving) / (next_time - time):
                terms = {leg.driving: 1.0, leg.departure: -slope}
                yield AtLeast(terms, driving - slope * (time - self._opens))


def _hull(traffic: Traffic, span: _Span) -> list[tuple[float, float]]:
    """The corners of the highest convex function of the departure below the driving time."""
    first, last = span
    corners: list[tuple[float, float]] = []
    for time in (first, *traffic.kinks(first, last), *[last] * (first < last < math.inf)):
        driving = traffic.driving(time)
        while len(corners) > 1:
            (start, low), (middle, high) = corners[-2:]
            if (high - low) * (time - start) <= (driving - low) * (middle - start):
                break
            corners.pop()
        corners.append((time, driving))
    while last == math.inf and len(corners) > 1 and corners[-1][1] > corners[-2][1]:
        corners.pop()
    return corners
