"""Searches outward from the depot, or back from it, fast enough for thousands of places."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evrp_exact.problem import Battery, Instance, Station
from evrp_exact.problem.travel import TRUNCATION_GUARD, Matrix

Values = NDArray[np.float64]  # by place, in the order of `Instance.places`


class Legs(NamedTuple):
    """Between one place and each of the others. A missing leg has `exists` false and is free."""

    distance: Values
    time: Values
    exists: NDArray[np.bool_]

    def energy(self, battery: Battery) -> Values:
        return battery.consumption * self.distance


class Tree(NamedTuple):
    """The least value on reaching each place, and the waypoint before it."""

    values: Values
    parents: NDArray[np.intp]

    def waypoints(self, place: int) -> list[int]:
        """From the place back to the depot, which is left out."""
        path = []
        while place:
            path.append(place)
            place = int(self.parents[place])
        return path


class Roads:
    """The legs of an instance as arrays, and which places have a charger. The depot is place 0.

    Searches call `poll` at every step.
    """

    def __init__(self, instance: Instance, poll: Callable[[], None] = lambda: None) -> None:
        self.poll = poll
        self.ids = list(instance.places)
        self.index = {name: index for index, name in enumerate(self.ids)}
        places = instance.places.values()
        self.charges = np.array([isinstance(p, Station) and bool(p.all_chargers) for p in places])
        self._travel = travel = instance.travel
        sites = [instance.site(name) for name in self.ids]
        self._x, self._y = np.array([(site.x or 0.0, site.y or 0.0) for site in sites]).T
        row = {name: index for index, name in enumerate(travel.ids or self.ids)}
        self._rows = np.array([row[site.id] for site in sites])
        self._distance, self._time = _as_array(travel.distance), _as_array(travel.time)

    def legs(self, place: int, *, backward: bool = False) -> Legs:
        """From the place or, if `backward`, to it."""
        row = self._rows[place]
        cells = (self._rows, row) if backward else (row, self._rows)
        if self._distance is None:
            dx, dy = self._x - self._x[place], self._y - self._y[place]
            distance = self._rounded(np.sqrt(dx * dx + dy * dy))
        else:
            distance = self._rounded(self._distance[cells])
        time = distance / self._travel.speed if self._time is None else self._time[cells]
        exists = ~np.isnan(distance + time)
        exists[place] = False
        return Legs(np.where(exists, distance, 0.0), np.where(exists, time, 0.0), exists)

    def search(
        self,
        at_depot: float,
        travel: Callable[[int, Legs], Values],
        leave: Callable[[Values], Values],
        *,
        backward: bool = False,
    ) -> Tree:
        """`travel` is what each leg from a place adds; `leave` turns arrivals into departures.

        An infinite departure bars a place as a waypoint. One that improves is searched again,
        because stations reset the energy used.
        """
        tree = Tree(np.full(len(self.ids), np.inf), np.zeros(len(self.ids), dtype=np.intp))
        best, pending = tree.values.copy(), tree.values.copy()
        best[0], pending[0] = -np.inf, at_depot
        while (value := pending[origin := int(pending.argmin())]) < np.inf:
            self.poll()
            pending[origin] = np.inf
            legs = self.legs(origin, backward=backward)
            arrivals = np.where(legs.exists, value + travel(origin, legs), np.inf)
            closer = arrivals < tree.values
            tree.values[closer], tree.parents[closer] = arrivals[closer], origin
            departures = leave(tree.values)
            better = departures < best
            best[better] = pending[better] = departures[better]
        return tree

    def _rounded(self, lengths: Values) -> Values:
        if self._travel.rounding == "nearest":
            return np.floor(lengths + 0.5)
        if self._travel.rounding == "truncate1":
            return np.floor(lengths * 10 + TRUNCATION_GUARD) / 10
        return lengths


def _as_array(matrix: Matrix | None) -> Values | None:
    if matrix is None:
        return None
    cells = np.array(matrix, dtype=float)
    np.fill_diagonal(cells, 0.0)
    return cells
