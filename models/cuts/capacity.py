"""Subtour and rounded capacity cuts. Mixed-integer rounding allows for the carrier."""

from collections.abc import Iterator

import numpy as np

from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.polling import polling
from evrp_exact.models.program import Row
from evrp_exact.network.arrays import Flags, Floats
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.runtime.budget import Budget

_MIN_VIOLATION = 0.02


class CapacityCuts:
    def __init__(self, successions: Successions) -> None:
        self._successions, network = successions, successions.network
        orders = network.days[successions.day]
        self._customers, self._required = orders.customers, successions.required
        self._capacity = network.largest_route_capacity
        self._demand = np.where(orders.demand <= self._capacity, orders.demand, 0.0)

    def violated(self, values: Floats, budget: Budget) -> list[Row]:
        """The most violated cut among the sets that grow from each customer."""
        flow, cuts = self._successions.flow(values), {}
        outsourced = 1 - flow.sum(axis=0)
        for seed in polling(self._customers.tolist(), budget):
            worst, found = _MIN_VIOLATION, None
            for inside, entering in _growing_sets(flow, seed):
                routes, relief = self._entries_needed(inside, seed)
                violation = float(routes - relief @ outsourced - entering)
                if violation > worst:
                    worst, found = violation, (inside.copy(), routes, relief)
            if found:
                cuts[found[0].tobytes()] = found
        return [self._successions.entry_cut(*cut) for cut in cuts.values()]

    def _entries_needed(self, inside: Flags, seed: int) -> tuple[int, Floats]:
        """r(S), and by how much each customer that goes to the carrier lowers it."""
        demand = np.where(inside, self._demand, 0.0)
        routes = routes_for(demand.sum(), self._capacity)
        if routes > 1:
            last_load = demand.sum() - (routes - 1) * self._capacity
            return routes, np.minimum(1.0, demand / last_load) * ~self._required
        relief = np.zeros(len(inside))
        relief[seed] = not (inside & self._required).any()
        return 1, relief


def _growing_sets(flow: Floats, seed: int) -> Iterator[tuple[Flags, float]]:
    """Adds the customer that is most tied to the set. Yields each set and the flow into it."""
    inside, ties = np.zeros(len(flow), dtype=bool), np.zeros(len(flow))
    served, entering, node = flow.sum(axis=0), 0.0, seed
    ties[0] = -np.inf
    while True:
        entering += served[node] - ties[node]
        inside[node] = True
        yield inside, entering
        ties += flow[node] + flow[:, node]
        ties[node] = -np.inf
        node = int(np.argmax(ties))
        if ties[node] <= 0:
            return
