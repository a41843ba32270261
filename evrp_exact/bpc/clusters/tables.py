"""For each vehicle class, the sets of customers that may fit a route, with bounds on their cost."""

import logging
import math
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.pricing.pricer import TooLarge
from evrp_exact.native._kernels import SetTable
from evrp_exact.network.arrays import DEPOT, Floats, Indices
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget

logger = logging.getLogger(__name__)

_SHARE_OF_MEMORY = 0.5
_MAX_BYTES = 3e9  # larger tables take too long to price with


class Resource(NamedTuple):
    """As in native/clusters/set_table.hpp."""

    arc: Floats
    opens: Floats
    closes: Floats
    service: Floats


class Tables:
    """All stages of a run share them. A turn that ends loses only the step in hand."""

    def __init__(self) -> None:
        self.customers: Indices = np.zeros(0, dtype=np.int32)  # as nodes, in the tables' order
        self.by_class: list[SetTable] = []
        self._may_fit = True

    def complete(self, network: Network, budget: Budget) -> None:
        """All grow together, so that little is wasted where they do not fit."""
        largest = max(len(orders.customers) for orders in network.days)
        is_sound = network.allows(SpeedUp.SET_TABLES)
        if not (self._may_fit and is_sound and largest <= SetTable.MAX_CUSTOMERS):
            raise TooLarge
        if not self.by_class:
            self.customers = order = _remote_first(network)
            present = (order[np.isin(order, v.orders.customers)] for v in network.classes)
            self.by_class = list(map(_table, network.classes, present))
        room = min(_MAX_BYTES, _SHARE_OF_MEMORY * budget.memory_bytes)
        while growing := [table for table in self.by_class if not table.is_complete]:
            for table in growing:
                if sum(other.bytes for other in self.by_class) > room:
                    self.by_class, self._may_fit = [], False
                    raise TooLarge
                table.grow(budget)
                budget.check()
        logger.debug("%.2fs tables of %s sets", budget.elapsed, list(map(len, self.by_class)))


def _remote_first(network: Network) -> Indices:
    """Those that decide the most of a cluster's cost come first, which prunes the soonest."""
    remoteness = np.zeros(network.first_station)
    for vehicle in network.classes:
        own = vehicle.orders.customers
        remoteness[own] += vehicle.time[DEPOT, own] + vehicle.time[own, DEPOT]
    customers = np.unique(np.concatenate([orders.customers for orders in network.days]))
    return np.asarray(customers[np.argsort(-remoteness[customers], kind="stable")], dtype=np.int32)


def _table(vehicle: VehicleClass, customers: Indices) -> SetTable:
    """Its costs are those of the arcs alone."""
    nodes, orders = np.append(customers, DEPOT), vehicle.orders
    zero, service = np.zeros(len(nodes)), orders.service[nodes]

    def closure(matrix: Floats) -> Floats:
        return np.ascontiguousarray(shortest_paths(matrix[np.ix_(nodes, nodes)]))

    time, closes = closure(vehicle.time), orders.closes[nodes]
    resources = [Resource(closure(vehicle.cost), zero, zero + math.inf, zero)]
    if np.isfinite(closes).any():
        resources.append(Resource(time, orders.opens[nodes], closes, service))
    if vehicle.max_duration < math.inf:
        resources.append(Resource(time, zero, zero + vehicle.max_duration, service))
    if vehicle.max_distance < math.inf:
        distance = closure(vehicle.distance)
        resources.append(Resource(distance, zero, zero + vehicle.max_distance, zero))
    return SetTable(resources, orders.demand[customers].tolist(), vehicle.capacity)
