"""A fleet size that no plan can undercut, from demand and windows alone."""

import math

import numpy as np

from evrp_exact.network.arrays import Flags, Floats
from evrp_exact.network.blocks import row_blocks
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network, Orders
from evrp_exact.runtime.budget import Budget

# The closure behind the clique bound takes cubic time.
_MOST_NODES_FOR_CLIQUES = 300
_CLIQUE_SEEDS = 20


def least_vehicles(network: Network, budget: Budget | None = None) -> int:
    """The larger of the load bound and a clique of customers that cannot share a route."""
    return max(least_routes(network, budget))


def least_routes(network: Network, budget: Budget | None = None) -> list[int]:
    """The same bound for each day."""
    small = network.num_nodes <= _MOST_NODES_FOR_CLIQUES
    time = shortest_paths(network.time) if small else np.broadcast_to(0.0, network.time.shape)
    capacity = network.largest_route_capacity
    bounds = []
    for orders in network.days:
        own = orders.customers[np.isinf(network.carrier_cost[orders.customers])]
        demand, closes = orders.demand[own], orders.closes[own]
        ready = _earliest_departures(orders, time[0])[own]
        between = time[np.ix_(own, own)] if small else time[: len(own), : len(own)]
        apart = np.empty(between.shape, dtype=bool)
        for rows in row_blocks(len(own), budget):
            cannot_precede = ready[rows, None] + between[rows] > closes
            cannot_follow = ready + between.T[rows] > closes[rows, None]
            too_heavy = demand[rows, None] + demand > capacity
            apart[rows] = (cannot_precede & cannot_follow) | too_heavy
        bounds.append(max(routes_for(demand.sum(), capacity), _greedy_clique(apart)))
    return bounds


def routes_for(demand: float, capacity: float) -> int:
    """Rounds up, but never because of noise in a sum."""
    return math.ceil(demand / capacity * (1 - 1e-12))


def _earliest_departures(orders: Orders, from_depot: Floats) -> Floats:
    arrival = orders.opens[0] + from_depot[: len(orders.opens)]
    return np.asarray(np.maximum(orders.opens, arrival) + orders.service)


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
