"""The network as the compiled search sees it.

Moves are tried on a guide: a copy of the vehicle class whose model joins prefixes and suffixes in
constant time. Each route that a move leaves behind is then costed by the class itself.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from evrp_exact.native._kernels import Problem
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import station_shortcuts
from evrp_exact.network.route import IndexedRoute
from evrp_exact.network.vehicle_class import Charger, VehicleClass
from evrp_exact.runtime.budget import Budget, OutOfBudget

# The fleet where the objective puts it first (else 0), and the cost. Less is better.
Rank = tuple[int, float]
NO_PLAN: Rank = (1 << 30, math.inf)

_NOISE = 1e-9
_problems: WeakKeyDictionary[Network, Problem] = WeakKeyDictionary()


def problem_of(network: Network, budget: Budget | None = None) -> Problem:
    """Made once for each network. Only a large one takes long enough to run out of budget."""
    if network not in _problems:
        budget = budget or Budget()
        shortened, views = station_shortcuts(budget), []
        for vehicle in network.classes:
            exact = vehicle if vehicle.has_reloads else replace(vehicle, capacity=math.inf)
            guide = _guide(exact) if exact.needs_frontier else exact
            views.append((exact, guide, shortened(guide)))
        is_symmetric = network.instance.travel.ids is None
        # Rounding breaks the triangle inequality by too little to matter without stations.
        is_metric = is_symmetric and all(v.is_metric or not v.stations for v in network.classes)
        problem = Problem.of(network, views, is_metric, is_symmetric, budget.remaining, budget.flag)
        if problem is None:
            raise OutOfBudget
        _problems[network] = problem
    return _problems[network]


def beats(rank: Rank, other: Rank) -> bool:
    return (rank[0], rank[1] + _NOISE) < other


def as_routes(rows: Iterable[tuple[int, Sequence[int]]]) -> list[IndexedRoute]:
    return [IndexedRoute(vehicle_class, tuple(visits)) for vehicle_class, visits in rows]


def _guide(vehicle: VehicleClass) -> VehicleClass:
    """It charges everywhere as slowly as at the slowest station, so its routes are feasible."""
    offers = [station.chargers for station in vehicle.stations if station.chargers]
    slowest = (Charger(max((chargers[0].time_per_energy for chargers in offers), default=0), 0.0),)
    premium = np.mean(
        [vehicle.depot_premium, *(c.premium for chargers in offers for c in chargers)]
    )
    cost = vehicle.cost
    for price, matrix in ((premium, vehicle.energy), (vehicle.time_cost, vehicle.time)):
        cost = cost + price * matrix if price else cost
    stations = (s._replace(chargers=slowest) if s.chargers else s for s in vehicle.stations)
    return replace(vehicle, cost=cost, stations=tuple(stations), depot_premium=0.0, time_cost=0.0)
