"""From what each type would cost and break on each route to the routes' types and vehicles."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from evrp_exact.problem import Instance, Route
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.validation.assignment.groups import groups_of
from evrp_exact.validation.assignment.vehicle_types import Need, assign_types
from evrp_exact.validation.assignment.vehicles import Group, assign_vehicles


class Options(NamedTuple):
    """For each type that a route may take, its cost, its faults' amounts and its times."""

    route: Route
    day: int
    cost: Mapping[int, float]
    faults: Mapping[int, Sequence[float]]
    starts: Mapping[int, Mapping[str, float]]  # of service, by customer


class Assignment(NamedTuple):
    """By route. There are `vehicles` only under consistency."""

    kinds: Sequence[int]
    vehicles: Sequence[int | None]
    is_proved: bool = True


def assign(instance: Instance, routes: Sequence[Options]) -> Assignment:
    if not instance.consistency:
        needs = [Need(route.day, route.cost, _misfits(route.faults)) for route in routes]
        return Assignment(assign_types(instance, needs), [None] * len(routes))
    names = [kind.id for kind in instance.vehicle_types]
    served = [next(iter(route.starts.values())) for route in routes]
    members = groups_of([route.route for route in routes], served, names)
    groups = [_group(instance, [routes[at] for at in own]) for own in members]
    vehicles, is_proved = assign_vehicles(instance, groups)
    kinds, numbers = [0] * len(routes), [0] * len(routes)
    for own, (kind, number) in zip(members, vehicles, strict=True):
        for at in own:
            # A route keeps the type that it names, even if its vehicle has another.
            kinds[at] = kind if kind in routes[at].cost else next(iter(routes[at].cost))
            numbers[at] = number
    return Assignment(kinds, numbers, is_proved)


def _group(instance: Instance, routes: Sequence[Options]) -> Group:
    kinds = min((route.cost for route in routes), key=len)
    cost = {
        kind: math.fsum(instance.days[r.day].weight * r.cost.get(kind, 0.0) for r in routes)
        for kind in kinds
    }
    faults = {kind: [a for route in routes for a in route.faults.get(kind, ())] for kind in kinds}
    for kind, amounts in faults.items():
        amounts += _wide_spreads(instance, [route.starts.get(kind, {}) for route in routes])
    vehicle = next(filter(None, (route.route.vehicle for route in routes)), None)
    days = sum({1 << route.day for route in routes})
    return Group(days, routes[0].route.stops[0], vehicle, cost, _misfits(faults))


def _wide_spreads(instance: Instance, starts: Sequence[Mapping[str, float]]) -> Iterator[float]:
    """A type's own roads or shift decide whether it keeps the spread."""
    times = defaultdict(list)
    for customer, start in chain.from_iterable(route.items() for route in starts):
        times[customer].append(start)
    return filter(None, (excess_spread(instance, max(own) - min(own)) for own in times.values()))


def excess_spread(instance: Instance, spread: float) -> float:
    """Over the instance's limit, or 0 within the tolerance."""
    limit = instance.arrival_spread
    is_kept = limit is None or spread <= limit + tolerance_of(instance).on_duration(limit)
    return 0.0 if is_kept else spread - (limit or 0.0)


def _misfits(faults: Mapping[int, Sequence[float]]) -> dict[int, int]:
    """The feasible types or, if there are none, all types, ranked by how close they come."""
    if feasible := {kind: 0 for kind, amounts in faults.items() if not amounts}:
        return feasible
    badness = {kind: (len(amounts), sum(amounts)) for kind, amounts in faults.items()}
    ranking = sorted(set(badness.values()))
    return {kind: ranking.index(value) for kind, value in badness.items()}
