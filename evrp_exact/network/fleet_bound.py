"""A fleet size that no plan can undercut, from demand and windows alone."""

import math
from functools import reduce

import numpy as np

from evrp_exact.network.arrays import DEPOT, Flags, Indices
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.matrices import row_blocks
from evrp_exact.network.network import Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget

# The closure behind the clique bound takes cubic time.
_MAX_NODES_FOR_CLIQUES = 300
_CLIQUE_SEEDS = 20


def min_vehicles(network: Network, budget: Budget | None = None) -> int:
    """The larger of the load bound and a clique of customers that cannot share a route."""
    return max(min_routes(network, budget))


def min_routes(network: Network, budget: Budget | None = None) -> list[int]:
    """The same bound for each day."""
    bounds = []
    for day, orders in enumerate(network.days):
        own = orders.customers[np.isinf(network.carrier_cost[orders.customers])]
        classes = (network.classes[number] for number in network.classes_of(day))
        # Of the classes with the same times and hours, the largest can serve any pair that one can.
        by_capacity = sorted(classes, key=lambda v: v.route_capacity)
        largest = {(id(v.time), id(v.orders)): v for v in by_capacity}
        apart = reduce(np.logical_and, (_apart(v, own, budget) for v in largest.values()))
        by_load = routes_for(orders.demand[own].sum(), network.largest_route_capacity)
        bounds.append(max(by_load, _greedy_clique(apart)))
    return bounds


def _apart(vehicle: VehicleClass, customers: Indices, budget: Budget | None) -> Flags:
    """The pairs of these customers that no route of the class serves both of."""
    orders, size = vehicle.orders, len(customers)
    arrival, between = np.zeros(size), np.broadcast_to(0.0, (size, size))
    if len(vehicle.time) <= _MAX_NODES_FOR_CLIQUES and vehicle.allows(SpeedUp.WINDOW_FILTERS):
        time = vehicle.time if vehicle.is_metric else shortest_paths(vehicle.time)
        arrival, between = time[DEPOT, customers], time[np.ix_(customers, customers)]
    starts = np.maximum(orders.opens[customers], orders.opens[DEPOT] + arrival)
    ready, closes = starts + orders.service[customers], orders.closes[customers]
    demand, apart = orders.demand[customers], np.empty((size, size), dtype=bool)
    for rows in row_blocks(size, budget):
        cannot_precede = ready[rows, None] + between[rows] > closes
        cannot_follow = ready + between.T[rows] > closes[rows, None]
        too_heavy = demand[rows, None] + demand > vehicle.route_capacity
        apart[rows] = (cannot_precede & cannot_follow) | too_heavy
    return apart


def routes_for(demand: float, capacity: float) -> int:
    """Rounds up, but never because of noise in a sum."""
    return math.ceil(demand / capacity * (1 - 1e-12))


def _greedy_clique(adjacent: Flags) -> int:
    np.fill_diagonal(adjacent, False)
    degree = adjacent.sum(axis=1)
    largest = 0
    for seed in np.argsort(-degree)[:_CLIQUE_SEEDS]:
        size, common = 1, adjacent[seed].copy()
        while common.any():
            common &= adjacent[np.argmax(np.where(common, degree, -1))]
            size += 1
        largest = max(largest, size)
    return largest
