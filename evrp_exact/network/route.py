"""Routes as the solvers exchange them, and their conversion to and from plans."""

import math
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np

from evrp_exact.network.arrays import NONE
from evrp_exact.network.network import Network
from evrp_exact.problem import Outsourced, Route, Solution, Visit


class IndexedRoute(NamedTuple):
    """The number of a vehicle class, and the visits between the two ends of its route.

    Under consistency, the routes of a plan also say which `vehicle` drives them.
    """

    vehicle_class: int
    visits: tuple[int, ...]
    vehicle: int | None = None


def route_cost(network: Network, route: IndexedRoute) -> float:
    """Before its class's weight; infinite if load, time, battery or the user's rule fail."""
    cost = network.classes[route.vehicle_class].kernel.route_cost(route.visits)
    return cost + surcharge_of(network, route) if cost < math.inf else cost


def surcharge_of(network: Network, route: IndexedRoute) -> float:
    """By the user's rule. The route must serve no customer twice."""
    surcharge = network.classes[route.vehicle_class].surcharge
    return surcharge(served) if surcharge and (served := customers_of(network, route)) else 0.0


def customers_of(network: Network, route: IndexedRoute) -> list[int]:
    return [c for c in network.visits.customer.take(route.visits).tolist() if c != NONE]


def stations_of(network: Network, route: IndexedRoute) -> set[int]:
    """The stations, counted from 0, that the route visits or charges at."""
    return set(network.visits.station.take(route.visits).tolist()) - {NONE}


def decisions_of(network: Network, routes: Iterable[IndexedRoute]) -> set[int]:
    """The stations that are decisions, and that the routes need open."""
    used = set[int]().union(*(stations_of(network, route) for route in routes))
    return {station for station in used if network.is_decision[station]}


def fleet_of(network: Network, routes: Iterable[IndexedRoute]) -> list[int]:
    """By vehicle type, the most routes on one day or, under consistency, all that drive."""
    if network.is_consistent:
        kinds = {r.vehicle: network.classes[r.vehicle_class].vehicle_type for r in routes}
        return [list(kinds.values()).count(kind) for kind in range(len(network.vehicle_types))]
    counts = [[0] * len(network.days) for _ in network.vehicle_types]
    for route in routes:
        vehicle = network.classes[route.vehicle_class]
        counts[vehicle.vehicle_type][vehicle.day] += 1
    return list(map(max, counts))


def depots_of(network: Network, routes: Iterable[IndexedRoute]) -> set[int]:
    return {network.classes[route.vehicle_class].depot for route in routes}


def fit_depots(network: Network, routes: Iterable[IndexedRoute]) -> bool:
    """Whether the routes keep the capacities of their depots."""
    loads = np.zeros((len(network.days), len(network.depots)))
    for route in routes:
        vehicle = network.classes[route.vehicle_class]
        loads[vehicle.day, vehicle.depot] += vehicle.orders.demand[
            customers_of(network, route)
        ].sum()
    return bool((loads <= [depot.capacity for depot in network.depots]).all())


def unserved(network: Network, routes: Iterable[IndexedRoute]) -> list[set[int]]:
    """By day, the customers that are on none of the routes."""
    left = [set(orders.customers.tolist()) for orders in network.days]
    for route in routes:
        left[network.classes[route.vehicle_class].day] -= set(customers_of(network, route))
    return left


def serving_once(network: Network, visits: Iterable[int], wanted: Iterable[int]) -> tuple[int, ...]:
    """The stations, and the first visit to each wanted customer."""
    left, kept = set(wanted), [NONE]
    for visit in visits:
        customer = network.visits.customer[visit]
        if customer in left or (customer == NONE and visit != kept[-1]):
            kept.append(visit)
            left.discard(customer)
    return tuple(kept[1:])


def stop_ids(network: Network, route: IndexedRoute) -> tuple[str, ...]:
    depot, nodes = network.depot_id(route.vehicle_class), network.visits.node.take(route.visits)
    return depot, *(network.ids[node] for node in nodes.tolist()), depot


def to_solution(network: Network, routes: Iterable[IndexedRoute]) -> Solution:
    """The plan that opens the candidates that the routes use and outsources whom they leave."""
    instance, routes = network.instance, sorted(routes)
    classes = (network.classes[route.vehicle_class] for route in routes)
    used = sorted(set[int]().union(*(stations_of(network, route) for route in routes)))
    vehicles = list(dict.fromkeys(route.vehicle for route in routes))
    return Solution(
        tuple(
            Route(
                stop_ids(network, route),
                vehicle_type=instance.vehicle_types[vehicle.vehicle_type].id,
                scenario=vehicle.orders.scenario,
                vehicle=None if route.vehicle is None else vehicles.index(route.vehicle) + 1,
            )
            for route, vehicle in zip(routes, classes, strict=True)
        ),
        open_stations=tuple(s.id for k in used if (s := instance.stations[k]).is_candidate),
        open_depots=tuple(
            d.id
            for k in sorted(depots_of(network, routes))
            if (d := instance.all_depots[k]).is_candidate
        ),
        outsourced=tuple(
            Outsourced(network.ids[customer], orders.scenario)
            for orders, customers in zip(network.days, unserved(network, routes), strict=True)
            for customer in sorted(customers)
        ),
    )


def from_solution(network: Network, solution: Solution) -> list[IndexedRoute]:
    """The routes of a plan that the validator has accepted and completed with schedules."""
    instance, table = network.instance, network.visits
    node = {name: index for index, name in enumerate(network.ids)}
    number = {
        (
            v.orders.scenario,
            network.depot_id(index),
            instance.vehicle_types[v.vehicle_type].id,
        ): index
        for index, v in enumerate(network.classes)
    }
    # A schedule does not say which of several stations at a customer it uses, so all are tried.
    hosted: dict[str, dict[object, int]] = {}
    for visit in range(table.num_nodes, len(table.node)):
        station = instance.stations[table.station[visit]]
        if not station.is_candidate or station.id in (solution.open_stations or ()):
            kind = station.stop_time, station.all_chargers
            hosted.setdefault(station.at or "", {})[kind] = visit

    def choices(stop: Visit) -> Iterable[int]:
        return (
            hosted[stop.stop].values()
            if stop.charged > 0 and stop.stop in hosted
            else [node[stop.stop]]
        )

    routes = []
    for route in solution.routes:
        vehicle = number[route.scenario, route.stops[0], route.vehicle_type or ""]
        driven_by = route.vehicle if network.is_consistent else None
        visits = product(*map(choices, route.schedule[1:-1]))
        ways = [IndexedRoute(vehicle, way, driven_by) for way in visits]
        routes.append(
            ways[0] if len(ways) == 1 else min(ways, key=lambda r: route_cost(network, r))
        )
    return routes
