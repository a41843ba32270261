"""Where each place stands on the map."""

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.closure import shortest_paths
from evrp_exact.problem import Instance

Point = tuple[float, float]


def has_coordinates(instance: Instance) -> bool:
    return all(instance.site(name).x is not None for name in instance.places)


def positions(instance: Instance) -> dict[str, Point]:
    """The coordinates or, without them, points whose distances resemble the matrix."""
    sites = [place for place in instance.places.values() if instance.site(place.id) is place]
    if has_coordinates(instance):
        points = {site.id: (site.x or 0.0, site.y or 0.0) for site in sites}
    else:
        ids = [site.id for site in sites]
        embedded = _embed(_symmetric_distances(instance, ids))
        points = {name: (float(x), float(y)) for name, (x, y) in zip(ids, embedded, strict=True)}
    return {name: points[instance.site(name).id] for name in instance.places}


def _symmetric_distances(instance: Instance, ids: list[str]) -> Floats:
    index = {name: row for row, name in enumerate(instance.travel.ids or ())}
    rows = [index[name] for name in ids]
    matrix = np.array(instance.travel.distance, dtype=float)[np.ix_(rows, rows)]
    matrix[np.isnan(matrix)] = np.inf
    np.fill_diagonal(matrix, 0)
    closed = shortest_paths(np.minimum(matrix, matrix.T))
    reachable = np.isfinite(closed)
    return np.where(reachable, closed, closed[reachable].max())


def _embed(distances: Floats) -> Floats:
    """Classical multidimensional scaling (Torgerson 1952) to two dimensions."""
    if len(distances) == 1:
        return np.zeros((1, 2))
    squares = distances**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points: Floats = vectors[:, [-1, -2]] * np.sqrt(np.maximum(values[[-1, -2]], 0))
    return points
