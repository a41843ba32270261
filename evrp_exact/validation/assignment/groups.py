"""The routes that one vehicle must drive under consistency."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

from evrp_exact.problem import Route


def groups_of(
    routes: Sequence[Route], served: Sequence[Collection[str]], kinds: Collection[str]
) -> list[list[int]]:
    """Joins the routes that name one vehicle, and those that share a customer if they can be.

    Those that share most are joined first, so that a faulty plan has few customers to blame.
    `served` are each route's customers, and `kinds` the ids of the vehicle types.
    """
    named: dict[int, list[int]] = defaultdict(list)
    group_of = {at: named[r.vehicle] if r.vehicle else [] for at, r in enumerate(routes)}
    for at, group in group_of.items():
        group.append(at)
    if any(route.vehicle is None for route in routes):
        for (first, second), _ in _shared(served).most_common():
            one, other = group_of[first], group_of[second]
            if one is not other and _can_join(
                [routes[at] for at in one], [routes[at] for at in other], kinds
            ):
                one += other
                group_of.update(dict.fromkeys(other, one))
    return _distinct(group_of)


def _shared(served: Sequence[Collection[str]]) -> Counter[tuple[int, int]]:
    """How many customers each two routes have in common."""
    servers = defaultdict(list)
    for at, customers in enumerate(served):
        for customer in customers:
            servers[customer].append(at)
    return Counter(pair for own in servers.values() for pair in combinations(own, 2))


def _can_join(one: Sequence[Route], other: Sequence[Route], kinds: Collection[str]) -> bool:
    both = *one, *other
    return (
        {route.scenario for route in one}.isdisjoint(route.scenario for route in other)
        and len({route.stops[0] for route in both}) == 1
        and len({route.vehicle for route in both if route.vehicle}) <= 1
        and len({route.vehicle_type for route in both if route.vehicle_type in kinds}) <= 1
    )


def _distinct(group_of: Mapping[int, list[int]]) -> list[list[int]]:
    return [sorted(group) for group in {group[0]: group for group in group_of.values()}.values()]
