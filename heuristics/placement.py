"""The best stations for given sequences of customers."""

import math
from collections.abc import Sequence

from evrp_exact.heuristics.kernel import fastest_rates, problem_of
from evrp_exact.network.arrays import Flags
from evrp_exact.network.network import Network
from evrp_exact.network.trip import Trip, node_of, stations_of
from evrp_exact.problem import UnsupportedError
from evrp_exact.runtime.budget import Budget


def place_stations(
    network: Network,
    day: int,
    vehicle: int,
    customers: Sequence[int],
    usable: Flags,
    budget: Budget | None = None,
) -> Trip | None:
    """The shortest feasible trip that serves the customers in this order, if there is one.

    It may charge at the stations that `usable` marks, any number of times and in a row.
    """
    if network.vehicles[vehicle].has_battery and len(fastest_rates(network)) > 1:
        raise UnsupportedError(
            "stations cannot be placed exactly where their charging rates differ"
        )
    budget = budget or Budget()
    trip = _place(network, day, vehicle, customers, usable, math.inf, budget)
    if trip is None:
        budget.check()  # a search that was cut short has ruled nothing out
    return trip


def with_best_stations(network: Network, trips: Sequence[Trip], budget: Budget) -> list[Trip]:
    """The same plan with each trip as short as the stations that it opens allow."""
    usable = ~network.is_decision
    for trip in trips:
        usable[list(stations_of(network, trip))] = True
    return [_shortened(network, trip, usable, budget) for trip in trips]


def customers_of(network: Network, trip: Trip) -> list[int]:
    nodes = (node_of(network, visit) for visit in trip.visits)
    return [node for node in nodes if node < network.first_station]


def _shortened(network: Network, trip: Trip, usable: Flags, budget: Budget) -> Trip:
    if budget.expired or not (network.vehicles[trip.vehicle].has_battery or network.has_reloads):
        return trip
    bound = problem_of(network).length(trip.visits) * (1 - 1e-9)
    customers = customers_of(network, trip)
    return _place(network, trip.day, trip.vehicle, customers, usable, bound, budget) or trip


def _place(
    network: Network,
    day: int,
    vehicle: int,
    customers: Sequence[int],
    usable: Flags,
    bound: float,
    budget: Budget,
) -> Trip | None:
    visits = problem_of(network, budget).place_stations(
        day, vehicle, customers, usable.tolist(), bound, budget.remaining, budget.flag
    )
    return None if visits is None else Trip(day, vehicle, tuple(visits))
