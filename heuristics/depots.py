"""The phase that chooses the depots to open: each promising choice gets the same short search."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from operator import methodcaller

import numpy as np

from evrp_exact.heuristics.direct_routes import num_trips
from evrp_exact.heuristics.kernel import NO_PLAN, Rank, as_routes, problem_of
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.team import Team
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, depots_of

Choice = frozenset[int]  # of the depots that cost something to open

_TEMPERATURES = 0.6, 0.3, 0.15, 0.06
_ITERATIONS_PER_ORDER = 12  # at each temperature
_FINALISTS, _FINAL_LENGTH, _FINAL_SHARE = 4, 5, 0.4


def choose_depots(team: Team, pace: Pace, until: float) -> None:
    network = team.network
    candidates = Choice(k for k, depot in enumerate(network.depots) if depot.opening_cost)
    estimate = _estimator(network, candidates, len(team.best))
    iterations = _ITERATIONS_PER_ORDER * num_trips(network)
    tried: dict[Choice, tuple[Rank, list[IndexedRoute]]] = {}
    leader = candidates & depots_of(network, team.best)
    while estimate(better := min(_around(leader, candidates), key=estimate)) < estimate(leader):
        leader = better
    start, finals = team.best, until - _FINAL_SHARE * (until - pace.progress)
    while pace.progress < finals:
        untried = (c for c in _around(leader, candidates) if c not in tried)
        choice = min(untried, key=estimate, default=None)
        if choice is None or estimate(choice) == math.inf:
            break
        tried[choice] = _trial(team, pace, start, choice, candidates, iterations)
        leader = min(tried, key=tried.__getitem__)
        start = tried[leader][1]
    # A single choice has nothing to be compared with.
    for choice in sorted(tried, key=tried.__getitem__)[: _FINALISTS if len(tried) > 1 else 0]:
        if pace.progress < until:
            _trial(team, pace, tried[choice][1], choice, candidates, _FINAL_LENGTH * iterations)


def _around(choice: Choice, candidates: Choice) -> Iterator[Choice]:
    """Itself, and the same with one depot closed, opened or moved."""
    for kept in (choice, *(choice - {depot} for depot in sorted(choice))):
        yield kept
        yield from (kept | {depot} for depot in sorted(candidates - choice))


def _trial(
    team: Team,
    pace: Pace,
    start: list[IndexedRoute],
    choice: Choice,
    candidates: Choice,
    iterations: int,
) -> tuple[Rank, list[IndexedRoute]]:
    """The plan that the search ends with, or else its start."""
    is_open = [k in choice or k not in candidates for k in range(len(team.network.depots))]
    team.go_on_from(start)
    team.each(methodcaller("use_depots", is_open, pace.budget))
    team.iterate(pace, iterations, _TEMPERATURES[0], until_feasible=True)
    for temperature in _TEMPERATURES:
        team.iterate(pace, iterations, temperature)
    team.iterate(pace, iterations, _TEMPERATURES[-1], until_feasible=True)
    plans = (as_routes(searcher.current()) for searcher in team.searchers if searcher.is_feasible)
    ranked = ((problem_of(team.network).rank(plan), plan) for plan in plans)
    return min(ranked, default=(NO_PLAN, start))


def _estimator(network: Network, candidates: Choice, routes: int) -> Callable[[Choice], float]:
    """The opening costs, and each order's share of a trip from the nearest depot and back.

    It is infinite where the depots are too small, or out of an order's reach.
    """
    size = network.first_station
    trips = np.full((len(network.depots), size), math.inf)
    for vehicle in (network.classes[k] for k in network.classes_of(0)):
        trip = vehicle.cost[DEPOT, :size] + vehicle.cost[:size, DEPOT]
        # Where an arc is missing, a route may still get there through other customers.
        trip[np.isinf(trip)] = trip[np.isfinite(trip)].max()
        trips[vehicle.depot] = np.minimum(trips[vehicle.depot], trip)
    shares = np.zeros(size)
    for day in network.days:
        shares[day.customers] += day.weight * routes / max(1, network.num_orders)
    demand = network.max_own_demand
    has_share = shares > 0

    @cache
    def estimate(choice: Choice) -> float:
        opened = [k for k in range(len(network.depots)) if k in choice or k not in candidates]
        if sum(network.depots[k].capacity for k in opened) < demand:
            return math.inf
        driving = np.minimum(
            shares[has_share] * trips[opened].min(axis=0, initial=math.inf)[has_share],
            network.carrier_cost[has_share],
        )
        return float(sum(network.depots[k].opening_cost for k in opened) + driving.sum())

    return estimate
