"""Dual smoothing (Neame 1999): pricing sees a running mean of the LP's duals, which swing less."""

from collections.abc import Mapping, Sequence

import numpy as np

from evrp_exact.bpc.rows import Row
from evrp_exact.network.arrays import Floats


class Smoothing:
    """Starts from the `centre`, if there is one. A mean of duals keeps their signs."""

    def __init__(self, weight: float, centre: Mapping[Row, float], rows: Sequence[Row]) -> None:
        self.weight = weight
        self._mean = np.array([centre.get(row, 0.0) for row in rows]) if centre else None

    def duals(self, latest: Floats, *, is_far: bool) -> Floats:
        """Returns `latest` itself where there is no smoothing."""
        if self._mean is None or self.weight == 0 or not is_far:
            self._mean = latest
        else:
            self._mean = self.weight * self._mean + (1 - self.weight) * latest
        return self._mean

    def after_misprice(self) -> None:
        self.weight = self.weight - 0.2 if self.weight > 0.45 else 0.0
