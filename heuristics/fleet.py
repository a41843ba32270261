"""The phases that take vehicles away, and then stations, one at a time."""

import math
from operator import methodcaller

from evrp_exact.heuristics.kernel import as_routes
from evrp_exact.heuristics.pace import Pace
from evrp_exact.heuristics.team import Team
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, decisions_of, fleet_of

_TEMPERATURE = 0.3
_FLEETS = 3  # among which the time for closing stations is shared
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


def reduce_stations(
    team: Team, pace: Pace, start: list[IndexedRoute], until: float
) -> list[IndexedRoute]:
    """Closes stations until that fails, and then goes on with one more vehicle while that pays."""
    network = team.network
    plan, fleet = start, sum(fleet_of(network, start))
    share = (until - pace.progress) / _FLEETS
    while pace.progress < until and (opened := _opening_cost(network, plan)):
        team.go_on_from(plan)
        team.each(methodcaller("shed_station", fleet, pace.budget))
        if (found := _complete(team, pace, min(until, pace.progress + share))) is not None:
            plan = found
            continue
        team.go_on_from(plan)
        settled = min(until, pace.progress + share / 4)
        while pace.progress < settled:
            team.step(pace, _TEMPERATURE)
        vehicle_cost = min(kind.fixed_cost for kind in network.vehicle_types)
        if network.fleet_first or fleet >= network.max_vehicles or vehicle_cost >= opened:
            break
        fleet += 1
        if fleet > sum(fleet_of(network, team.best)) + 1:
            break
    return team.best


def _opening_cost(network: Network, routes: list[IndexedRoute]) -> float:
    return float(network.opening_cost[list(decisions_of(network, routes))].sum())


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
