"""Reads plans off the master."""

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, fleet_of, serving_once, stations_of

_WHOLE = 1e-4
_MOSTLY = 0.6


def integral_plan(formulation: Formulation, lp: LpSolution) -> list[IndexedRoute] | None:
    """The plan that the solution stands for, if each of its customer sequences has weight 1.

    Columns with the same sequence differ in their stations only, and the cheapest is taken.
    """
    if lp.is_artificial:
        return None
    weights: dict[tuple[int, ...], float] = {}
    cheapest: dict[tuple[int, ...], int] = {}
    for index in np.argsort(lp.columns.cost, kind="stable").tolist():
        if lp.values[index] > _WHOLE / 10:
            key = (int(lp.columns.graph[index]), *lp.columns.customers[index])
            weights[key] = weights.get(key, 0.0) + lp.values[index]
            cheapest.setdefault(key, index)
    if any(abs(weight - 1) > _WHOLE for weight in weights.values()):
        return None
    chosen = lp.columns.take(np.array(list(cheapest.values()), dtype=int))
    routes = valid_routes(formulation, chosen)
    return routes if len(routes) == len(chosen) and _may_open(formulation.network, routes) else None


def rounded(formulation: Formulation, lp: LpSolution) -> list[IndexedRoute]:
    """The heaviest routes that are mostly new, without the customers that are served already.

    They keep the limits on the fleet and the stations, but may break any rule of a route.
    """
    network = formulation.network
    columns = lp.columns.take(np.argsort(-lp.values, kind="stable"))
    served: list[set[int]] = [set() for _ in network.days]
    routes: list[IndexedRoute] = []
    for index, route in enumerate(formulation.routes_of(columns)):
        day = network.classes[route.vehicle_class].day
        new = set(columns.customers[index]) - served[day]
        if len(new) < _MOSTLY * columns.customers.lengths[index]:
            continue
        more = [*routes, route._replace(visits=serving_once(network, route.visits, new))]
        if _has_fleet(network, more) and _may_open(network, more):
            routes = more
            served[day] |= new
    return routes


def _has_fleet(network: Network, routes: list[IndexedRoute]) -> bool:
    fleet = fleet_of(network, routes)
    is_offered = (
        size <= kind.count for size, kind in zip(fleet, network.vehicle_types, strict=True)
    )
    return sum(fleet) <= network.max_vehicles and all(is_offered)


def _may_open(network: Network, routes: list[IndexedRoute]) -> bool:
    used = {station for route in routes for station in stations_of(network, route)}
    opened = sum(bool(network.is_decision[station]) for station in used)
    return opened <= network.max_open and all(len(used & set(s)) <= 1 for s in network.sites)


def valid_routes(formulation: Formulation, columns: Columns) -> list[IndexedRoute]:
    """The columns that are real routes, and do not just pass the pricer's relaxation."""
    network = formulation.network
    routes = []
    for index, route in enumerate(formulation.routes_of(columns)):
        customers = columns.customers[index]
        vehicle = network.classes[route.vehicle_class]
        fits = vehicle.orders.demand[customers].sum() <= vehicle.route_capacity
        if len(set(customers)) == len(customers) and fits:
            routes.append(route)
    return routes
