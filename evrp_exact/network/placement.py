"""The best stations for given orders of customers."""

import math
from collections.abc import Sequence
from contextlib import suppress

from evrp_exact.network.arrays import Flags
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, customers_of, decisions_of
from evrp_exact.runtime.budget import Budget, OutOfBudget

_NOISE = 1e-9


def place_stations(
    network: Network,
    vehicle_class: int,
    customers: Sequence[int],
    usable: Flags,
    budget: Budget | None = None,
    below: float = math.inf,
) -> IndexedRoute | None:
    """The cheapest route that serves the customers in this order, if one costs less than `below`.

    It may stop at the stations that `usable` marks, any number of times and in a row. A choice of
    roads is only relaxed, and the user's rule is left out.
    """
    budget, kernel = budget or Budget(), network.classes[vehicle_class].kernel
    visits = kernel.place_stations(customers, usable, below, budget)
    if visits is None:
        budget.check()  # a search that was cut short has ruled nothing out
        return None
    return IndexedRoute(vehicle_class, tuple(visits))


def with_best_stations(
    network: Network, routes: Sequence[IndexedRoute], budget: Budget
) -> list[IndexedRoute]:
    """The same plan with each route as cheap as the stations that it opens, and the time, allow."""
    best = list(routes)
    usable = network.usable(decisions_of(network, routes))
    with suppress(OutOfBudget):
        for index, route in enumerate(routes):
            if (vehicle := network.classes[route.vehicle_class]).visits_stations:
                order, cost = customers_of(network, route), vehicle.kernel.route_cost(route.visits)
                below = cost * (1 - _NOISE)
                found = place_stations(network, route.vehicle_class, order, usable, budget, below)
                best[index] = found or route
    return best
