"""A square city with a grid of streets and three speed zones, and the cheapest paths through it."""

from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import networkx as nx

Corner = tuple[int, int]
"""A crossing of two streets, in blocks from the city's centre."""

Path = tuple[int, ...]
"""How many blocks a path runs in each zone, which is all that its length, time and cost need."""

BLOCKS_PER_KM = 10


class Zone(NamedTuple):
    reach: int  # in blocks from the centre to each side
    speed: float  # km/h
    depot_cost: float  # pounds a day


ZONES = (Zone(15, 25.0, 5000.0), Zone(30, 32.0, 3500.0), Zone(50, 40.0, 2000.0))


def zone_at(x: float, y: float) -> int:
    """A boundary belongs to the zone outside it, which is the faster one."""
    return sum(max(abs(x), abs(y)) >= zone.reach for zone in ZONES[:-1])


def total(path: Path, per_km: Iterable[float]) -> float:
    """The sum of a quantity that has one rate in each zone."""
    return sum(blocks * rate for blocks, rate in zip(path, per_km, strict=True)) / BLOCKS_PER_KM


class Streets:
    """The streets through some corners and along the zones' edges. No other shortens a path."""

    def __init__(self, corners: Sequence[Corner]) -> None:
        edges = {side * zone.reach for zone in ZONES[:-1] for side in (-1, 1)}
        xs, ys = (sorted({*axis, *edges}) for axis in zip(*corners, strict=True))
        stretches = [((a, y), (b, y)) for (a, b), y in product(pairwise(xs), ys)]
        stretches += [((x, a), (x, b)) for (a, b), x in product(pairwise(ys), xs)]
        self._graph = nx.Graph()
        for (x, y), (to_x, to_y) in stretches:
            zone = zone_at((x + to_x) / 2, (y + to_y) / 2)
            self._graph.add_edge((x, y), (to_x, to_y), zone=zone, blocks=to_x - x + to_y - y)

    def cheapest(
        self, origin: Corner, targets: Sequence[Corner], per_km: Sequence[float]
    ) -> list[Path]:
        """The path to each target, at these costs in each zone."""
        if not targets:
            return []
        previous, _ = nx.dijkstra_predecessor_and_distance(
            self._graph, origin, weight=lambda _, __, edge: edge["blocks"] * per_km[edge["zone"]]
        )

        def path_to(corner: Corner) -> Path:
            blocks = [0] * len(ZONES)
            while corner != origin:
                edge = self._graph[corner][previous[corner][0]]
                blocks[edge["zone"]] += edge["blocks"]
                corner = previous[corner][0]
            return tuple(blocks)

        return [path_to(target) for target in targets]
