"""Finds free spots for the labels of a map."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from evrp_exact.reporting.plots.layout import Point

_DIRECTIONS = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


class Room:
    """Remembers which spots are taken."""

    def __init__(self, places: Iterable[Point]) -> None:
        self._taken = list(places)
        # About the way from a place to the middle of its name.
        self._step = 0.03 * float(np.ptp(self._taken, axis=0).max())

    def occupy(self, start: Point, end: Point) -> None:
        """Takes the spots along a line."""
        pieces = 1 + int(2 * math.dist(start, end) / (self._step or 1))
        self._taken += [between(start, end, piece / pieces) for piece in range(pieces)]

    def claim(self, spots: Sequence[Point]) -> int:
        """Takes the freest of these spots, or the first that is free enough, by its index."""
        offsets = np.array(spots)[:, None] - np.array(self._taken)
        clearance = np.linalg.norm(offsets, axis=2).min(axis=1)
        best = int(np.minimum(clearance, 2 * self._step).round(9).argmax())
        self._taken.append(spots[best])
        return best

    def claim_side(self, place: Point) -> tuple[int, int]:
        """The direction from a place in which its name has most room."""
        spots = [
            (
                place[0] + self._step * x / math.hypot(x, y),
                place[1] + self._step * y / math.hypot(x, y),
            )
            for x, y in _DIRECTIONS
        ]
        return _DIRECTIONS[self.claim(spots)]


def between(start: Point, end: Point, share: float) -> Point:
    return start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1])
