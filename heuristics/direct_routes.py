"""The plan that takes no search: a vehicle for each order or shipment."""

import math

import numpy as np

from evrp_exact.network.arrays import NONE
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, fit_depots, fleet_of, route_cost


def num_trips(network: Network) -> int:
    """The orders of all days, with the two ends of a shipment as one."""
    return network.num_orders - sum(len(day.pickups) for day in network.days)


def direct_routes(network: Network) -> list[IndexedRoute] | None:
    """Routes straight there and back, for the orders that no carrier takes, if that is a plan."""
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
    fits = sum(fleet_of(network, routes)) <= network.max_vehicles and fit_depots(network, routes)
    return routes if fits else None
