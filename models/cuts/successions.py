"""The order of customers on one day, as columns of a program."""

from dataclasses import dataclass

import numpy as np

from evrp_exact.models.blocks.builder import Block
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.program import Columns, Row
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.network import Network


@dataclass(frozen=True, eq=False)
class Successions:
    """The columns that end a gap, with their vehicle classes and the nodes around that gap."""

    network: Network
    day: int
    column: Indices
    vehicle_class: Indices
    before: Indices
    after: Indices

    @classmethod
    def of(cls, model: Block, columns: Columns, day: int) -> "Successions":
        layout, entries = layout_of(model), []
        for layer in (layer for layer in layout.layers if layer.day == day):
            x = model.routing[layer.key].x
            for pair, arcs in successions(layer).items():
                entries += [(columns.of(x[arc.key]), layer.vehicle_class, *pair) for arc in arcs]
        return cls(layout.network, day, *np.array(entries, dtype=np.int32).reshape(-1, 4).T)

    @property
    def required(self) -> Flags:
        """By node: the day's customers that the carrier cannot take."""
        nodes = np.arange(self.network.first_station)
        present = np.isin(nodes, self.network.days[self.day].customers)
        return present & np.isinf(self.network.carrier_cost)

    def flow(self, values: Floats) -> Floats:
        flow = np.zeros((self.network.first_station,) * 2)
        np.add.at(flow, (self.before, self.after), values[self.column])
        return flow

    def entry_cut(self, inside: Flags, routes: int, relief: Floats) -> Row:
        """The set is entered `routes` times, less the `relief` of each outsourced customer."""
        # Any relief is right for a customer that must be served. For a small set, 1 is sparsest.
        if 2 * inside.sum() < len(self.network.days[self.day].customers):
            relief = np.where(inside & self.required, 1.0, relief)
        weight = (inside[self.after] & ~inside[self.before]) - relief[self.after]
        kept = np.flatnonzero(weight)
        return Row(self.column[kept].tolist(), weight[kept].tolist(), routes - relief.sum())
