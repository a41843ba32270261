"""The network as the compiled search sees it.

The search knows one charging rate and a cost by distance. With unequal rates it assumes the slowest
that a station's best charger has, so its routes are feasible. With energy prices or a cost on time,
distance stands in for the cost; whole plans are still ranked by their exact cost.
"""

import math
from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from evrp_exact.heuristics._alns import Problem
from evrp_exact.network.network import Network, Vehicle
from evrp_exact.network.route_cost import route_cost
from evrp_exact.network.trip import Trip
from evrp_exact.runtime.budget import Budget, OutOfBudget

# The fleet where the objective puts it first (else 0), and the cost. Less is better.
Rank = tuple[int, float]
NO_PLAN: Rank = (1 << 30, math.inf)

_NOISE = 1e-9
_problems: WeakKeyDictionary[Network, Problem] = WeakKeyDictionary()


def problem_of(network: Network, budget: Budget | None = None) -> Problem:
    """Made once for each network. Only a large one takes long enough to run out of budget."""
    if network not in _problems:
        travel = network.instance.travel
        # Rounding breaks the triangle inequality by too little to matter, but for station
        # placement, which is exact.
        is_metric = travel.ids is None and (travel.rounding == "none" or network.num_stations == 0)
        costs = [_cost_per_distance(network, vehicle) for vehicle in network.vehicles]
        rate = max(fastest_rates(network), default=0.0)
        budget, is_symmetric = budget or Budget(), travel.ids is None
        problem = Problem.of(
            network, is_metric, is_symmetric, rate, costs, budget.remaining, budget.flag
        )
        if problem is None:
            raise OutOfBudget
        _problems[network] = problem
    return _problems[network]


def fastest_rates(network: Network) -> set[float]:
    """The time per energy of each station's fastest charger."""
    return {chargers[0].time_per_energy for chargers in network.chargers if chargers}


def trip_cost(network: Network, trip: Trip) -> float:
    """The exact cost of a feasible trip, with the day's weight and without the fixed cost."""
    weight = network.days[trip.day].weight
    if network.has_surcharges:
        return weight * route_cost(network, trip)
    distance = problem_of(network).length(trip.visits)
    return weight * network.vehicles[trip.vehicle].distance_cost * distance


def rank_of(network: Network, trips: Sequence[Trip]) -> Rank:
    """By the exact cost."""
    problem = problem_of(network)
    fleet, cost = problem.rank(trips)
    if network.has_surcharges:
        rates = [_cost_per_distance(network, vehicle) for vehicle in network.vehicles]
        for trip in trips:
            stand_in = (
                network.days[trip.day].weight * rates[trip.vehicle] * problem.length(trip.visits)
            )
            cost += trip_cost(network, trip) - stand_in
    return fleet, cost


def beats(rank: Rank, other: Rank) -> bool:
    return (rank[0], rank[1] + _NOISE) < other


def as_trips(rows: Iterable[tuple[int, int, Sequence[int]]]) -> list[Trip]:
    return [Trip(day, vehicle, tuple(visits)) for day, vehicle, visits in rows]


def _cost_per_distance(network: Network, vehicle: Vehicle) -> float:
    if not network.has_surcharges:
        return vehicle.distance_cost
    arcs = np.isfinite(network.distance[0])
    pace = network.time[0, arcs].sum() / max(network.distance[0, arcs].sum(), _NOISE)
    premiums = [network.depot_premium, *(r.premium for rates in network.chargers for r in rates)]
    energy_cost = sum(premiums) / len(premiums) * vehicle.consumption
    return float(vehicle.distance_cost + energy_cost + network.time_cost * pace)
