"""A short search with the fleet and the stations given, for the days of a decomposition."""

import math
from collections.abc import Set
from dataclasses import replace

from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.search import Search
from evrp_exact.network.network import Fleet, Network
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import Budget


def plan_for(
    network: Network, vehicles: int, stations: Set[int], budget: Budget, enough: float, seed: int
) -> list[IndexedRoute] | None:
    """The network has one vehicle type. A plan that runs for less than `enough` ends the search."""
    is_closed = ~network.usable(stations)
    fixed = replace(
        network,
        vehicle_types=(Fleet(vehicles, 0.0),),
        max_vehicles=vehicles,
        is_decision=is_closed,
        opening_cost=0 * network.opening_cost,
        max_open=0,
        sites=(),
    )
    plans: list[list[IndexedRoute]] = []
    size, share = network.num_orders, budget.within(math.inf)

    def on_plan(routes: list[IndexedRoute]) -> None:
        plans.append(routes)
        if problem.rank(routes)[1] < enough:
            share.end()

    problem = problem_of(fixed)
    Search(fixed, seed).run(share, on_plan, 20 * size + 2 * size**2)
    return plans[-1] if plans else None
