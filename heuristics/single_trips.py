"""The plan that takes no search: a vehicle for each order."""

from collections import Counter

import numpy as np

from evrp_exact.network.arrays import Flags
from evrp_exact.network.network import Network, Orders, Vehicle
from evrp_exact.network.trip import Trip


def single_trips(network: Network) -> list[Trip] | None:
    """Trips straight there and back, for the orders that no carrier takes, if that is a plan."""
    trips, fleet = [], Counter[int]()
    for day, orders in enumerate(network.days):
        left = orders.customers[np.isinf(network.carrier_cost[orders.customers])]
        for kind, vehicle in enumerate(network.vehicles):
            served = left[_is_direct(network, orders, vehicle)[left]][: vehicle.count]
            trips += [Trip(day, kind, (customer,)) for customer in served.tolist()]
            fleet[kind] = max(fleet[kind], len(served))
            left = np.setdiff1d(left, served)
        if len(left):
            return None
    return trips if fleet.total() <= network.max_vehicles else None


def _is_direct(network: Network, orders: Orders, vehicle: Vehicle) -> Flags:
    """By customer, whether the vehicle can serve it alone without a station."""
    ends = slice(network.first_station)
    length = network.distance[0, ends] + network.distance[ends, 0]
    exists = np.isfinite(length)
    start = np.maximum(orders.opens, orders.opens[0] + network.time[0, ends])
    back = start + orders.service + network.time[ends, 0]
    energy = vehicle.consumption * np.where(exists, length, 0.0)
    return np.asarray(
        exists
        & (start <= orders.closes)
        & (back <= orders.closes[0])
        & (orders.demand <= vehicle.capacity)
        & (energy <= vehicle.initial_charge)
    )
