"""Routes in bulk, as the master's columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.network.arrays import DEPOT, Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Columns:
    graph: Indices  # the number of its day and vehicle type
    cost: Floats
    visits: Ragged  # as in a IndexedRoute
    customers: Ragged
    links: Ragged

    @classmethod
    def joined(cls, parts: Sequence["Columns"]) -> "Columns":
        if len(parts) == 1:
            return parts[0]
        return cls(
            np.concatenate([part.graph for part in parts]),
            np.concatenate([part.cost for part in parts]),
            Ragged.joined([part.visits for part in parts]),
            Ragged.joined([part.customers for part in parts]),
            Ragged.joined([part.links for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.cost)

    def take(self, indices: np.ndarray) -> "Columns":
        return Columns(
            self.graph[indices],
            self.cost[indices],
            self.visits.take(indices),
            self.customers.take(indices),
            self.links.take(indices),
        )

    def where(self, kept: Flags) -> "Columns":
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def step_flow(self, values: Floats, num_owners: int) -> Floats:
        """How much flows from each owner straight on to each other, at these column values."""
        stops, starts = self.customers.values, self.customers.offsets[:-1]
        previous = np.roll(stops, 1)
        previous[starts] = DEPOT
        flow = np.zeros((num_owners, num_owners))
        np.add.at(flow, (previous, stops), np.repeat(values, self.customers.lengths))
        np.add.at(flow[:, DEPOT], stops[self.customers.offsets[1:] - 1], values)
        return flow
