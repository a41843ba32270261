"""Tightens a relaxed subproblem where the master's solution exploits the relaxation."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.pricing.subproblem import Arcs
from evrp_exact.native import _kernels
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, route_cost, serving_once

_LARGEST_NG_SET = min(20, _kernels.LARGEST_NG_SET)
_TOLERATED_OVERLOAD = 0.3  # as a share of the routes


def with_load(subproblem: Arcs, lp: LpSolution, *, strictly: bool) -> Arcs:
    """Starts to track load once overloaded routes matter. A few are left to the capacity cuts."""
    pricer = subproblem.pricer
    values = lp.values_in([pricer.number])
    overloaded = values[
        lp.columns.customers.sums(pricer.orders.demand) > pricer.vehicle.route_capacity
    ]
    is_tolerable = overloaded.sum() <= _TOLERATED_OVERLOAD * values.sum() and not strictly
    if subproblem.tracks_load or not overloaded.any() or is_tolerable:
        return subproblem
    return replace(subproblem, tracks_load=True)


def without_cycles(network: Network, routes: list[IndexedRoute]) -> list[IndexedRoute]:
    """Those that are feasible with only the first, or only the last, of repeated visits."""
    customers = range(network.first_station)
    shortened = dict.fromkeys(
        route._replace(visits=serving_once(network, route.visits[::way], customers)[::way])
        for route in routes
        for way in (1, -1)
    )
    return [route for route in shortened if math.isfinite(route_cost(network, route))]


def with_larger_ng_sets(subproblem: Arcs, lp: LpSolution) -> Arcs:
    """Forbids the cycles of the routes in use, the short and heavy ones first."""
    weights: dict[tuple[int, tuple[int, ...]], float] = defaultdict(float)
    for index in np.flatnonzero(lp.columns.graph == subproblem.pricer.number).tolist():
        route = lp.columns.customers[index]
        last_seen: dict[int, int] = {}
        for position, customer in enumerate(route):
            if customer in last_seen:
                between = tuple(sorted(set(route[last_seen[customer] + 1 : position])))
                weights[customer, between] += lp.values[index] / len(between) ** 2
            last_seen[customer] = position
    remembers = subproblem.remembers.copy()
    sizes = remembers.sum(axis=1)
    for customer, between in sorted(weights, key=weights.__getitem__, reverse=True):
        forgetful = [other for other in between if not remembers[other, customer]]
        if (sizes[forgetful] < _LARGEST_NG_SET).all():
            remembers[forgetful, customer] = True
            sizes[forgetful] += 1
    if (remembers == subproblem.remembers).all():
        return subproblem
    return subproblem.remembering(remembers)
