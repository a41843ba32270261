"""A generated map, laid on the globe."""

import math
from dataclasses import replace
from typing import TypeVar

from evrp_exact.problem import Customer, Depot, Instance, Station
from evrp_exact.problem.travel import EARTH_RADIUS

CENTRE = (52.0, 10.0)  # latitude and longitude
DETOUR = 1.3
# The map shrinks by a little more than the detour, which pays for rounding the degrees.
_SHRINK = 0.99 / DETOUR

_Place = TypeVar("_Place", Depot, Customer, Station)


def on_the_globe(instance: Instance) -> Instance:
    """No leg gets longer, so a feasible instance stays so."""
    return replace(
        instance,
        depot=instance.depot and _moved(instance.depot),
        customers=tuple(map(_moved, instance.customers)),
        stations=tuple(map(_moved, instance.stations)),
        travel=replace(instance.travel, detour=DETOUR),
    )


def _moved(place: _Place) -> _Place:
    """Keeps the bearing from the centre and the way to it. On a sphere, that stretches nothing."""
    east, north = place.x or 0.0, place.y or 0.0
    arc, bearing = _SHRINK * math.hypot(east, north) / EARTH_RADIUS, math.atan2(east, north)
    centre = math.radians(CENTRE[0])
    lat = math.asin(
        math.sin(centre) * math.cos(arc) + math.cos(centre) * math.sin(arc) * math.cos(bearing)
    )
    lon = CENTRE[1] + math.degrees(math.asin(math.sin(arc) * math.sin(bearing) / math.cos(lat)))
    return replace(place, x=None, y=None, lat=round(math.degrees(lat), 6), lon=round(lon, 6))
