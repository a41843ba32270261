"""Depots: their capacities, and a binary variable for each that costs something to open.

cuts/depots.py ties single orders to those variables.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from evrp_exact.bpc.master.blocks.block import MasterBlock, Priority
from evrp_exact.bpc.master.rows import Flow, Load, Row
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.fixed_costs import FixedCosts, Item
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, fit_depots

_NOISE = 1e-12  # in a sum of demands


class Depots(MasterBlock):
    def __init__(
        self, network: Network, index: Mapping[Item, int], costs: FixedCosts, spare: float
    ) -> None:
        """No plan of interest pays more than `spare` for its depots."""
        self._network = network
        self.variables = {item.number: v for item, v in index.items() if item.kind == "depot"}
        items = {depot: Item("depot", depot) for depot in self.variables}
        prices = {d: costs.prices[item] for d, item in items.items() if costs.limits.get(item) != 0}
        self._fewest = self._fewest_of(prices)
        cheapest = sorted(prices.values())[: self._fewest]
        self.min_cost = float(sum(cheapest))
        # Any other depot takes the place of the last of those at best.
        limit = spare - float(sum(cheapest[:-1]))
        self.upper = {v: int(d in prices and prices[d] <= limit) for d, v in self.variables.items()}

    def rows(self) -> Iterator[Row]:
        network = self._network
        for day, orders in enumerate(network.days):
            for number, depot in enumerate(network.depots):
                classes = network.classes_with(day, depot=number)
                if orders.demand.sum() <= depot.capacity or not classes:
                    continue
                # An order that is too large for the depot counts twice its capacity.
                share = Load(np.minimum(2.0, orders.demand / depot.capacity))
                opened = {self.variables[number]: -1} if number in self.variables else {}
                yield Row(upper=1 - len(opened), term=share, classes=classes, variables=opened)
        routes = Flow.leaving(network.first_station, DEPOT)
        for number, variable in self.variables.items():
            # No plan gains by opening a depot that has no route.
            if classes := tuple(k for k, v in enumerate(network.classes) if v.depot == number):
                yield Row(lower=0, term=routes, classes=classes, variables={variable: -1})
        if self._fewest:
            yield Row(lower=self._fewest, variables=dict.fromkeys(self.upper, 1))

    def branches(self) -> Iterator[tuple[Priority, Iterable[int]]]:
        yield "total", self.variables.values()
        yield from (("design", [variable]) for variable in self.variables.values())

    def allows(self, routes: Sequence[IndexedRoute]) -> bool:
        has_limits = any(depot.capacity < math.inf for depot in self._network.depots)
        return not has_limits or fit_depots(self._network, routes)

    def closed_by(self, row: Row) -> list[int]:
        return [d for d, v in self.variables.items() if row.forbids and v in row.variables]

    def _fewest_of(self, candidates: Iterable[int]) -> int:
        """That hold, beside the free depots, the busiest day's demand that no carrier takes."""
        network = self._network
        free = [depot.capacity for depot in network.depots if not depot.opening_cost]
        largest = sorted((network.depots[number].capacity for number in candidates), reverse=True)
        held = np.cumsum([sum(free), *largest])
        fewest = int(np.searchsorted(held, network.max_own_demand * (1 - _NOISE)))
        return min(len(largest), fewest)
