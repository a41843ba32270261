"""The network as the compiled search sees it.

Where a vehicle visits stations, moves are tried on a guide: a copy of its class whose model joins
prefixes and suffixes in constant time. The class itself costs each route that is kept, and as many
moves as native/placer.hpp allows.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import fmean, median_high
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from evrp_exact.native._kernels import Problem
from evrp_exact.network.arrays import Floats
from evrp_exact.network.chargers import Charger, Facility
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import station_shortcuts
from evrp_exact.network.route import IndexedRoute
from evrp_exact.network.rules import Rule
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget, OutOfBudget

# The fleet where the objective puts it first (else 0), and the cost. Less is better.
Rank = tuple[int, float]
NO_PLAN: Rank = (1 << 30, math.inf)

_NOISE = 1e-9
_TYPICAL_CHARGE = 0.25  # of the battery, at one stop
_TYPICAL_ROUTES = 3
_MAX_REGIONS = 32  # as their number can grow exponentially, and no move polls the clock
_TYPICAL_DELAY = 0.3  # as a share of the worst
_problems: WeakKeyDictionary[Network, Problem] = WeakKeyDictionary()


class _Views(NamedTuple):
    """Of one vehicle class. See native/problem.hpp."""

    original: VehicleClass
    exact: VehicleClass
    guide: VehicleClass
    shortcuts: VehicleClass
    route_capacity: float
    has_labels: bool


def problem_of(network: Network, budget: Budget | None = None) -> Problem:
    """Made once for each network. Only a large one takes long enough to run out of budget."""
    if network not in _problems:
        budget = budget or Budget()
        shortened, views = station_shortcuts(budget), []
        costs: dict[tuple[int, int], Floats] = {}
        # A vehicle is treated alike on all days, though only some may have shipments.
        has_shipments = Rule.SHIPMENTS in network.rules
        for vehicle in network.classes:
            # Where loads add up, the search minds the capacity itself and may exceed it at times.
            capacity = math.inf if has_shipments else vehicle.route_capacity
            adds_up = math.isfinite(capacity)
            exact = guide = replace(vehicle, capacity=math.inf) if adds_up else vehicle
            if exact.has_curves:
                exact = replace(exact, max_regions=_MAX_REGIONS)
            if exact.has_curves or (exact.visits_stations and not exact.kernel.has_resources_only):
                if (key := (vehicle.vehicle_type, vehicle.depot)) not in costs:
                    costs[key] = _estimated_costs(exact)
                guide = _guide(exact, costs[key])
            has_labels = bool(vehicle.rules - {Rule.CANDIDATES, Rule.SHIPMENTS})
            views.append(_Views(vehicle, exact, guide, shortened(guide), capacity, has_labels))
        instance = network.instance
        is_symmetric = all(instance.travel_of(kind).ids is None for kind in instance.vehicle_types)
        # Rounding breaks the triangle inequality by too little to matter without stations.
        is_metric = is_symmetric and all(v.is_metric or not v.stations for v in network.classes)
        problem = Problem.of(network, views, is_metric, is_symmetric, budget)
        if problem is None:
            raise OutOfBudget
        _problems[network] = problem
    return _problems[network]


def beats(rank: Rank, other: Rank) -> bool:
    return (rank[0], rank[1] + _NOISE) < other


def as_routes(rows: Iterable[tuple[int, Sequence[int], int | None]]) -> list[IndexedRoute]:
    return [IndexedRoute(number, tuple(visits), vehicle) for number, visits, vehicle in rows]


def _guide(vehicle: VehicleClass, cost: Floats) -> VehicleClass:
    """The class with one rate and additive costs, and with each field that has a default reset.

    Faster stations charge at that rate, and slower ones add the time that a whole battery loses.
    """
    rates = [
        station.chargers[0].time_per_energy for station in vehicle.stations if station.chargers
    ]
    rate = vehicle.time_per_energy if vehicle.has_curves else median_high(rates or [0.0])

    def at_one_rate(station: Facility) -> Facility:
        lost = max(0.0, station.chargers[0].time_per_energy - rate) * vehicle.battery_capacity
        return station._replace(chargers=(Charger(rate, 0.0),), stop_time=station.stop_time + lost)

    stations = tuple(at_one_rate(s) if s.chargers else s for s in vehicle.stations)
    energy = np.maximum(vehicle.energy, 0.0) if vehicle.has_slopes else vehicle.energy
    return replace(vehicle.with_defaults(), cost=cost, energy=energy, stations=stations)


def _estimated_costs(vehicle: VehicleClass) -> Floats:
    """An arc pays for its energy at a mean price, a typical load, and a typical stop."""
    time_cost, stations = vehicle.time_cost, vehicle.stations
    prices = {
        number: min(c.premium + time_cost * c.time_per_energy for c in station.chargers)
        for number, station in enumerate(stations)
        if station.chargers
    }
    every = [vehicle.depot_premium, *prices.values()]
    stops = np.array([time_cost * (s.stop_time + (s.reload_time or 0.0)) for s in stations])
    for number, price in prices.items():
        stops[number] += (price - min(every)) * _TYPICAL_CHARGE * vehicle.battery_capacity
    cost = vehicle.cost + np.append(np.zeros(vehicle.visits.first_station), stops)
    half_load = min(vehicle.capacity, vehicle.orders.demand.sum() / _TYPICAL_ROUTES) / 2
    for price, matrix in (
        (fmean(every), np.maximum(vehicle.energy, 0.0)),
        (vehicle.load_cost * half_load, vehicle.distance),
    ):
        cost = cost + price * matrix if price else cost
    if vehicle.traffic:
        exists = np.isfinite(vehicle.time)
        delay = np.subtract(
            vehicle.traffic.slowest, vehicle.time, out=np.zeros_like(cost), where=exists
        )
        cost = cost + (time_cost + vehicle.driving_cost) * _TYPICAL_DELAY * delay
    return cost
