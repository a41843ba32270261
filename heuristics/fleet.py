"""The phase that takes vehicles away, one at a time."""

import math

from evrp_exact.heuristics.kernel import as_routes
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.team import Team
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute

_TEMPERATURE = 0.3
_PATIENCE = 0.5  # the share of a run that one missing customer is worth


def wants_small_fleet(network: Network) -> bool:
    if network.fleet_first:
        return True
    has_carrier = network.carrier_cost.min() < math.inf
    return not has_carrier and all(vehicle.fixed_cost > 0 for vehicle in network.vehicle_types)


def reduce_fleet(team: Team, pace: Pace, until: float) -> list[IndexedRoute]:
    """The plan with the fewest vehicles that is found before the run has come so far."""
    least = _min_by_load(team.network)
    smallest = team.best
    team.go_on_from(smallest)
    while team.searchers[0].fleet > least and pace.progress < until:
        team.each(lambda searcher: searcher.shrink_fleet(pace.budget))
        found = _complete(team, pace, until)
        if found is None:
            break
        smallest = found
        team.go_on_from(smallest)
    return smallest


def _complete(team: Team, pace: Pace, until: float) -> list[IndexedRoute] | None:
    started = pace.progress
    fewest = math.inf
    while True:
        leader = min(team.searchers, key=lambda searcher: searcher.missing)
        if leader.missing == 0:
            return as_routes(leader.current())
        fewest = min(fewest, leader.missing)
        # The more customers stay missing, the sooner the time is better spent on cost.
        if pace.progress >= min(until, started + _PATIENCE / fewest):
            return None
        team.step(pace, _TEMPERATURE, until_feasible=True)


def _min_by_load(network: Network) -> int:
    capacity = network.largest_route_capacity
    return max(1, *(routes_for(day.demand[day.customers].sum(), capacity) for day in network.days))
