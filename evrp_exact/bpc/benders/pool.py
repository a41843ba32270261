"""The routes that a day's searches hand on to each other."""

import math
from collections.abc import Iterable

import numpy as np

from evrp_exact.network.arrays import NONE, Flags
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, route_cost


class Pool:
    """Keeps the latest routes of a network with one class."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._visits: list[tuple[int, ...]] = []

    def add(self, routes: Iterable[IndexedRoute]) -> None:
        """The best come first."""
        latest = [*(route.visits for route in routes), *self._visits]
        self._visits = list(dict.fromkeys(latest))[: self._size]

    def routes(self, network: Network, usable: Flags) -> list[IndexedRoute]:
        """Those that are feasible without the other stations, and leave them out."""
        table, stays = network.visits, np.append(usable, True)
        instead = np.where(stays[table.station], range(len(table.node)), table.customer).tolist()
        shortened = (tuple(instead[v] for v in old if instead[v] != NONE) for old in self._visits)
        routes = (IndexedRoute(0, visits) for visits in dict.fromkeys(shortened))
        return [route for route in routes if math.isfinite(route_cost(network, route))]
