"""Matrices between nodes: an instance's distances and times, and work on large ones."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.problem import Alternative, Depot, Instance, Place, Travel
from evrp_exact.problem.travel import EARTH_RADIUS, TRUNCATION_GUARD, Matrix
from evrp_exact.runtime.budget import Budget

_CELLS = 1 << 16  # of a block of rows that fits in the cache


def row_blocks(size: int, budget: Budget | None = None) -> Iterator[slice]:
    """Of a square matrix. The budget is checked between blocks, so a small one always gets done."""
    rows = max(1, _CELLS // max(1, size))
    for first in range(0, size, rows):
        if first and budget is not None:
            budget.check()
        yield slice(first, first + rows)


class RoadMatrices(NamedTuple):
    """Distance and time are infinite where either lacks the arc."""

    distance: Floats
    time: Floats
    toll: Floats | None


class Traffic(NamedTuple):
    """Speeds by time of day. The first period starts at 0, and a factor may be one for each arc."""

    plain: Floats  # the times at a factor of 1
    starts: tuple[float, ...]
    factors: tuple[float | Floats, ...]

    @property
    def fastest(self) -> Floats:
        return np.asarray(self.plain / reduce(np.maximum, self.factors))

    @property
    def slowest(self) -> Floats:
        return np.asarray(self.plain / reduce(np.minimum, self.factors))


class LoadConsumption(NamedTuple):
    """An arc takes the energy `empty`, and `per_load` for each unit that is on board."""

    empty: Floats
    per_load: Floats  # 0 where the arc is missing


def node_ids(instance: Instance, depot: Depot) -> tuple[str, ...]:
    return depot.id, *(c.id for c in instance.customers), *(s.id for s in instance.stations)


def node_cells(instance: Instance, travel: Travel, depot: Depot) -> Callable[..., Floats]:
    """A function from a matrix over the travel's ids to these rows of it, or all, by node."""
    position = travel.index or {name: index for index, name in enumerate(instance.places)}
    line = np.array([position[instance.site(name).id] for name in node_ids(instance, depot)])

    def by_node(matrix: Matrix, rows: slice = slice(None)) -> Floats:
        cells = np.array([matrix[row] for row in line[rows]], dtype=float).take(line, axis=1)
        cells[np.isnan(cells)] = math.inf
        cells[line[rows, None] == line] = 0.0
        return cells

    return by_node


def road_matrices(
    instance: Instance, travel: Travel, depot: Depot, budget: Budget | None
) -> list[RoadMatrices]:
    """Those of the main road and of each alternative, with this depot as the first node."""
    sites = [instance.site(name) for name in node_ids(instance, depot)]
    by_node, beelines = node_cells(instance, travel, depot), _beelines(sites)

    def matrices(road: Travel | Alternative) -> RoadMatrices:
        distances, times = np.empty((2, len(sites), len(sites)))
        tolls = None if road.cost is None else np.empty_like(distances)
        for rows in row_blocks(len(sites), budget):
            if road.distance is None:
                distance = travel.detour * beelines(rows)
            else:
                distance = by_node(road.distance, rows)
            if travel.rounding == "nearest":
                distance = np.floor(distance + 0.5)
            elif travel.rounding == "truncate1":
                distance = np.floor(distance * 10 + TRUNCATION_GUARD) / 10
            time = distance / travel.speed if road.time is None else by_node(road.time, rows)
            missing = np.isinf(distance) | np.isinf(time)
            distance[missing] = time[missing] = math.inf
            distances[rows], times[rows] = distance, time
            if tolls is not None and road.cost is not None:
                tolls[rows] = by_node(road.cost, rows)
        return RoadMatrices(distances, times, tolls)

    return [matrices(travel), *map(matrices, travel.alternatives)]


def traffic_of(
    instance: Instance, travel: Travel, depot: Depot, plain: Floats, origin: float
) -> Traffic:
    """The travel's periods, with time counted from `origin`."""
    by_node = node_cells(instance, travel, depot)
    factors: dict[float, float | Floats] = {0.0: 1.0}
    for period in travel.periods:
        start = max(0.0, period.from_ - origin)
        if isinstance(period.factor, float):
            factors[start] = period.factor
        else:
            cells = by_node(period.factor)
            factors[start] = np.where((cells > 0) & (cells < math.inf), cells, 1.0)
    return Traffic(plain, tuple(factors), tuple(factors.values()))


def _beelines(sites: Sequence[Place]) -> Callable[[slice], Floats]:
    """A function from some of the sites to their distances from all."""
    points = [(s.x or 0.0, s.y or 0.0, s.lat or 0.0, s.lon or 0.0) for s in sites]
    x, y, lat, lon = np.array(points, dtype=float).T.copy()

    def on_plane(rows: slice) -> Floats:
        return np.asarray(np.sqrt((x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2))

    def on_globe(rows: slice) -> Floats:
        north, east = np.radians(lat - lat[rows, None]) / 2, np.radians(lon - lon[rows, None]) / 2
        mean = np.radians(lat + lat[rows, None]) / 2
        near = np.hypot(np.sin(north) * np.cos(east), np.cos(mean) * np.sin(east))
        far = np.hypot(np.cos(north) * np.cos(east), np.sin(mean) * np.sin(east))
        return np.asarray(2 * EARTH_RADIUS * np.arctan2(near, far))

    return on_plane if sites[0].lat is None else on_globe


def scaled(matrix: Floats, factor: float) -> Floats:
    """Missing arcs stay infinite, whatever the factor."""
    if factor == 1:
        return matrix
    return factor * matrix if factor else np.where(np.isinf(matrix), math.inf, 0.0)


def no_energy(like: Floats) -> Floats:
    """Zeros that take no memory."""
    return np.broadcast_to(0.0, like.shape)
