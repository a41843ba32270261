"""Shortest paths, which stand in for direct arcs wherever the triangle inequality is needed."""

from collections.abc import Iterable

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.matrices import row_blocks
from evrp_exact.runtime.budget import Budget

_TURNS_BETWEEN_POLLS = 16
_NODES_AT_ONCE = 32


def shortest_paths(
    matrix: Floats, via: Iterable[int] | None = None, budget: Budget | None = None
) -> Floats:
    """The shortest way between all pairs that passes only nodes of `via` (default: any)."""
    nodes = list(range(len(matrix)) if via is None else via)
    # Floyd and Warshall's method uses each node's row as it is when that node's turn comes.
    onwards = matrix[nodes]
    for turn, node in enumerate(nodes):
        if budget is not None and (turn + 1) % _TURNS_BETWEEN_POLLS == 0:
            budget.check()
        _shorten(onwards[turn + 1 :], node, onwards[turn])
    closure = np.empty_like(matrix)
    for rows in row_blocks(len(matrix), budget):
        closure[rows] = matrix[rows]
        for node, onward in zip(nodes, onwards, strict=True):
            _shorten(closure[rows], node, onward)
    return closure


def _shorten(rows: Floats, node: int, onward: Floats) -> None:
    np.minimum(rows, rows[:, node, None] + onward, out=rows)


def shortest_from(matrix: Floats, start: Floats) -> Floats:
    """The least `start[source]` plus path length to each node, the nearest nodes first."""
    reach, is_waiting = start.copy(), np.isfinite(start)
    while len(waiting := np.flatnonzero(is_waiting)):
        nodes = waiting[np.argsort(reach[waiting])[:_NODES_AT_ONCE]]
        through = (reach[nodes, None] + matrix[nodes]).min(axis=0)
        is_waiting[nodes] = False
        is_waiting |= through < reach
        np.minimum(reach, through, out=reach)
    return reach


def only_at(size: int, nodes: Iterable[int], value: float = 0.0) -> Floats:
    """A start for `shortest_from`: `value` at these nodes, and out of reach elsewhere."""
    start = np.full(size, np.inf)
    start[list(nodes)] = value
    return start
