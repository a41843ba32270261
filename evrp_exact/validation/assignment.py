"""The cheapest vehicle types for routes, within the limits on the fleet.

One scenario is a transportation problem. Several share one fleet, so we branch on its make-up.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from evrp_exact.problem import Instance, VehicleType
from evrp_exact.validation.transport import cheapest_bins

# Costs are whole numbers on a fine scale. Each of these outweighs all that comes before it.
_SCALE_BITS = 100
_VEHICLE = 1 << 320
_MISFIT = 1 << 350
_OVER_COUNT = 1 << 400

# A vehicle is one that the fleet has anyway, one to be added, or one beyond the type's count.
_TIERS = 3


class Need(NamedTuple):
    """A route's day and, for each type that it may take, its length and how badly the type fits.

    A misfit of 0 is feasible.
    """

    day: int
    distance: Mapping[int, float]
    misfit: Mapping[int, int]


def fleet_of(days: Sequence[int], types: Sequence[int]) -> Counter[int]:
    """For each type, the most routes that it runs on one day."""
    fleet: Counter[int] = Counter()
    for (_, kind), routes in Counter(zip(days, types, strict=True)).items():
        fleet[kind] = max(fleet[kind], routes)
    return fleet


def assign_types(instance: Instance, needs: Sequence[Need]) -> list[int]:
    """A type for each route. Where the limits cannot be kept, they are exceeded the least."""
    if all(len(need.misfit) == 1 for need in needs):
        return [next(iter(need.misfit)) for need in needs]
    kinds = instance.vehicle_types
    problem = _Problem(
        days=[need.day for need in needs],
        running=[_running_costs(instance, need) for need in needs],
        fixed=[_fixed_cost(instance, kind) for kind in kinds],
        counts=tuple(len(needs) if kind.count is None else kind.count for kind in kinds),
    )
    most = len(needs) if instance.max_vehicles is None else instance.max_vehicles
    return (
        problem.solve(most)
        or replace(problem, fixed=[fixed + _VEHICLE for fixed in problem.fixed]).solve(len(needs))
        or problem.relaxation((0,) * len(kinds), problem.counts)[1]
    )


def _whole(cost: float) -> int:
    return int(math.ldexp(cost, _SCALE_BITS))


def _fixed_cost(instance: Instance, kind: VehicleType) -> int:
    if instance.objective == "vehicles-distance":
        return _VEHICLE
    return _whole(kind.fixed_cost) if instance.objective == "cost" else 1  # only breaks ties


def _running_costs(instance: Instance, need: Need) -> dict[int, int]:
    costs = {}
    for kind, misfit in need.misfit.items():
        price = instance.vehicle_types[kind].distance_cost if instance.objective == "cost" else 1.0
        driving = instance.days[need.day].weight * price * need.distance[kind]
        costs[kind] = misfit * _MISFIT + _whole(driving)
    return costs


@dataclass(frozen=True)
class _Problem:
    days: list[int]  # by route
    running: list[dict[int, int]]  # by route and type
    fixed: list[int]  # by type
    counts: tuple[int, ...]

    def solve(self, most_vehicles: int) -> list[int] | None:
        """Searches boxes of fleets, each with between `least` and `most` vehicles of every type."""
        best, best_cost = None, _OVER_COUNT
        boxes = [((0,) * len(self.counts), self.counts)]
        while boxes:
            least, most = boxes.pop()
            spare = most_vehicles - sum(least)
            most = tuple(min(high, low + spare) for low, high in zip(least, most, strict=True))
            bound, types = self.relaxation(least, most)
            if bound >= best_cost:
                continue
            fleet = fleet_of(self.days, types)
            cost = sum(self.fixed[kind] * size for kind, size in fleet.items())
            cost += sum(costs[kind] for costs, kind in zip(self.running, types, strict=True))
            if fleet.total() <= most_vehicles and cost < best_cost:
                best, best_cost = types, cost
            if bound < best_cost:
                kind = max(fleet, key=lambda kind: fleet[kind] - least[kind])
                split = (least[kind] + fleet[kind] + 1) // 2
                boxes.append((least, _with(most, kind, split - 1)))
                boxes.append((_with(least, kind, split), most))
        return best

    def relaxation(self, least: tuple[int, ...], most: tuple[int, ...]) -> tuple[int, list[int]]:
        """Solves each day alone. Only the busiest pays for the vehicles that it adds to `least`."""
        bound = sum(fixed * size for fixed, size in zip(self.fixed, least, strict=True))
        types = [0] * len(self.days)
        sizes = [
            size
            for low, high in zip(least, most, strict=True)
            for size in (low, high - low, len(self.days))
        ]
        for rank, (day, _) in enumerate(Counter(self.days).most_common()):
            routes = [route for route, its_day in enumerate(self.days) if its_day == day]
            items = [self._costs_by_tier(route, pays=rank == 0) for route in routes]
            for route, costs, tier in zip(routes, items, cheapest_bins(items, sizes), strict=True):
                bound += costs[tier]
                types[route] = tier // _TIERS
        return bound, types

    def _costs_by_tier(self, route: int, *, pays: bool) -> dict[int, int]:
        return {
            kind * _TIERS + tier: cost + extra
            for kind, cost in self.running[route].items()
            for tier, extra in enumerate((0, self.fixed[kind] * pays, _OVER_COUNT))
        }


def _with(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])
