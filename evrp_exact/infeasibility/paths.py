"""Searches outward from a depot, or back from it, fast enough for thousands of places."""

from collections.abc import Callable
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evrp_exact.problem import Battery, Instance, Station, Travel, VehicleType
from evrp_exact.problem.travel import EARTH_RADIUS, TRUNCATION_GUARD, Alternative, Matrix

Values = NDArray[np.float64]  # by place, in the order of `Instance.places`

_MAX_STEPS_A_PLACE = 50


class Legs(NamedTuple):
    """Between one place and each of the others. A missing leg has `exists` false and is free.

    Of several roads, it has the distance of the shortest and the time of the fastest. Where speeds
    change or are chosen, it has the time at the highest one. A battery's two rates multiply
    `effort` and `effort_per_load`.
    """

    distance: Values
    time: Values
    exists: NDArray[np.bool_]
    effort: Values
    effort_per_load: Values

    def energy(self, battery: Battery, heaviest: float = 0.0) -> Values:
        """The least that any load up to `heaviest` takes. Downhill, load gives energy back."""
        laden = battery.load_consumption * heaviest * np.minimum(self.effort_per_load, 0.0)
        return np.asarray(battery.consumption * self.effort + laden)


class Tree(NamedTuple):
    """The least value on reaching each place, and the waypoint before it."""

    values: Values
    parents: NDArray[np.intp]
    depot: int

    def waypoints(self, place: int) -> list[int]:
        """From the place back to the depot, which is left out."""
        path = []
        while place != self.depot:
            path.append(place)
            place = int(self.parents[place])
        return path


