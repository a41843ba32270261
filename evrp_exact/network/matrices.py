"""Matrices between nodes: an instance's distances and times, and work on large ones."""

import math
from collections.abc import Iterator

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.problem import Instance
from evrp_exact.problem.travel import TRUNCATION_GUARD, Matrix
from evrp_exact.runtime.budget import Budget

_CELLS = 1 << 16  # of a block of rows that fits in the cache


def row_blocks(size: int, budget: Budget | None = None) -> Iterator[slice]:
    """Of a square matrix. The budget is checked between blocks, so a small one always gets done."""
    rows = max(1, _CELLS // max(1, size))
    for first in range(0, size, rows):
        if first and budget is not None:
            budget.check()
        yield slice(first, first + rows)


def travel_matrices(instance: Instance, budget: Budget | None) -> tuple[Floats, Floats]:
    """Those of distance and time. Both are infinite where either lacks the arc."""
    travel = instance.travel
    sites = [instance.site(name) for name in instance.places]
    x, y = np.array([(site.x or 0.0, site.y or 0.0) for site in sites], dtype=float).T.copy()
    position = {name: index for index, name in enumerate(travel.ids or instance.places)}
    line = np.array([position[site.id] for site in sites])

    def by_node(matrix: Matrix, rows: slice) -> Floats:
        cells = np.array([matrix[row] for row in line[rows]], dtype=float).take(line, axis=1)
        cells[np.isnan(cells)] = math.inf
        cells[line[rows, None] == line] = 0.0
        return cells

    distances, times = np.empty((2, len(sites), len(sites)))
    for rows in row_blocks(len(sites), budget):
        if travel.distance is None:
            distance = np.sqrt((x[rows, None] - x) ** 2 + (y[rows, None] - y) ** 2)
        else:
            distance = by_node(travel.distance, rows)
        if travel.rounding == "nearest":
            distance = np.floor(distance + 0.5)
        elif travel.rounding == "truncate1":
            distance = np.floor(distance * 10 + TRUNCATION_GUARD) / 10
        time = distance / travel.speed if travel.time is None else by_node(travel.time, rows)
        missing = np.isinf(distance) | np.isinf(time)
        distance[missing] = time[missing] = math.inf
        distances[rows], times[rows] = distance, time
    return distances, times


def scaled(matrix: Floats, factor: float) -> Floats:
    """Missing arcs stay infinite, whatever the factor."""
    if factor == 1:
        return matrix
    return factor * matrix if factor else np.where(np.isinf(matrix), math.inf, 0.0)


def no_energy(like: Floats) -> Floats:
    """Zeros that take no memory."""
    return np.broadcast_to(0.0, like.shape)
