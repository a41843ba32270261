"""Reads plans and routes off the master."""

import math

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution, RestrictedMaster
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, route_cost, serving_once, surcharge_of
from evrp_exact.runtime.budget import Budget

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
            key = (int(lp.columns.vehicle_class[index]), *lp.columns.customers[index])
            weights[key] = weights.get(key, 0.0) + lp.values[index]
            cheapest.setdefault(key, index)
    if any(abs(weight - 1) > _WHOLE for weight in weights.values()):
        return None
    chosen = lp.columns.take(np.array(list(cheapest.values()), dtype=int))
    routes = valid_routes(formulation, chosen)
    return routes if len(routes) == len(chosen) and formulation.allows(routes) else None


def rounded(master: RestrictedMaster) -> list[IndexedRoute]:
    """A partial plan: the heaviest routes that are mostly new, less the customers served already.

    They keep the limits of the blocks, but may break any rule of a route.
    """
    network, lp = master.formulation.network, master.solve()
    columns = lp.columns.take(np.argsort(-lp.values, kind="stable"))
    served: list[set[int]] = [set() for _ in network.days]
    routes: list[IndexedRoute] = []
    for index, route in enumerate(columns.routes()):
        day = network.classes[route.vehicle_class].day
        new = set(columns.customers[index]) - served[day]
        if len(new) < _MOSTLY * columns.customers.lengths[index]:
            continue
        more = [*routes, route._replace(visits=serving_once(network, route.visits, new))]
        if master.formulation.allows(more):
            routes = more
            served[day] |= new
    return routes


def valid_routes(
    formulation: Formulation, columns: Columns, budget: Budget | None = None
) -> list[IndexedRoute]:
    """The columns that are real routes, and do not just pass the pricer's relaxation."""
    network = formulation.network
    routes = []
    for index, route in enumerate((budget or Budget()).polling(columns.routes())):
        customers = columns.customers[index]
        vehicle = network.classes[route.vehicle_class]
        fits = vehicle.orders.demand[customers].sum() <= vehicle.route_capacity
        is_elementary = len(set(customers)) == len(customers)
        if is_elementary and fits and surcharge_of(network, route) < math.inf:
            routes.append(route)
    return routes


def without_cycles(network: Network, routes: list[IndexedRoute]) -> list[IndexedRoute]:
    """The routes that are feasible with only the first, or only the last, of repeated visits."""
    customers = range(network.first_station)
    shortened = dict.fromkeys(
        route._replace(visits=serving_once(network, route.visits[::way], customers)[::way])
        for route in routes
        for way in (1, -1)
    )
    return [route for route in shortened if math.isfinite(route_cost(network, route))]
