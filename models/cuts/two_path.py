"""Two-path cuts (Kohl et al. 1999): a set that no route serves consecutively is entered twice."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.program import Row
from evrp_exact.network.arrays import Floats
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget

_VIOLATED_BELOW = 1.9
_LARGEST_SET = 9
_SETS_OF_EACH_SIZE = 60
_CUTS_PER_ROUND = 30
_LABELS_FOR_A_SET = 20_000
# The cut on all customers is worth more, as it can be the whole proof for a fleet of two.
_LABELS_FOR_ALL = 500_000


def might_serve(
    vehicle: VehicleClass, customers: frozenset[int], max_labels: int, budget: Budget
) -> bool:
    """False only if no route of the class serves these customers consecutively."""
    members = sorted(customers)
    if vehicle.orders.demand[members].sum() > vehicle.route_capacity:
        return False
    if not vehicle.allows(SpeedUp.TWO_PATH_SEARCH):
        return True
    others = [c for c in vehicle.orders.customers.tolist() if c not in customers]
    return vehicle.kernel.might_serve_consecutively(members, others, max_labels, budget)


class TwoPathCuts:
    def __init__(self, successions: Successions) -> None:
        self._successions, network = successions, successions.network
        classes = (network.classes[number] for number in network.classes_of(successions.scenario))
        # Costs do not decide what is feasible, and load counts only where it adds up. Arcs that
        # always take their least time and energy lose no route.
        self._classes = [
            replace(
                v,
                time_cost=0.0,
                paid_from_departure=False,
                load_cost=0.0,
                capacity=v.route_capacity,
                traffic=None,
                load_consumption=None,
            )
            for v in classes
        ]
        self._required: list[int] = np.flatnonzero(successions.required).tolist()
        self._fits_one_route: dict[frozenset[int], bool] = {}

    def __call__(self, values: Floats, budget: Budget) -> list[Row]:
        flow = self._successions.flow(values)
        nodes, no_relief = np.arange(len(flow)), np.zeros(len(flow))
        return [
            self._successions.entry_cut(np.isin(nodes, list(inside)), 2, no_relief)
            for inside in islice(self._violated_sets(flow, budget), _CUTS_PER_ROUND)
        ]

    def _violated_sets(self, flow: Floats, budget: Budget) -> Iterator[frozenset[int]]:
        """Grows the sets that are entered least, until no route serves one consecutively."""
        required, ties = self._required, (flow + flow.T).tolist()
        entering_all = len(required) - flow[np.ix_(required, required)].sum()
        everyone = frozenset(required)
        if (
            everyone
            and entering_all < _VIOLATED_BELOW
            and self._needs_two(everyone, _LABELS_FOR_ALL, budget)
        ):
            yield everyone
        sets = {frozenset([customer]): 1.0 for customer in required}
        for _ in range(_LARGEST_SET - 1):
            larger = {
                inside | {added}: more
                for inside, entering in budget.polling(sets.items())
                for added in required
                if added not in inside
                and (more := entering + 1 - sum(ties[added][c] for c in inside)) < _VIOLATED_BELOW
            }
            sets = {}
            for inside in budget.polling(
                sorted(larger, key=larger.__getitem__)[:_SETS_OF_EACH_SIZE]
            ):
                if self._needs_two(inside, _LABELS_FOR_A_SET, budget):
                    yield inside
                else:
                    sets[inside] = larger[inside]

    def _needs_two(self, customers: frozenset[int], max_labels: int, budget: Budget) -> bool:
        if customers not in self._fits_one_route:
            fits = any(might_serve(v, customers, max_labels, budget) for v in self._classes)
            budget.check()  # a search that was cut short may yet succeed with more time
            self._fits_one_route[customers] = fits
        return not self._fits_one_route[customers]
