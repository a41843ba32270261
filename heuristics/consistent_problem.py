"""A network with consistency as its compiled search sees it. See native/consistent/problem.hpp."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evrp_exact.native._kernels import ConsistentProblem
from evrp_exact.network.arrays import DEPOT, NONE, Floats
from evrp_exact.network.network import Network
from evrp_exact.network.rules import Rule
from evrp_exact.network.vehicle_class import VehicleClass

_NEIGHBOURS = 100
_NEAR = 5  # the neighbour that a usual leg leads to


class _Request(NamedTuple):
    ends: tuple[int, ...]
    days: list[int]
    size: float
    neighbours: list[int]


def days_of_requests(network: Network) -> dict[tuple[int, ...], list[int]]:
    """The days of each customer, or of the pickup and delivery of a shipment."""
    days: dict[tuple[int, ...], list[int]] = {}
    for day, orders in enumerate(network.days):
        for customer in orders.customers.tolist():
            if (partner := int(orders.partner[customer])) == NONE:
                days.setdefault((customer,), []).append(day)
            elif orders.is_pickup[customer]:
                days.setdefault((customer, partner), []).append(day)
    return days


def consistent_problem(network: Network) -> ConsistentProblem:
    days, vehicle = days_of_requests(network), network.classes[0]
    nodes = np.array([ends[0] for ends in days])
    neighbours = np.array([_nearest(vehicle.distance, nodes, k) for k in range(len(nodes))])
    loads = np.array([day.demand + np.maximum(day.amount, 0) for day in network.days])
    sizes = loads.sum(axis=0)
    requests = [
        _Request(ends, own, sum(sizes[end] for end in ends), near)
        for (ends, own), near in zip(days.items(), neighbours.tolist(), strict=True)
    ]
    near = nodes[neighbours[:, min(_NEAR, len(nodes) - 1)]]
    legs = vehicle.time[nodes, near] + np.max([day.service for day in network.days], axis=0)[nodes]
    is_plain = [_is_plain(each) for each in network.classes]
    return ConsistentProblem(network, is_plain, requests, _usual(loads), _usual(legs))


def _nearest(distance: Floats, nodes: NDArray[np.intp], index: int) -> NDArray[np.intp]:
    """Indices of `nodes`, the given one first."""
    apart = np.minimum(distance[nodes[index], nodes], distance[nodes, nodes[index]])
    apart[index] = -1
    most = min(_NEIGHBOURS, len(nodes))
    near = np.flatnonzero(apart <= np.partition(apart, most - 1)[most - 1])
    return near[np.argsort(apart[near], kind="stable")[:most]]


def _is_plain(vehicle: VehicleClass) -> bool:
    """Whether arcs, service, windows and the load tell all about a route."""
    never_waits = vehicle.last_change <= vehicle.orders.opens[DEPOT]
    timed = {Rule.TIME_COST, Rule.TOTAL_TIME} if never_waits else set()
    return vehicle.rules <= {Rule.CANDIDATES, Rule.SHIPMENTS, *timed}


def _usual(values: Floats) -> float:
    values = values[(values > 0) & np.isfinite(values)]
    return float(np.median(values)) if len(values) else 1.0
