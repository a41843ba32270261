"""The optimum of a small instance of any class, by trying all stations, depots and routes."""

from itertools import combinations, product
from typing import NamedTuple

from evrp_exact.problem import Route
from support.oracle_cover import CARRIER, Cover, cheapest, subsets
from support.oracle_jobs import cluster_cost, cluster_jobs, day_jobs
from support.oracle_routes import OracleRoute, feasible_routes

__all__ = ["OraclePlan", "OracleRoute", "best_plan", "cluster_cost", "feasible_routes"]


class OraclePlan(NamedTuple):
    """Only where the fleet counts first do all optimal plans have the same `vehicles`.

    `routes` leave out the stops at stations. Under consistency they name their `vehicle`.
    """

    objective: float
    vehicles: int
    open_stations: frozenset[str]
    open_depots: frozenset[str] = frozenset()
    fleet: tuple[int, ...] = ()  # by vehicle type
    routes: tuple[Route, ...] = ()


def best_plan(instance, route_rule=None):
    """An optimal plan, or None if the instance is infeasible. Only this `route_rule` counts."""
    plans = all_plans(instance, route_rule)
    if instance.fleet_first:
        return min(plans, key=lambda plan: (plan.vehicles, plan.objective), default=None)
    return min(plans, key=lambda plan: (plan.objective, plan.vehicles), default=None)


def all_plans(instance, route_rule=None):
    """The best plan for each allowed set of open stations and depots, and each allowed fleet."""
    for stations in _station_choices(instance):
        covers = _covers(instance, stations, route_rule)
        for depots in subsets([d.id for d in instance.all_depots if d.opening_cost is not None]):
            usable = [d for d in instance.all_depots if d.opening_cost is None or d.id in depots]
            by_fleet = {(0,) * len(instance.vehicle_types): (0.0, ())}
            for weight, cover in covers:
                pairs = product(by_fleet.items(), cover.from_depots(usable).items())
                by_fleet = cheapest(
                    (tuple(map(max, fleet, used)), so_far + weight * cost, jobs + more)
                    for (fleet, (so_far, jobs)), (used, (cost, more)) in pairs
                )
            for fleet, (running, jobs) in by_fleet.items():
                if _is_allowed(instance, fleet):
                    objective = running + _investment(instance, fleet, stations | depots)
                    routes = _routes(instance, jobs)
                    yield OraclePlan(objective, sum(fleet), stations, depots, fleet, routes)


def _covers(instance, stations, route_rule):
    """The (weight, cover) of each part of the horizon in which vehicles are assigned anew."""
    if instance.consistency:
        return [(1.0, Cover(instance, instance.days, cluster_jobs(instance, stations, route_rule)))]
    return [
        (day.weight, Cover(instance, [day], day_jobs(instance, index, stations, route_rule)))
        for index, day in enumerate(instance.days)
    ]


def _routes(instance, jobs):
    return tuple(
        Route(
            (job.depot, *customers, job.depot),
            vehicle_type=instance.vehicle_types[job.kind].id,
            scenario=scenario,
            vehicle=number if instance.consistency else None,
        )
        for number, job in enumerate(jobs, 1)
        if job.kind is not CARRIER
        for scenario, customers in job.orders
    )


def _station_choices(instance):
    candidates = [station for station in instance.stations if station.is_candidate]
    for size in range(len(candidates) + 1):
        if _within(size, instance.max_open_stations):
            for chosen in combinations(candidates, size):
                sites = [station.site for station in chosen if station.site is not None]
                if len(sites) == len(set(sites)):
                    yield frozenset(station.id for station in chosen)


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
