"""Tells whether one vehicle might serve a set of customers one after another."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from evrp_exact.models.graphs.layer import Arc, Layer, Vertex, grouped
from evrp_exact.models.polling import polling
from evrp_exact.runtime.budget import Budget

_MAX_ARCS = 20_000


class _State(NamedTuple):
    """On leaving a stop. `empty_time` is the least of time minus the charge's charging time."""

    time: float
    charge: float
    empty_time: float

    def beats(self, other: "_State") -> bool:
        return (
            self.time <= other.time
            and self.charge >= other.charge
            and self.empty_time <= other.empty_time
        )


class Fragments:
    """Before and after the set, a route may repeat customers, so a "no" is always right.

    For the same reason, every charger is taken to be the fastest, with no time to plug in.
    """

    def __init__(self, layer: Layer, budget: Budget) -> None:
        self._layer, self._budget = layer, budget
        self._rate, self._full = layer.vehicle.time_per_energy, layer.vehicle.full_recharge
        has_waypoints = not all(stop.customer for stop in layer.stops)
        self._searches = not has_waypoints and len(layer.arcs) <= _MAX_ARCS
        self._arcs = grouped(layer.arcs, lambda arc: (arc.tail, arc.head.customer))
        self._closes: dict[int, float] = defaultdict(float)
        for stop in layer.stops:
            self._closes[stop.customer] = max(self._closes[stop.customer], stop.closes)

    @cached_property
    def _firsts(self) -> dict[int, list[tuple[Vertex, _State]]]:
        """The best states in which a vehicle can leave each customer."""
        firsts, charge = defaultdict(list), self._layer.vehicle.initial_charge
        start = _State(0.0, charge, -self._rate * charge)
        for stop, state in self._reached(self._layer.source, start):
            firsts[stop.customer].append((stop, state))
        return firsts

    def might_serve(self, customers: frozenset[int], max_states: int) -> bool:
        """Also true if the search is still undecided after `max_states`."""
        layer = self._layer
        demand = layer.vehicle.orders.demand[list(customers)].sum()
        if demand > layer.vehicle.route_capacity:
            return False
        if not self._searches:
            return True
        seen: dict[tuple[frozenset[int], Vertex], list[_State]] = defaultdict(list)
        stack = [(customers - {c}, *first) for c in customers for first in self._firsts[c]]
        stack.sort(key=lambda entry: -entry[2].time)
        for _ in polling(range(max_states), self._budget):
            if not stack:
                return False
            left, stop, state = stack.pop()
            if not left and self._gets_home(stop, state):
                return True
            if any(state.time > self._closes[customer] for customer in left):
                continue
            arcs = (arc for customer in left for arc in self._arcs[stop, customer])
            steps = sorted(self._steps(state, arcs), key=lambda step: step[1].empty_time)
            fresh = [
                (left - {head.customer}, head, after)
                for head, after in steps
                if _admit(seen[left, head], after)
            ]
            stack += reversed(fresh)
        return True

    def _gets_home(self, stop: Vertex, state: _State) -> bool:
        if any(self._steps(state, self._arcs[stop, 0])):
            return True
        return any(head is self._layer.sink for head, _ in self._reached(stop, state))

    def _reached(self, start: Vertex, state: _State) -> Iterator[tuple[Vertex, _State]]:
        """Each vertex that can follow, with states of which one beats any that a route has."""
        seen: dict[Vertex, list[_State]] = defaultdict(list)
        queue = deque([(start, state)])
        while queue:
            self._budget.check()
            tail, state = queue.popleft()
            for head, after in self._steps(state, self._layer.out_of[tail]):
                if _admit(seen[head], after):
                    queue.append((head, after))
                    yield head, after

    def _steps(self, state: _State, arcs: Iterable[Arc]) -> Iterator[tuple[Vertex, _State]]:
        rate, capacity = self._rate, self._layer.vehicle.battery_capacity
        for arc in arcs:
            head = arc.head
            charge = capacity - arc.energy_from_last if arc.chain else state.charge - arc.energy
            empty_time = state.empty_time + arc.time + rate * arc.energy
            kept = charge if arc.chain and self._full else head.min_charge
            time = max(state.time + arc.time, empty_time + rate * kept, head.opens)
            if state.charge < arc.energy_to_first or charge < head.min_charge or time > head.closes:
                continue
            time += head.service
            if not head.charges:
                empty_time += head.service
            else:
                charge = capacity
                time = max(time, empty_time + rate * capacity) if self._full else time
            yield head, _State(time, charge, max(empty_time, time - rate * charge))


def _admit(kept: list[_State], state: _State) -> bool:
    if any(other.beats(state) for other in kept):
        return False
    kept.append(state)
    return True
