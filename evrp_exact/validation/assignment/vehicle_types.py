"""The cheapest vehicle types for routes, within the limits on the fleet."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from evrp_exact.problem import Instance, VehicleType
from evrp_exact.validation.assignment.fleet_mix import FleetMix

# Costs are whole numbers on a fine scale. Each of these outweighs all that comes before it.
_SCALE_BITS = 100
VEHICLE = 1 << 320
MISFIT = 1 << 350


class Need(NamedTuple):
    """A route's day and, for each type that it may take, its cost and how badly the type fits.

    A misfit of 0 is feasible.
    """

    day: int
    cost: Mapping[int, float]
    misfit: Mapping[int, int]


def assign_types(instance: Instance, needs: Sequence[Need]) -> list[int]:
    """A type for each route. Where the limits cannot be kept, they are exceeded the least."""
    if all(len(need.misfit) == 1 for need in needs):
        return [next(iter(need.misfit)) for need in needs]
    kinds = instance.vehicle_types
    takers = Counter(kind for need in needs for kind in need.misfit)
    problem = FleetMix(
        days=[need.day for need in needs],
        running=[_running_costs(instance, need, takers) for need in needs],
        fixed=[_fixed_cost(instance, kind) for kind in kinds],
        counts=tuple(len(needs) if kind.count is None else kind.count for kind in kinds),
    )
    most = len(needs) if instance.max_vehicles is None else instance.max_vehicles
    return (
        problem.solve(most)
        or replace(problem, fixed=[fixed + VEHICLE for fixed in problem.fixed]).solve(len(needs))
        or problem.min_over_counts()
    )


def whole(cost: float) -> int:
    return int(math.ldexp(cost, _SCALE_BITS))


def _fixed_cost(instance: Instance, kind: VehicleType) -> int:
    cost = whole(kind.fixed_cost) if instance.has_costs else 1  # only breaks ties
    return cost + VEHICLE * instance.fleet_first


def _running_costs(instance: Instance, need: Need, takers: Counter[int]) -> dict[int, int]:
    """The most versatile type comes first and so wins ties, which lets days share vehicles."""
    costs = {}
    for kind in sorted(need.misfit, key=lambda kind: (-takers[kind], kind)):
        driving = instance.days[need.day].weight * need.cost[kind]
        costs[kind] = need.misfit[kind] * MISFIT + whole(driving)
    return costs
