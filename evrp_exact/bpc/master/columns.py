"""Routes in bulk, as the master's columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.route import IndexedRoute


@dataclass(frozen=True, eq=False)
class Columns:
    vehicle_class: Indices
    cost: Floats
    visits: Ragged  # as in an IndexedRoute
    customers: Ragged
    station_uses: Ragged

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        if len(parts) == 1:
            return parts[0]
        return cls(
            np.concatenate([part.vehicle_class for part in parts]),
            np.concatenate([part.cost for part in parts]),
            Ragged.joined([part.visits for part in parts]),
            Ragged.joined([part.customers for part in parts]),
            Ragged.joined([part.station_uses for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.cost)

    def take(self, indices: np.ndarray) -> "Columns":
        lists = (part.take(indices) for part in (self.visits, self.customers, self.station_uses))
        return Columns(self.vehicle_class[indices], self.cost[indices], *lists)

    def where(self, kept: Flags) -> "Columns":
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def routes(self) -> list[IndexedRoute]:
        classes = self.vehicle_class.tolist()
        return [IndexedRoute(k, tuple(self.visits[index])) for index, k in enumerate(classes)]
