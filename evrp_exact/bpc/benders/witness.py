"""Solutions of a day's LP, which show where no cut is to be had. They prove nothing."""

from collections.abc import Sequence

import numpy as np

from evrp_exact.bpc.benders.master import Design, Stations
from evrp_exact.native import _kernels
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, customers_of, decisions_of, route_cost
from evrp_exact.runtime.budget import Budget

_NOISE = 1e-6  # in a sum of shares


class Witness:
    """Routes of a network with one class, each with its share. The carrier takes the rest.

    The routes keep their orders of customers, and take the best stations of each design.
    `shortfall` is how many orders they leave unserved.
    """

    def __init__(
        self,
        network: Network,
        routes: Sequence[IndexedRoute],
        shares: Sequence[float],
        shortfall: float = 0.0,
    ) -> None:
        self.shortfall = shortfall
        self._network = network
        self._vehicles, self._weight = sum(shares) - _NOISE, network.classes[0].weight
        orders = [customers_of(network, route) for route in routes]
        self._carrier = _outsourcing(network, orders, shares)
        self._kernel = _kernels.Witness(network.classes[0].kernel, orders, shares, self._weight)
        # The kernel's heuristic can miss the stations that the routes came with.
        self._stations = decisions_of(network, routes)
        costs = [route_cost(network, route) for route in routes]
        self._cost = self._carrier + self._weight * float(np.dot(shares, costs))

    def beats(self, level: float, design: Design) -> bool:
        """Whether it costs less under the design. If the level is infinite: whether it works."""
        if self._vehicles > design.vehicles:
            return False
        if self._stations <= design.stations and self._cost < level:
            return True
        return self._kernel.beats(level - self._carrier, self._network.usable(design.stations))

    def harmless(
        self, level: float, opened: Stations, others: Stations, damage: float, budget: Budget
    ) -> Stations:
        """Many of the others, but not all, that can open without its beating the level.

        Of the routes that fail with the opened stations, the share `damage` is to fail still.
        """
        usable, left = self._network.usable(opened), level - self._carrier
        found = Stations(self._kernel.harmless(left, usable, sorted(others), damage, budget))
        budget.check()
        if self._cost < level and self._stations <= opened | found:
            found -= set(sorted(self._stations - opened)[:1])
        return found if found < others else Stations()


def _outsourcing(network: Network, orders: list[list[int]], shares: Sequence[float]) -> float:
    """What the carrier asks for the part of each order that these leave."""
    (day,), left = network.days, np.ones(network.first_station)
    for customers, share in zip(orders, shares, strict=True):
        np.subtract.at(left, customers, share)
    prices, left = network.carrier_cost[day.customers], left[day.customers]
    is_paid = np.isfinite(prices) & (left > _NOISE)
    return day.weight * float(prices[is_paid] @ left[is_paid])
