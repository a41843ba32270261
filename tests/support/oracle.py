"""The optimum of a small instance of any class, by trying every choice of stations and routes."""

import math
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from support.oracle_routes import OracleRoute, feasible_routes, shortest_routes

__all__ = ["OraclePlan", "OracleRoute", "best_plan", "feasible_routes"]


class OraclePlan(NamedTuple):
    """Only where the fleet counts first do all optimal plans have the same `vehicles`."""

    objective: float
    vehicles: int
    open_stations: frozenset[str]


def best_plan(instance):
    """An optimal plan's figures, or None if the instance is infeasible."""
    if instance.fleet_first:
        return min(
            all_plans(instance), key=lambda plan: (plan.vehicles, plan.objective), default=None
        )
    return min(all_plans(instance), key=lambda plan: (plan.objective, plan.vehicles), default=None)


def all_plans(instance):
    """The best plan for each allowed set of open stations and each allowed fleet."""
    kinds = instance.vehicle_types
    routes = [
        [list(shortest_routes(instance, day, kind)) for kind in kinds]
        for day in range(len(instance.days))
    ]
    for opened in _station_choices(instance):
        by_fleet = {(0,) * len(kinds): 0.0}
        for day, routes_by_kind in zip(instance.days, routes, strict=True):
            today = _day_costs(day, routes_by_kind, opened)
            by_fleet = _cheapest(
                (tuple(map(max, fleet, used)), so_far + day.weight * cost)
                for (fleet, so_far), (used, cost) in product(by_fleet.items(), today.items())
            )
        for fleet, running in by_fleet.items():
            if _is_allowed(instance, fleet):
                yield OraclePlan(running + _investment(instance, fleet, opened), sum(fleet), opened)


def _station_choices(instance):
    candidates = [station for station in instance.stations if station.is_candidate]
    for size in range(len(candidates) + 1):
        if _within(size, instance.max_open_stations):
            for chosen in combinations(candidates, size):
                sites = [station.site for station in chosen if station.site is not None]
                if len(sites) == len(set(sites)):
                    yield frozenset(station.id for station in chosen)


def _day_costs(day, routes_by_kind, opened):
    """The least running cost of one day, for each count of routes by vehicle type."""
    trips = _cheapest(
        ((frozenset(route.customers), kind), route.cost)
        for kind, routes in enumerate(routes_by_kind)
        for route in routes
        if route.candidates <= opened
    )
    no_vehicles = (0,) * len(routes_by_kind)
    jobs = [
        (served, tuple(int(other == kind) for other in range(len(routes_by_kind))), cost)
        for (served, kind), cost in trips.items()
    ]
    jobs += [
        ({c.id}, no_vehicles, c.carrier_cost) for c in day.customers if c.carrier_cost is not None
    ]

    @cache
    def cover(left):
        if not left:
            return {no_vehicles: 0.0}
        first = min(left)
        return _cheapest(
            (tuple(map(int.__add__, vehicles, others)), cost + rest)
            for served, vehicles, cost in jobs
            if first in served and served <= left
            for others, rest in cover(left - served).items()
        )

    return cover(frozenset(customer.id for customer in day.customers))


def _is_allowed(instance, fleet):
    counts = (kind.count for kind in instance.vehicle_types)
    return _within(sum(fleet), instance.max_vehicles) and all(map(_within, fleet, counts))


def _investment(instance, fleet, opened):
    if not instance.has_costs:
        return 0.0
    vehicles = sum(
        n * kind.fixed_cost for n, kind in zip(fleet, instance.vehicle_types, strict=True)
    )
    return vehicles + sum(instance.places[name].opening_cost for name in sorted(opened))


def _within(number, limit):
    return limit is None or number <= limit


def _cheapest(pairs):
    """The least cost of each key among (key, cost) pairs."""
    least = {}
    for key, cost in pairs:
        least[key] = min(cost, least.get(key, math.inf))
    return least
