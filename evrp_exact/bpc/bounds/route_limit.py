"""How many routes a plan can afford. The Lagrangian bound pays for pricing's error once on each."""

import numpy as np

from evrp_exact.bpc.bounds.arc_costs import nearest_step_bound, step_costs
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.relaxations import without_batteries

_SAFETY = 1e-9


class RouteLimit:
    """Each route takes a vehicle, and a step from the depot to a customer of its own."""

    def __init__(self, formulation: Formulation) -> None:
        plain = Formulation(without_batteries(formulation.network), formulation.costs)
        from_depot, base = step_costs(plain)[:, DEPOT], nearest_step_bound(plain, 0)
        vehicle = plain.variable_cost[plain.fleet].min()
        rescaled = formulation.scale / plain.scale * (1 - _SAFETY)
        self._min_costs = []  # by day, of the plans with 1, 2, ... routes on it
        for day in range(len(plain.network.days)):
            first_steps = np.sort(from_depot[list(plain.network.classes_of(day))].min(axis=0))
            self._min_costs.append(rescaled * (base + np.cumsum(vehicle + first_steps)))

    def within(self, day: int, cost: float) -> int:
        """The most routes on this day of a plan that costs no more than this."""
        return int(np.searchsorted(self._min_costs[day], cost, side="right"))
