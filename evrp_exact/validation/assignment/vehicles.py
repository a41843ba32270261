"""The fewest vehicles, and then the cheapest, for groups of routes under consistency.

A dynamic programme gives the groups their vehicles one by one. Of the vehicles so far it remembers
only the days on which they can still be of use, so that many ways lead to the same state.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, reduce
from operator import itemgetter, or_
from typing import NamedTuple

from evrp_exact.problem import Instance
from evrp_exact.validation.assignment.fleet_mix import OVER_COUNT
from evrp_exact.validation.assignment.vehicle_types import MISFIT, VEHICLE, whole

MAX_STATES = 200_000  # for all groups together
_WIDER = 20


class Group(NamedTuple):
    """Routes that have one vehicle. `cost` and `misfit` are by type, as in a `Need`."""

    days: int  # a bit for each
    depot: str
    vehicle: int | None  # if the plan names it
    cost: Mapping[int, float]  # weighted by scenario
    misfit: Mapping[int, int]


class Vehicle(NamedTuple):
    kind: int
    number: int


class _Idle(NamedTuple):
    """A vehicle, and the days on which it could drive for a later group."""

    kind: int
    depot: str
    days: int


class _State(NamedTuple):
    idle: tuple[_Idle, ...]  # sorted
    spare: tuple[float, ...]  # by type, what is left of its count


class _Way(NamedTuple):
    """The last group took a vehicle of this `kind`: one that was `idle`, or else a new one."""

    cost: int
    kind: int = 0
    idle: _Idle | None = None
    before: "_Way | None" = None


def assign_vehicles(instance: Instance, groups: Sequence[Group]) -> tuple[list[Vehicle], bool]:
    """The vehicle of each group, and whether that is proved best. Counts are exceeded the least."""
    if all(group.vehicle and len(group.misfit) == 1 for group in groups):
        return [Vehicle(next(iter(g.misfit)), g.vehicle or 0) for g in groups], True

    def rank(at: int) -> tuple[bool, int, int]:
        return groups[at].vehicle is None, -groups[at].days.bit_count(), groups[at].days

    order = sorted(range(len(groups)), key=rank)
    search = _Search(instance, [groups[at] for at in order])
    best, is_proved = search.best()
    found = dict(zip(order, search.vehicles(best), strict=True))
    named = {found[at].number: group.vehicle for at, group in enumerate(groups) if group.vehicle}
    others = dict.fromkeys(v.number for _, v in sorted(found.items()) if v.number not in named)
    unused = sorted(set(range(1, len(groups) + 1)).difference(named.values()))
    numbers = named | dict(zip(others, unused, strict=False))
    return [v._replace(number=numbers[v.number]) for _, v in sorted(found.items())], is_proved


class _Search:
    """The groups whose vehicles are named come first, and each takes a new one."""

    def __init__(self, instance: Instance, groups: Sequence[Group]) -> None:
        self._groups, kinds = groups, instance.vehicle_types
        self._counts = tuple(math.inf if kind.count is None else kind.count for kind in kinds)
        self._fixed = [VEHICLE + whole(kind.fixed_cost * instance.has_costs) for kind in kinds]
        self._running = [
            {kind: misfit * MISFIT + whole(g.cost[kind]) for kind, misfit in g.misfit.items()}
            for g in groups
        ]
        self._least_fixed = min(self._fixed[kind] for costs in self._running for kind in costs)
        self._all_days = (1 << len(instance.days)) - 1
        self._of_use, self._loads = cache(self._days_of_use), cache(self._loads_from)

    def best(self) -> tuple[_Way, bool]:
        """Keeps ever more states for each group, until none that was dropped could be better."""
        widest, width = max(1, MAX_STATES // len(self._groups)), 1
        best, dropped = self._pass(width, math.inf)
        assert best
        while dropped < best.cost and width < widest:
            width = min(widest, width * _WIDER)
            better, dropped = self._pass(width, best.cost)
            best = better or best
        return best, dropped >= best.cost

    def vehicles(self, last: _Way) -> Iterator[Vehicle]:
        """Of each group, numbered from 0."""
        ways = []
        while last.before:
            ways.append(last)
            last = last.before
        fleet: list[_Idle] = []
        for at, (group, way) in enumerate(zip(self._groups, reversed(ways), strict=True)):
            number = fleet.index(way.idle) if way.idle else len(fleet)
            if not way.idle:
                fleet.append(_Idle(way.kind, group.depot, self._all_days))
            fleet[number] = fleet[number]._replace(days=fleet[number].days & ~group.days)
            fleet = [self._of_use(at + 1, idle) for idle in fleet]
            yield Vehicle(way.kind, number)

    def _pass(self, width: int, ceiling: float) -> tuple[_Way | None, float]:
        """The best way below the ceiling, and the least bound of a state that was dropped."""
        ways, dropped = {_State((), self._counts): _Way(0)}, math.inf
        least = [min(costs.values()) for costs in self._running]
        for at in range(len(self._groups)):
            reached: dict[_State, _Way] = {}
            for state, way in ways.items():
                for after, step in self._steps(at, state, way):
                    if after not in reached or step.cost < reached[after].cost:
                        reached[after] = step
            rest = sum(least[at + 1 :])
            bounds = ((w.cost + rest + self._to_add(at + 1, s), s) for s, w in reached.items())
            ranked = sorted((pair for pair in bounds if pair[0] < ceiling), key=itemgetter(0))
            if len(ranked) > width:
                dropped = min(dropped, ranked[width][0])
            ways = {state: reached[state] for _, state in ranked[:width]}
        return next(iter(ways.values()), None), dropped

    def _steps(self, at: int, state: _State, way: _Way) -> Iterator[tuple[_State, _Way]]:
        group, running = self._groups[at], self._running[at]
        kept = [self._of_use(at + 1, idle) for idle in state.idle]

        def idle_after(vehicle: _Idle, others: list[_Idle]) -> tuple[_Idle, ...]:
            left = _Idle(vehicle.kind, vehicle.depot, vehicle.days & ~group.days)
            return tuple(sorted(i for i in (*others, self._of_use(at + 1, left)) if i.days))

        for idle, place in {idle: place for place, idle in enumerate(state.idle)}.items():
            if _can_take(idle, group):
                after = idle_after(idle, kept[:place] + kept[place + 1 :])
                cost = way.cost + running[idle.kind]
                yield _State(after, state.spare), _Way(cost, idle.kind, idle, way)
        for kind in running:
            spare = list(state.spare)
            cost = way.cost + running[kind] + self._fixed[kind] + OVER_COUNT * (not spare[kind])
            spare[kind] = max(0, spare[kind] - 1)
            after = idle_after(_Idle(kind, group.depot, self._all_days), kept)
            yield _State(after, tuple(spare)), _Way(cost, kind, None, way)

    def _days_of_use(self, first: int, idle: _Idle) -> _Idle:
        """With only the days of the groups, from this one on, that it could take."""
        days = (group.days for group in self._groups[first:] if _can_take(idle, group))
        return idle._replace(days=reduce(or_, days, 0))

    def _loads_from(self, first: int) -> dict[str, Counter[int]]:
        """By depot and day, how many of the groups from this one on need a vehicle then."""
        loads: dict[str, Counter[int]] = defaultdict(Counter)
        for group in self._groups[first:]:
            days = (1 << day for day in range(group.days.bit_length()))
            loads[group.depot].update(day for day in days if day & group.days)
        return loads

    def _to_add(self, first: int, state: _State) -> int:
        """A bound on the cost of the vehicles that the groups from this one on must add."""
        added = 0
        for depot, loads in self._loads(first).items():
            idle = Counter(idle.days for idle in state.idle if idle.depot == depot).items()
            lacking = (need - sum(n for d, n in idle if d & day) for day, need in loads.items())
            added += max(0, *lacking)
        return added * self._least_fixed + OVER_COUNT * int(max(0, added - sum(state.spare)))


def _can_take(idle: _Idle, group: Group) -> bool:
    return (
        not group.days & ~idle.days
        and idle.depot == group.depot
        and idle.kind in group.misfit
        and group.vehicle is None
    )
