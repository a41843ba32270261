"""Subtour and rounded capacity cuts. Mixed-integer rounding allows for the carrier."""

import numpy as np

from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.program import Row
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Flags, Floats
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.runtime.budget import Budget

_MIN_VIOLATION = 0.02
# Far below zero, as the kernel rates a set by a subtour cut that is weaker than the one here.
_MIN_KERNEL_VIOLATION = -0.4


def capacity_cuts(successions: Successions, values: Floats, budget: Budget) -> list[Row]:
    """The violated cuts on the sets that the kernel proposes."""
    network, flow = successions.network, successions.flow(values)
    orders, capacity = network.days[successions.scenario], network.largest_route_capacity
    demand = np.where(orders.demand <= capacity, orders.demand, 0.0)
    outsourced, cuts = np.maximum(1 - flow.sum(axis=0), 0.0), {}
    served = np.where(successions.required, np.inf, 1 - outsourced)
    # Sizes that all fit in one vehicle make the kernel look for subtours. It averages the carrier's
    # shares by size, so weighting the customers that are served brings it close to the cut below.
    loads = [((1 - outsourced) ** 8 + 1e-6, 2.0 * len(flow))]
    if demand.sum() > capacity:
        loads.append((demand, capacity))
    for sizes, room in loads:
        problem = orders.customers, flow + flow.T, sizes, outsourced, room, _MIN_KERNEL_VIOLATION
        for members in _kernels.violated_capacity_sets(*problem, budget):
            inside = np.isin(np.arange(len(flow)), members)
            routes, relief = _entries_needed(inside, demand, capacity, served)
            cut = successions.entry_cut(inside, routes, relief)
            if cut.lower - values[cut.columns] @ cut.coefficients > _MIN_VIOLATION:
                cuts[tuple(members)] = cut
    return list(cuts.values())


def _entries_needed(
    inside: Flags, demand: Floats, capacity: float, served: Floats
) -> tuple[int, Floats]:
    """r(S), and by how much each customer that goes to the carrier lowers it."""
    total = demand[inside].sum()
    if (routes := routes_for(total, capacity)) > 1:
        last_load = total - (routes - 1) * capacity
        return routes, inside * np.minimum(1.0, demand / last_load)
    # The set is entered if any one member is served. The most served one gives the best cut.
    relief = np.zeros(len(inside))
    relief[np.argmax(np.where(inside, served, -np.inf))] = 1.0
    return 1, relief
