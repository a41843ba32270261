"""Shortest paths, which stand in for direct arcs wherever the triangle inequality is needed."""

from collections.abc import Iterable

import numpy as np

from evrp_exact.network.arrays import Floats


def shortest_paths(matrix: Floats, via: Iterable[int] | None = None) -> Floats:
    """The shortest way between all pairs that passes only nodes of `via` (default: any)."""
    closure = matrix.copy()
    for node in range(len(matrix)) if via is None else via:
        np.minimum(closure, closure[:, node, None] + closure[node], out=closure)
    return closure


def shortest_from(matrix: Floats, start: Floats) -> Floats:
    """The least `start[source]` plus path length to each node, by Dijkstra's method."""
    reach = start.copy()
    settled = np.zeros(len(reach), dtype=bool)
    for _ in range(len(reach)):
        node = np.argmin(np.where(settled, np.inf, reach))
        settled[node] = True
        np.minimum(reach, reach[node] + matrix[node], out=reach)
    return reach


def only_at(size: int, nodes: Iterable[int], value: float = 0.0) -> Floats:
    """A start for `shortest_from`: `value` at these nodes, and out of reach elsewhere."""
    start = np.full(size, np.inf)
    start[list(nodes)] = value
    return start
