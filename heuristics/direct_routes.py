"""The plan that takes no search: a vehicle for each order or shipment."""

import math
from itertools import pairwise

import numpy as np

from evrp_exact.heuristics.consistent_problem import days_of_requests
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, fit_depots, fleet_of, route_cost


def num_trips(network: Network) -> int:
    """The orders of all days, with the two ends of a shipment as one."""
    return network.num_orders - sum(len(day.pickups) for day in network.days)


def direct_routes(network: Network) -> list[IndexedRoute] | None:
    """Routes straight there and back, for the orders that no carrier takes, if that is a plan."""
    routes = _own_vehicles(network) if network.is_consistent else _day_by_day(network)
    if routes is None or sum(fleet_of(network, routes)) > network.max_vehicles:
        return None
    return routes if fit_depots(network, routes) else None


def _day_by_day(network: Network) -> list[IndexedRoute] | None:
    routes: list[IndexedRoute] = []
    for day, orders in enumerate(network.days):
        required = orders.customers[np.isinf(network.carrier_cost[orders.customers])].tolist()
        left: list[tuple[int, ...]] = [(c,) for c in required if orders.partner[c] == NONE]
        left += [(c, int(orders.partner[c])) for c in orders.pickups.tolist()]
        spare = [kind.count for kind in network.vehicle_types]
        for number in network.classes_of(day):
            kind = network.classes[number].vehicle_type
            own = (IndexedRoute(number, visits) for visits in left)
            feasible = [route for route in own if route_cost(network, route) < math.inf]
            taken = feasible[: spare[kind]]
            spare[kind] -= len(taken)
            routes += taken
            left = sorted(set(left).difference(route.visits for route in taken))
        if left:
            return None
    return routes


def _own_vehicles(network: Network) -> list[IndexedRoute] | None:
    """Each customer or shipment keeps one on all its days."""
    routes: list[IndexedRoute] = []
    spare = [kind.count for kind in network.vehicle_types]
    for vehicle, (visits, days) in enumerate(days_of_requests(network).items()):
        for numbers in zip(*map(network.classes_of, days), strict=True):
            own = [IndexedRoute(number, visits, vehicle) for number in numbers]
            kind = network.classes[numbers[0]].vehicle_type
            is_feasible = spare[kind] and all(route_cost(network, r) < math.inf for r in own)
            if is_feasible and _keep_spread(network, own):
                spare[kind] -= 1
                routes += own
                break
        else:
            return None
    return routes


def _keep_spread(network: Network, routes: list[IndexedRoute]) -> bool:
    """Given that all have the same visits."""
    starts = np.zeros((len(routes), len(routes[0].visits)))
    for own, route in zip(starts, routes, strict=True):
        vehicle = network.classes[route.vehicle_class]
        orders, time = vehicle.orders, vehicle.orders.opens[DEPOT]
        for index, (last, node) in enumerate(pairwise((DEPOT, *route.visits))):
            arrival = time + orders.service[last] + vehicle.time[last, node]
            own[index] = time = max(arrival, orders.opens[node])
    return bool(np.ptp(starts, axis=0).max() <= network.arrival_spread)
