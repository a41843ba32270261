"""The cheapest fleet for the routes of several days, by branch and bound on its make-up.

Each day alone is a transportation problem. If the days split each type's fixed cost between them,
and each pays its share for the vehicles that it uses, their optima add up to a lower bound.
"""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from evrp_exact.validation.assignment.transport import cheapest_bins

OVER_COUNT = 1 << 400  # outweighs every cost

# A vehicle is one that the fleet has anyway, one to be added, or one beyond the type's count.
_TIERS = 3
# Any shares give a valid bound. Larger steps make them swing, and the bound weaker.
_SHARE_STEP = 1.02
_MIN_SHARE = 1e-3
_SHARE_UNIT = 1 << 20

_Type = TypeVar("_Type")


def fleet_of(routes: Iterable[tuple[object, _Type]]) -> Counter[_Type]:
    """For each type, the most routes that it runs on one day. A route is its day and its type."""
    fleet: Counter[_Type] = Counter()
    for (_, kind), count in Counter(routes).items():
        fleet[kind] = max(fleet[kind], count)
    return fleet


class _Branch(NamedTuple):
    """The fleets with between `lower` and `upper` vehicles of each type."""

    lower: tuple[int, ...]
    upper: tuple[int, ...]
    shares: list[list[float]]  # by type and day


@dataclass(frozen=True)
class FleetMix:
    days: list[int]  # by route
    running: list[dict[int, int]]  # by route and type
    fixed: list[int]  # by type
    counts: tuple[int, ...]

    def solve(self, max_vehicles: int) -> list[int] | None:
        """The type of each route, or None if the limits cannot be kept."""
        if max(map(len, self._routes_by_day)) > max_vehicles:
            return None
        best, best_cost = None, OVER_COUNT
        branches = [(0, self._root())]
        while branches and branches[0][0] < best_cost:
            inherited, (lower, upper, shares) = heapq.heappop(branches)
            spare = max_vehicles - sum(lower)
            upper = tuple(min(high, low + spare) for low, high in zip(lower, upper, strict=True))
            branch = _Branch(lower, upper, shares)
            bound, types = self._relaxation(branch)
            if bound >= best_cost:
                continue
            fleet = fleet_of(zip(self.days, types, strict=True))
            cost = sum(self.fixed[kind] * size for kind, size in fleet.items())
            cost += sum(costs[kind] for costs, kind in zip(self.running, types, strict=True))
            if fleet.total() <= max_vehicles and cost < best_cost:
                best, best_cost = types, cost
            if bound < best_cost:
                for child in self._children(branch, types):
                    heapq.heappush(branches, (max(bound, inherited), child))
        return best

    def min_over_counts(self) -> list[int]:
        return self._relaxation(self._root())[1]

    @cached_property
    def _routes_by_day(self) -> list[list[int]]:
        return [
            [route for route, its_day in enumerate(self.days) if its_day == day]
            for day in sorted(set(self.days))
        ]

    def _root(self) -> _Branch:
        busiest = max(map(len, self._routes_by_day))
        shares = [(len(routes) / busiest) ** 4 for routes in self._routes_by_day]
        return _Branch((0,) * len(self.counts), self.counts, [shares] * len(self.counts))

    def _relaxation(self, branch: _Branch) -> tuple[int, list[int]]:
        bound = sum(fixed * size for fixed, size in zip(self.fixed, branch.lower, strict=True))
        prices = [_split(*pair) for pair in zip(self.fixed, branch.shares, strict=True)]
        sizes = [
            size
            for low, high in zip(branch.lower, branch.upper, strict=True)
            for size in (low, high - low, len(self.days))
        ]
        types = [0] * len(self.days)
        for day, routes in enumerate(self._routes_by_day):
            items = [
                {
                    kind * _TIERS + tier: cost + extra
                    for kind, cost in self.running[route].items()
                    for tier, extra in enumerate((0, prices[kind][day], OVER_COUNT))
                    if sizes[kind * _TIERS + tier]
                }
                for route in routes
            ]
            for route, costs, tier in zip(routes, items, cheapest_bins(items, sizes), strict=True):
                bound += costs[tier]
                types[route] = tier // _TIERS
        return bound, types

    def _children(self, branch: _Branch, types: list[int]) -> Iterator[_Branch]:
        """Splits on the type whose cost the days underpay most. Heavy users' shares go up."""
        shares, candidates = [], []
        for kind, (lower, old) in enumerate(zip(branch.lower, branch.shares, strict=True)):
            used = [max(lower, sum(types[r] == kind for r in day)) for day in self._routes_by_day]
            paid = sum(n * share for n, share in zip(used, old, strict=True)) / sum(old)
            new = [s * _SHARE_STEP ** (n - max(used)) for n, s in zip(used, old, strict=True)]
            shares.append([max(_MIN_SHARE, share / max(new)) for share in new])
            if max(used) > lower:
                split = min(max(used), max(lower + 1, round(paid + 0.49)))
                candidates.append(((max(used) - paid) * self.fixed[kind], kind, split))
        _, kind, split = max(candidates)
        yield _Branch(branch.lower, _with(branch.upper, kind, split - 1), shares)
        yield _Branch(_with(branch.lower, kind, split), branch.upper, shares)


def _split(cost: int, shares: list[float]) -> list[int]:
    """Whole parts that add up to the cost exactly."""
    weights = [round(share * _SHARE_UNIT) for share in shares]
    parts = [cost * weight // sum(weights) for weight in weights]
    parts[weights.index(max(weights))] += cost - sum(parts)
    return parts


def _with(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])
