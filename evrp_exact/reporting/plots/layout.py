"""Where each place stands on the map."""

import math
from collections.abc import Iterable

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.closure import shortest_paths
from evrp_exact.problem import Instance

Point = tuple[float, float]


# At a pole, a degree of longitude has no length at all.
_MAX_STRETCH = 100.0


def is_on_globe(instance: Instance) -> bool:
    return all(instance.site(name).lat is not None for name in instance.places)


def has_coordinates(instance: Instance) -> bool:
    return is_on_globe(instance) or all(instance.site(n).x is not None for n in instance.places)


def positions(instance: Instance) -> dict[str, Point]:
    """The coordinates or, without them, points whose distances resemble the matrix.

    On the globe they are longitude and latitude, and longitudes run on past the date line.
    """
    sites = [place for place in instance.places.values() if instance.site(place.id) is place]
    if is_on_globe(instance):
        lons = _unwrapped([site.lon or 0.0 for site in sites])
        points = {site.id: (lon, site.lat or 0.0) for site, lon in zip(sites, lons, strict=True)}
    elif has_coordinates(instance):
        points = {site.id: (site.x or 0.0, site.y or 0.0) for site in sites}
    else:
        ids = [site.id for site in sites]
        embedded = _embed(_symmetric_distances(instance, ids))
        points = {name: (float(x), float(y)) for name, (x, y) in zip(ids, embedded, strict=True)}
    return {name: points[instance.site(name).id] for name in instance.places}


def stretch(instance: Instance, points: Iterable[Point]) -> float:
    """How much longer a unit is upwards than across, in the middle of the map."""
    if not is_on_globe(instance):
        return 1.0
    lats = [lat for _, lat in points]
    return min(_MAX_STRETCH, 1 / math.cos(math.radians(min(lats) + max(lats)) / 2))


def _unwrapped(lons: list[float]) -> list[float]:
    """Cuts the globe open in the widest gap between the places."""
    ordered = sorted(lons)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    westmost = ordered[int(gaps.argmax())]
    return [lon if lon >= westmost else lon + 360 for lon in lons]


def _symmetric_distances(instance: Instance, ids: list[str]) -> Floats:
    """By the shortest road of any vehicle type. A type's matrices may lack others' depots."""
    matrix = np.full((len(ids), len(ids)), np.inf)
    for travel in {id(t): t for t in map(instance.travel_of, instance.vehicle_types)}.values():
        known = [row for row, name in enumerate(ids) if name in travel.index]
        rows = [travel.index[ids[row]] for row in known]
        block = np.ix_(known, known)
        for distance in filter(None, (travel.distance, *(a.distance for a in travel.alternatives))):
            lengths = np.array(distance, dtype=float)[np.ix_(rows, rows)]
            matrix[block] = np.fmin(matrix[block], lengths)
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
