"""Routes that leave at the opening and never idle, and the best choice of them under a spread."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from support.oracle_charging import ALWAYS, SLACK, Charging
from support.oracle_curves import Curve
from support.oracle_roads import roads, terrain


class TimedRoute(NamedTuple):
    """`cost` is as in an OracleRoute, and `starts` has the start of each customer's service."""

    customers: tuple[str, ...]
    starts: tuple[float, ...]
    cost: float


class _Van(NamedTuple):
    """A partial route. `load` is the most on board so far, without later customers' demand."""

    customers: tuple[str, ...]
    starts: tuple[float, ...]
    time: float
    distance: float = 0.0
    cost: float = 0.0
    load: float = 0.0
    carried: frozenset = frozenset()


@cache
def timed_routes(instance, day_index, vehicle, depot):
    """Every feasible order of every set of the day's customers."""
    if any(station.reloads for station in instance.stations):
        raise NotImplementedError("a spread with reloading")
    return tuple(_Timetable(instance, vehicle, depot).routes(instance.days[day_index].customers))


class _Timetable:
    def __init__(self, instance, vehicle, depot):
        self.instance, self.vehicle, self.depot = instance, vehicle, depot
        self.shift = shift = Charging(instance, vehicle, depot)
        self.closes = min(shift.closes, shift.opens + shift.longest)
        self.room = math.inf if vehicle.capacity is None else vehicle.capacity + SLACK
        self.reach = math.inf if vehicle.max_distance is None else vehicle.max_distance + SLACK
        self.load_cost = vehicle.load_cost if instance.has_costs else 0.0
        self.refund = shift.time_cost if vehicle.unpaid_service else 0.0
        self.road = cache(self._road)

    def routes(self, customers):
        stack = [(self.depot.id, _Van((), (), self.shift.opens))]
        while stack:
            at, van = stack.pop()
            if van.customers and not van.carried:
                back, _, cost = self.drive(van, at, self.depot.id)
                if back <= self.closes + SLACK and back < math.inf:
                    cost += self.shift.cost_of_time(back, back - self.shift.opens)
                    yield TimedRoute(van.customers, van.starts, cost)
            for customer in customers:
                if customer.id not in van.customers and (served := self.serve(van, at, customer)):
                    stack.append((customer.id, served))

    def serve(self, van, at, customer):
        carried, name = van.carried, customer.id
        if shipment := self.instance.shipment_of.get(name):
            if name == shipment.delivery and shipment not in carried:
                return None
            carried ^= {shipment}
        load = max(van.load + customer.demand, _amount(carried))
        if load > self.room:
            return None
        arrival, distance, cost = self.drive(van, at, name)
        opens, closes = customer.window or ALWAYS
        if arrival > min(closes, self.closes) + SLACK or arrival == math.inf:
            return None
        start = max(arrival, opens)
        cost += self.load_cost * customer.demand * distance - self.refund * customer.service
        so_far = (*van.customers, name), (*van.starts, start), start + customer.service
        return _Van(*so_far, distance, cost, load, carried)

    def drive(self, van, origin, target):
        """The time, distance and cost on arrival. All are infinite if it cannot get there."""
        road = self.road(origin, target)
        if road is None or van.distance + road[0] > self.reach:
            return math.inf, math.inf, math.inf
        distance, time, toll, progress = road
        if progress:
            time = progress.shifted(van.time, time) - van.time
        cost = self.shift.cost_of_driving(distance, time)
        if self.shift.priced:
            rate = self.vehicle.distance_cost + self.load_cost * _amount(van.carried)
            cost += rate * distance + toll
        elif self.instance.objective.endswith("distance"):
            cost = distance
        return van.time + time, van.distance + distance, van.cost + cost

    def _road(self, *ends):
        found = roads(self.instance, self.vehicle, *ends)
        speeds = found and terrain(self.instance, self.vehicle, *ends)[2]
        return (*found[0], speeds and Curve(1.0, speeds)) if found else None


def _amount(shipments):
    return math.fsum(shipment.amount for shipment in shipments) if shipments else 0.0


def best_within(spread, days):
    """The least (cost, routes) with one route of each day's (weighted cost, route), or None.

    The starts of a customer keep to the spread if those of every two days do.
    """
    names = sorted({name for options in days for name in options[0][1].customers})
    tables = []
    for options in days:
        rows = []
        for index, (cost, route) in enumerate(options):
            starts = dict(zip(route.customers, route.starts, strict=True))
            rows.append((cost, index, *(starts.get(name, math.nan) for name in names)))
        tables.append(np.array(sorted(rows)))
    found = _choose(dict(enumerate(tables)), spread + SLACK, math.inf)
    return found and (found[0], [options[found[1][day]][1] for day, options in enumerate(days)])


def _choose(tables, limit, to_beat):
    """Each day's rows are (cost, index, starts), cheapest first. Absent customers start at NaN."""
    if not tables:
        return 0.0, {}
    day, best = min(tables, key=lambda day: len(tables[day])), None
    others = {other: table for other, table in tables.items() if other != day}
    least = sum(table[0, 0] for table in others.values())
    for row in tables[day]:
        cost = float(row[0])
        if cost + least >= to_beat:
            break
        fitting = {}
        for other, table in others.items():
            fitting[other] = table[~(abs(table[:, 2:] - row[2:]) > limit).any(axis=1)]
            if not len(fitting[other]):
                break
        else:
            if rest := _choose(fitting, limit, to_beat - cost):
                to_beat = cost + rest[0]
                best = to_beat, rest[1] | {day: int(row[1])}
    return best
