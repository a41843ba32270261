"""The optimum of a small instance of any class, by trying all stations, depots and routes."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from support.oracle_charging import SLACK
from support.oracle_routes import OracleRoute, feasible_routes, shortest_routes

__all__ = ["OraclePlan", "OracleRoute", "best_plan", "feasible_routes"]

CARRIER = None  # in place of a depot's id


class OraclePlan(NamedTuple):
    """Only where the fleet counts first do all optimal plans have the same `vehicles`."""

    objective: float
    vehicles: int
    open_stations: frozenset[str]
    open_depots: frozenset[str] = frozenset()
    fleet: tuple[int, ...] = ()  # by vehicle type


def best_plan(instance):
    """An optimal plan's figures, or None if the instance is infeasible."""
    if instance.fleet_first:
        return min(
            all_plans(instance), key=lambda plan: (plan.vehicles, plan.objective), default=None
        )
    return min(all_plans(instance), key=lambda plan: (plan.objective, plan.vehicles), default=None)


def all_plans(instance):
    """The best plan for each allowed set of open stations and depots, and each allowed fleet."""
    kinds = instance.vehicle_types
    routes = [
        [list(shortest_routes(instance, day, kind)) for kind in kinds]
        for day in range(len(instance.days))
    ]
    for stations in _station_choices(instance):
        days = [
            _DayCosts(day, by_kind, stations)
            for day, by_kind in zip(instance.days, routes, strict=True)
        ]
        for depots in _subsets([d.id for d in instance.all_depots if d.opening_cost is not None]):
            usable = [d for d in instance.all_depots if d.opening_cost is None or d.id in depots]
            by_fleet = {(0,) * len(kinds): 0.0}
            for day, costs in zip(instance.days, days, strict=True):
                pairs = product(by_fleet.items(), costs.from_depots(usable).items())
                by_fleet = _cheapest(
                    (tuple(map(max, fleet, used)), so_far + day.weight * cost)
                    for (fleet, so_far), (used, cost) in pairs
                )
            for fleet, running in by_fleet.items():
                if _is_allowed(instance, fleet):
                    objective = running + _investment(instance, fleet, stations | depots)
                    yield OraclePlan(objective, sum(fleet), stations, depots, fleet)


def _subsets(names):
    for size in range(len(names) + 1):
        yield from map(frozenset, combinations(names, size))


def _station_choices(instance):
    candidates = [station for station in instance.stations if station.is_candidate]
    for size in range(len(candidates) + 1):
        if _within(size, instance.max_open_stations):
            for chosen in combinations(candidates, size):
                sites = [station.site for station in chosen if station.site is not None]
                if len(sites) == len(set(sites)):
                    yield frozenset(station.id for station in chosen)


class _DayCosts:
    """The least running cost of one day, for each count of routes by vehicle type."""

    def __init__(self, day, routes_by_kind, opened):
        self.demand = {customer.id: customer.demand for customer in day.customers}
        self.no_vehicles = (0,) * len(routes_by_kind)
        trips = _cheapest(
            ((route.depot, frozenset(route.customers), kind), route.cost)
            for kind, routes in enumerate(routes_by_kind)
            for route in routes
            if route.candidates <= opened
        )
        self.jobs = defaultdict(list)
        for (depot, served, kind), cost in trips.items():
            vehicles = tuple(int(other == kind) for other in range(len(routes_by_kind)))
            self.jobs[depot, min(served)].append((served, vehicles, cost))
        for c in day.customers:
            if c.carrier_cost is not None:
                self.jobs[CARRIER, c.id].append(({c.id}, self.no_vehicles, c.carrier_cost))
        self.share, self.cover = cache(self._share), cache(self._cover)

    def from_depots(self, depots):
        limited = tuple((d.id, d.capacity) for d in depots if d.capacity is not None)
        others = (CARRIER, *(d.id for d in depots if d.capacity is None))
        return self.share(limited, others, frozenset(self.demand))

    def _share(self, limited, others, left):
        """Each depot with a capacity takes any customers that fit, and the others the rest."""
        if not limited:
            return self.cover(others, left)
        depot, capacity = limited[0]
        return _cheapest(
            (tuple(map(int.__add__, vehicles, more)), cost + rest)
            for own in _subsets(sorted(left))
            if math.fsum(self.demand[name] for name in own) <= capacity + SLACK
            for more, rest in self.share(limited[1:], others, left - own).items()
            for vehicles, cost in self.cover((depot,), own).items()
        )

    def _cover(self, sources, left):
        if not left:
            return {self.no_vehicles: 0.0}
        return _cheapest(
            (tuple(map(int.__add__, vehicles, more)), cost + rest)
            for source in sources
            for served, vehicles, cost in self.jobs[source, min(left)]
            if served <= left
            for more, rest in self.cover(sources, left - served).items()
        )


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
