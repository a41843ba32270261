"""Dual smoothing (Neame 1999): pricing sees a running mean of the LP's duals, which swing less."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.arrays import Floats

_WILD = 0.25


class Centre(NamedTuple):
    """The duals and the value of the master when it last converged.

    If generation was cut short since, they are the mean that it had reached.
    """

    duals: Mapping[Row, float] = {}
    value: float = 0.0
    slack: float | None = None  # of the anchor, if generation was cut short


class Smoothing:
    """Starts from the `centre`, if there is one. A mean of duals keeps their signs."""

    def __init__(self, weight: float, centre: Mapping[Row, float], rows: Sequence[Row]) -> None:
        self.weight = weight
        self.mean = np.array([centre.get(row, 0.0) for row in rows]) if centre else None

    def duals(self, latest: Floats, *, is_far: bool) -> Floats:
        """Returns `latest` itself where there is no smoothing."""
        if self.mean is None or self.weight == 0 or not (is_far or self.is_wild(latest)):
            self.mean = latest
        else:
            self.mean = self.weight * self.mean + (1 - self.weight) * latest
        return self.mean

    def is_wild(self, latest: Floats) -> bool:
        """Whether these duals are far from the mean, as those of a degenerate LP are."""
        if self.mean is None:
            return True
        return bool(np.abs(latest - self.mean).sum() > _WILD * np.abs(self.mean).sum())

    def add_rows(self, count: int) -> None:
        if count and self.mean is not None:
            self.mean = np.append(self.mean, np.zeros(count))

    def after_misprice(self) -> None:
        self.weight = self.weight - 0.2 if self.weight > 0.45 else 0.0
