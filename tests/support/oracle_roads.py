"""The roads between two places, read from coordinates and matrices without the package's help."""

import math

EARTH_RADIUS = 6371.0088


def roads(instance, vehicle, origin, target):
    """The distance, time and toll of each road that leads directly from one id to the other.

    With a `speed_range`, the time is that at the highest speed.
    """
    found = _plain_roads(instance, vehicle, origin, target)
    if vehicle.speed_range:
        return [(distance, distance / vehicle.speed_range[1], toll) for distance, _, toll in found]
    return found


def _plain_roads(instance, vehicle, origin, target):
    travel = vehicle.travel or instance.travel
    start, end = (_site(instance, name) for name in (origin, target))
    if start is end:
        return [(0.0, 0.0, 0.0)]
    if travel.ids is None:
        distance = _rounded(travel, travel.detour * _beeline(start, end))
        return [(distance, distance / travel.speed, 0.0)]
    i, j = travel.ids.index(start.id), travel.ids.index(end.id)
    found = []
    for road in (travel, *travel.alternatives):
        if road.distance[i][j] is not None:
            distance = _rounded(travel, road.distance[i][j])
            time = road.time[i][j] if road.time else distance / travel.speed
            if time is not None:
                found.append((distance, time, road.cost[i][j] if road.cost else 0.0))
    return found


def terrain(instance, vehicle, origin, target):
    """The main road's cells of `energy` and `energy_per_load`, or None, and its (from, factor)."""
    travel = vehicle.travel or instance.travel
    start, end = (_site(instance, name) for name in (origin, target))
    if start is end:
        return None, None, ()

    def cell(matrix):
        if not isinstance(matrix, tuple):
            return matrix
        return matrix[travel.ids.index(start.id)][travel.ids.index(end.id)]

    speeds = tuple((period.from_, cell(period.factor)) for period in travel.periods)
    return cell(travel.energy), cell(travel.energy_per_load), speeds


def _site(instance, name):
    return instance.places[getattr(instance.places[name], "at", None) or name]


def _beeline(start, end):
    if start.lat is None:
        dx, dy = end.x - start.x, end.y - start.y
        return math.sqrt(dx * dx + dy * dy)
    chord = math.dist(_on_unit_sphere(start), _on_unit_sphere(end))
    return 2 * EARTH_RADIUS * math.asin(min(1.0, chord / 2))


def _on_unit_sphere(place):
    lat, lon = math.radians(place.lat), math.radians(place.lon)
    return math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)


def _rounded(travel, length):
    if travel.rounding == "nearest":
        return (length + 0.5) // 1
    if travel.rounding == "truncate1":
        # A double holds 2.3 as 2.2999…, which must not become 2.2.
        return (10 * length + 1e-9) // 1 / 10
    return length
