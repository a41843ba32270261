"""The order of customers in one scenario, as columns of a program."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evrp_exact.models.blocks.builder import Block
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.program import Columns, Row
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.network import Network


@dataclass(frozen=True, eq=False)
class Successions:
    """The columns that end a segment, with the nodes before and after that segment."""

    network: Network
    scenario: int
    column: Indices
    before: Indices
    after: Indices

    @classmethod
    def of(cls, model: Block, columns: Columns, scenario: int) -> "Successions":
        layout, entries = layout_of(model), []
        for layer in (layer for layer in layout.layers if layer.scenario == scenario):
            x = model.routing[layer.key].x
            for pair, arcs in successions(layer).items():
                entries += [(columns.of(x[arc.key]), *pair) for arc in arcs]
        return cls(layout.network, scenario, *np.array(entries, dtype=np.int32).reshape(-1, 3).T)

    @cached_property
    def required(self) -> Flags:
        """By node: the scenario's customers that the carrier cannot take."""
        nodes = np.arange(self.network.first_station)
        present = np.isin(nodes, self.network.days[self.scenario].customers)
        return present & np.isinf(self.network.carrier_cost)

    def flow(self, values: Floats) -> Floats:
        flow = np.zeros((self.network.first_station,) * 2)
        np.add.at(flow, (self.before, self.after), values[self.column])
        return flow

    def entry_cut(self, inside: Flags, routes: int, relief: Floats) -> Row:
        """The set is entered `routes` times, less the `relief` of each outsourced customer."""
        # Any relief is right for a customer that must be served. For a small set, 1 is sparsest.
        is_small = 2 * inside.sum() < len(self.network.days[self.scenario].customers)
        relief = np.where(self.required, inside & is_small, relief)
        weight = (inside[self.after] & ~inside[self.before]) - relief[self.after]
        kept = np.flatnonzero(weight)
        return Row(self.column[kept].tolist(), weight[kept].tolist(), routes - relief.sum())