class Roads:
    """The legs of one travel as arrays, and which places have a charger.

    A `top_speed` takes the place of the travel's times. Searches call `poll` at every step.
    """

    def __init__(
        self, instance: Instance, travel: Travel, top_speed: float | None, poll: Callable[[], None]
    ) -> None:
        self.poll, self._top_speed = poll, top_speed
        self.ids = list(instance.places)
        self.index = {name: index for index, name in enumerate(self.ids)}
        places = instance.places.values()
        self.charges = np.array([isinstance(p, Station) and bool(p.all_chargers) for p in places])
        self._travel = travel
        sites = [instance.site(name) for name in self.ids]
        self._x, self._y = np.array([(site.x or 0.0, site.y or 0.0) for site in sites]).T
        self._on_globe = any(site.lat is not None for site in sites)
        self._lat, self._lon = np.radians([(site.lat or 0.0, site.lon or 0.0) for site in sites]).T
        row = {name: index for index, name in enumerate(travel.ids or self.ids)}
        # Only a depot that the vehicle may not use can be missing, and no path leads through one.
        self._rows = np.array([row.get(site.id, 0) for site in sites])
        roads: tuple[Travel | Alternative, ...] = travel, *travel.alternatives
        self._matrices = [(_as_array(road.distance), _as_array(road.time)) for road in roads]
        self._efforts = _as_array(travel.energy), _as_array(travel.energy_per_load)
        self._top_factor = np.broadcast_to(_top_factor(travel), (len(row), len(row)))

    def legs(self, place: int, *, backward: bool = False) -> Legs:
        """From the place or, if `backward`, to it."""
        row = self._rows[place]
        cells = (self._rows, row) if backward else (row, self._rows)
        roads = []
        for lengths, times in self._matrices:
            distance = self._rounded(self._beelines(place) if lengths is None else lengths[cells])
            time = distance / self._travel.speed if times is None else times[cells]
            if self._top_speed:
                time = np.where(np.isnan(time), np.nan, distance / self._top_speed)
            roads.append((distance, time))
        distance, time = reduce(_least, roads)
        exists = ~np.isnan(distance + time)
        exists[place] = False
        efforts = [distance if matrix is None else matrix[cells] for matrix in self._efforts]
        distance, time, effort, per_load = np.where(exists, (distance, time, *efforts), 0.0)
        return Legs(distance, time / self._top_factor[cells], exists, effort, per_load)

    def search(
        self,
        depot: int,
        at_depot: float,
        travel: Callable[[int, Legs], Values],
        leave: Callable[[Values], Values],
        *,
        backward: bool = False,
    ) -> Tree:
        """`travel` is what each leg from a place adds; `leave` turns arrivals into departures.

        An infinite departure bars a place as a waypoint. One that improves is searched again,
        because stations reset the energy used, and a leg may lower it, though never below 0.
        Legs that each have their best load can form a cycle that gains a little on every round.
        So a search that goes on for too long gives 0 everywhere, which bounds anything.
        """
        tree = Tree(np.full(len(self.ids), np.inf), np.full(len(self.ids), depot, np.intp), depot)
        best, pending = tree.values.copy(), tree.values.copy()
        best[depot], pending[depot] = -np.inf, at_depot
        for _ in range(_MAX_STEPS_A_PLACE * len(self.ids)):
            if (value := pending[origin := int(pending.argmin())]) == np.inf:
                return tree
            self.poll()
            pending[origin] = np.inf
            legs = self.legs(origin, backward=backward)
            arrivals = np.where(legs.exists, np.maximum(value + travel(origin, legs), 0.0), np.inf)
            closer = arrivals < tree.values
            tree.values[closer], tree.parents[closer] = arrivals[closer], origin
            departures = leave(tree.values)
            better = departures < best
            best[better] = pending[better] = departures[better]
        tree.values[:], tree.parents[:] = 0.0, depot
        return tree

    def _beelines(self, place: int) -> Values:
        if not self._on_globe:
            dx, dy = self._x - self._x[place], self._y - self._y[place]
            return np.asarray(np.sqrt(dx * dx + dy * dy))
        north, east = (self._lat - self._lat[place]) / 2, (self._lon - self._lon[place]) / 2
        mean = self._lat[place] + north
        near = np.hypot(np.sin(north) * np.cos(east), np.cos(mean) * np.sin(east))
        far = np.hypot(np.cos(north) * np.cos(east), np.sin(mean) * np.sin(east))
        # A hair short, lest another last digit round a leg up beyond its true length.
        angles: Values = np.maximum(0.0, 2 * np.arctan2(near, far) - 1e-14)
        return self._travel.detour * EARTH_RADIUS * angles

    def _rounded(self, lengths: Values) -> Values:
        if self._travel.rounding == "nearest":
            return np.floor(lengths + 0.5)
        if self._travel.rounding == "truncate1":
            return np.floor(lengths * 10 + TRUNCATION_GUARD) / 10
        return lengths


def roads_by_type(instance: Instance, poll: Callable[[], None]) -> dict[str, Roads]:
    """Types without a travel of their own share their arrays, if they are equally fast."""
    shared = cache(lambda top_speed: Roads(instance, instance.travel, top_speed, poll))

    def roads(kind: VehicleType) -> Roads:
        top_speed = kind.speed_range[1] if kind.speed_range else None
        return Roads(instance, kind.travel, top_speed, poll) if kind.travel else shared(top_speed)

    return {kind.id: roads(kind) for kind in instance.vehicle_types}


def _least(*roads: tuple[Values, Values]) -> tuple[Values, Values]:
    """Distance and time, over the roads that have both."""
    distance, time = np.fmin.reduce([np.where(np.isnan(d + t), np.nan, (d, t)) for d, t in roads])
    return distance, time


def _top_factor(travel: Travel) -> Values:
    """For all legs or for each. The factor is 1 until the first period begins."""
    starts_plain = not travel.periods or travel.periods[0].from_ > 0
    factors = (np.array(period.factor, dtype=float) for period in travel.periods)
    top = reduce(np.fmax, factors, np.array(float(starts_plain)))
    return np.where(top > 0, top, 1.0)  # where no road leads, a factor may be 0 or missing


def _as_array(matrix: Matrix | None) -> Values | None:
    if matrix is None:
        return None
    cells = np.array(matrix, dtype=float)
    np.fill_diagonal(cells, 0.0)
    return cells
