"""Replaces waypoints by the best chains through them, which solve far faster while they are few.

This is for what native/route/chains.hpp cannot do: chains that end at a reloading station, and
candidates. A chain then dominates another only if it needs no candidate that the other does not,
so their number can grow exponentially.
"""

import math
from collections import defaultdict, deque
from dataclasses import replace
from operator import le
from typing import NamedTuple

from evrp_exact.models.graphs.layer import Arc, Layer, Vertex
from evrp_exact.models.graphs.tighten import is_usable
from evrp_exact.runtime.budget import Budget

_MAX_PATHS_FROM_A_VERTEX = 400
_MAX_CHAINS_PER_ARC = 8


class _Path(NamedTuple):
    """Lower is better in each of `criteria`. `candidates` has a bit for each that it needs."""

    criteria: tuple[float, ...]
    candidates: int
    arc: Arc

    def dominates(self, other: "_Path") -> bool:
        needs_more = self.candidates & ~other.candidates
        return not needs_more and all(map(le, self.criteria, other.criteria))


def contracted(layer: Layer, budget: Budget) -> Layer | None:
    """The layer without waypoints that only charge, or None if it would take too many chains."""
    stops = [stop for stop in layer.stops if not _only_charges(stop)]
    arcs: list[Arc] = []
    for tail in (layer.source, *stops):
        paths = _paths_to_waypoints(layer, tail, budget)
        if paths is None or len(arcs) > _MAX_CHAINS_PER_ARC * len(layer.arcs):
            return None
        arcs += _best_arcs(layer, tail, paths, budget)
    return replace(layer, stops=stops, arcs=arcs)


def _only_charges(vertex: Vertex) -> bool:
    """One that reloads stays a vertex, as its charging overlaps its reloading."""
    return vertex.charges and not (vertex.serves or vertex.reloads)


def _paths_to_waypoints(layer: Layer, tail: Vertex, budget: Budget) -> list[Arc] | None:
    best: dict[Vertex, list[_Path]] = defaultdict(list)
    queue = deque(arc for arc in layer.out_of[tail] if _only_charges(arc.head))
    while queue:
        budget.check()
        path = _rated(layer, queue.popleft())
        rivals = best[path.arc.head]
        if not is_usable(layer, path.arc) or any(rival.dominates(path) for rival in rivals):
            continue
        rivals[:] = [*(rival for rival in rivals if not path.dominates(rival)), path]
        if sum(map(len, best.values())) > _MAX_PATHS_FROM_A_VERTEX:
            return None
        onward = (arc for arc in layer.out_of[path.arc.head] if _only_charges(arc.head))
        queue += (_joined(path.arc, arc) for arc in onward if arc.head.visit not in path.arc.chain)
    return [path.arc for paths in best.values() for path in paths]


def _best_arcs(layer: Layer, tail: Vertex, paths: list[Arc], budget: Budget) -> list[Arc]:
    direct = [arc for arc in layer.out_of[tail] if not _only_charges(arc.head)]
    best: dict[Vertex, list[_Path]] = defaultdict(list)
    for arc in direct:
        best[arc.head].append(_rated(layer, arc))
    chains = (
        _joined(path, arc)
        for path in paths
        for arc in layer.out_of[path.head]
        if not _only_charges(arc.head)
    )
    usable = [_rated(layer, chain) for chain in chains if is_usable(layer, chain)]
    for path in sorted(usable, key=lambda path: (path.criteria, path.candidates)):
        budget.check()
        if not any(rival.dominates(path) for rival in best[path.arc.head]):
            best[path.arc.head].append(path)
    return [path.arc for paths in best.values() for path in paths]


def _joined(first: Arc, second: Arc) -> Arc:
    return Arc(
        tail=first.tail,
        head=second.head,
        distance=first.distance + second.distance,
        cost=first.cost + second.cost,
        time=first.time + first.head.service + second.time,
        energy=first.energy + second.energy,
        chain=(*first.chain, first.head.visit),
        energy_to_first=first.energy_to_first if first.chain else first.energy,
        energy_from_last=second.energy,
    )


def _rated(layer: Layer, arc: Arc) -> _Path:
    network, tail, head = layer.network, arc.tail, arc.head
    # With a charger at an end, or a known charge, any leg in range there is as good as another.
    free_start = tail is layer.source or tail.charges
    free_end = head is layer.sink or head.charges
    if arc.chain:
        needed, lacking = arc.energy_to_first, arc.energy_from_last
    else:
        needed = arc.energy
        at_start = layer.vehicle.battery_capacity - tail.max_charge
        lacking = at_start + arc.energy if free_start else math.inf
    refilled = (
        arc.energy - arc.energy_from_last if arc.chain and layer.vehicle.full_recharge else 0.0
    )
    criteria = (
        arc.cost,
        arc.energy,
        arc.time,
        arc.time + layer.vehicle.time_per_energy * refilled,
        0.0 if free_start else needed,
        0.0 if free_end else lacking,
        arc.distance if layer.limits_distance or layer.vehicle.load_cost else 0.0,
    )
    stations = (node - network.first_station for node in arc.chain)
    return _Path(criteria, sum(1 << s for s in set(stations) if network.is_decision[s]), arc)
