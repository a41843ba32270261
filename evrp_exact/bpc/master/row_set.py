"""A list of rows as arrays: coefficients of columns, and what duals mean for pricing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.rows import Flow, Load, Rank1, Row, StationUse
from evrp_exact.bpc.master.simplex import Simplex
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Floats, Indices
from evrp_exact.runtime.budget import Budget

# What sums of duals may be off by, here and in pricing, relative to their terms.
_ROUNDING = 2.0**-48


@dataclass(frozen=True, eq=False)
class Prices:
    """What the duals add to the cost of one vehicle class's routes."""

    arc: Floats  # from customer node to customer node
    station_use: Floats
    cuts: _kernels.Rank1Cuts

    def reduced_costs(self, columns: Columns) -> Floats:
        routes, uses = columns.customers, columns.station_uses
        paid = _kernels.dual_costs(routes.offsets, routes.values, self.arc, self.cuts)
        costs = columns.cost + paid
        return costs + uses.sums(self.station_use) if len(uses.values) else costs


class RowSet:
    def __init__(self, formulation: Formulation, rows: Sequence[Row]) -> None:
        self.rows = tuple(rows)
        self.lower = np.array([row.lower for row in rows], dtype=float)
        self.upper = np.array([row.upper for row in rows], dtype=float)
        self._formulation = formulation
        self._applies = np.zeros((len(formulation.network.classes), len(rows)), dtype=bool)
        self._applies[
            [k for row in rows for k in row.classes],
            [index for index, row in enumerate(rows) for _ in row.classes],
        ] = True
        entries = [(k, *entry) for k, row in enumerate(rows) for entry in row.variables.items()]
        table = np.array(entries, dtype=float).reshape(-1, 3)
        self._entry_row, self._entry_variable = table[:, :2].T.astype(np.int32)
        self._entry_value = table[:, 2]

        flows = {k: row.term for k, row in enumerate(rows) if isinstance(row.term, Flow)}
        self._flow_rows = np.array(list(flows), dtype=np.intp)
        self._tails = self._stack([flow.tails for flow in flows.values()])
        self._heads = self._stack([flow.heads for flow in flows.values()])

        self._loads = {k: r.term.weights for k, r in enumerate(rows) if isinstance(r.term, Load)}

        cuts = {k: row.term for k, row in enumerate(rows) if isinstance(row.term, Rank1)}
        self._cut_rows = np.array(list(cuts), dtype=np.intp)
        self._numerators = self._stack([cut.numerators for cut in cuts.values()])
        self._memory = self._stack([cut.memory for cut in cuts.values()]).view(bool)
        self._denominators = np.array([cut.denominator for cut in cuts.values()], dtype=np.uint8)

        uses = {k: row.term.use for k, row in enumerate(rows) if isinstance(row.term, StationUse)}
        self._use_rows = np.array(list(uses), dtype=np.intp)
        self._uses = np.array(list(uses.values()), dtype=np.intp)

    def __len__(self) -> int:
        return len(self.rows)

    def coefficients(self, columns: Columns) -> np.ndarray:
        """A line for each column, and an entry in it for each row."""
        matrix = np.zeros((len(columns), len(self)), dtype=float if self._loads else np.int16)
        routes = columns.customers.offsets, columns.customers.values
        flows = _kernels.flow_coefficients(*routes, self._tails.T.copy(), self._heads.T.copy())
        matrix[:, self._flow_rows] = flows.reshape(len(columns), len(self._flow_rows))
        for k, weights in self._loads.items():
            matrix[:, k] = columns.customers.sums(weights)
        if len(self._cut_rows):
            cuts = self._cuts(np.ones(len(self._cut_rows)))
            wholes = _kernels.rank1_coefficients(*routes, cuts)
            matrix[:, self._cut_rows] = wholes.reshape(len(columns), len(self._cut_rows))
        if len(self._use_rows):
            # Several days can have a row for the same use.
            known, position = np.unique(self._uses, return_inverse=True)
            found = np.searchsorted(known, columns.station_uses.values).clip(max=len(known) - 1)
            has_row = known[found] == columns.station_uses.values
            counts = np.zeros((len(columns), len(known)), dtype=np.int16)
            np.add.at(counts, (columns.station_uses.list_of_value[has_row], found[has_row]), 1)
            matrix[:, self._use_rows] = counts[:, position]
        if not self._applies[:, self._applies.any(axis=0)].all():
            matrix *= self._applies[columns.vehicle_class]
        return matrix

    def arc_coefficients(self, classes: Indices, tails: Indices, heads: Indices) -> np.ndarray:
        """A line for each row, and an entry in it for each of these single arcs."""
        matrix = np.zeros((len(self), len(classes)), dtype=float if self._loads else np.uint8)
        matrix[self._flow_rows] = self._tails.take(tails, axis=1) & self._heads.take(heads, axis=1)
        for k, weights in self._loads.items():
            matrix[k] = weights[tails]
        return np.asarray(matrix * self._applies[classes].T)

    def new_lp(self, budget: Budget) -> Simplex:
        """An LP with these rows, and the formulation's variables as its first columns."""
        lp, formulation = Simplex(budget), self._formulation
        lp.add_rows(self.lower, self.upper, np.zeros((len(self), 0)))
        lines = self.variable_lines().T
        lp.add_columns(formulation.variable_cost, formulation.variable_upper, lines)
        return lp

    def variable_lines(self) -> Floats:
        """A line for each row, and an entry in it for each variable."""
        lines = np.zeros((len(self), len(self._formulation.variable_cost)))
        lines[self._entry_row, self._entry_variable] = self._entry_value
        return lines

    def with_proper_signs(self, duals: Floats) -> Floats:
        """Zeroes the duals that press against a missing side, so that the rest give a bound."""
        sides = np.where(duals > 0, self.lower, self.upper)
        return np.where(np.isfinite(sides) & (np.abs(duals) > 1e-11), duals, 0.0)

    def variable_reduced_costs(self, duals: Floats) -> Floats:
        cost = self._formulation.variable_cost
        paid = self._entry_value * duals[self._entry_row]
        return np.asarray(cost - np.bincount(self._entry_variable, paid, minlength=len(cost)))

    def dual_value(self, duals: Floats) -> float:
        """The Lagrangian bound, but for the routes of negative reduced cost."""
        active = duals != 0
        sides = np.where(duals > 0, self.lower, self.upper)[active]
        gains = np.minimum(self.variable_reduced_costs(duals), 0) * self._formulation.variable_upper
        terms = np.concatenate([duals[active] * sides, gains])
        return float(terms.sum() - _ROUNDING * np.abs(terms).sum())

    def prices(self, duals: Floats, vehicle_class: int) -> Prices:
        costs = -duals * self._applies[vehicle_class]
        size = self._formulation.num_customer_nodes
        arc = _kernels.arc_weights(self._tails, self._heads, costs[self._flow_rows])
        arc = arc.reshape(size, size)
        for k, weights in self._loads.items():
            if costs[k]:
                arc += costs[k] * weights[:, None]
        np.fill_diagonal(arc, 0)  # no row counts the arcs within a customer's segment
        use = np.zeros(self._formulation.station_uses.none + 1)
        np.add.at(use, self._uses, costs[self._use_rows])
        penalties = costs[self._cut_rows]
        # With the most expensive cuts first, a failing dominance test fails soonest.
        order = np.argsort(-penalties, kind="stable")[: np.count_nonzero(penalties)]
        return Prices(arc, use, self._cuts(penalties, order))

    def _cuts(
        self, penalties: Floats, chosen: np.ndarray | slice = slice(None)
    ) -> _kernels.Rank1Cuts:
        return _kernels.Rank1Cuts(
            self._numerators[chosen],
            self._memory[chosen],
            self._denominators[chosen],
            penalties[chosen],
        )

    def _stack(self, lines: Sequence[np.ndarray]) -> NDArray[np.uint8]:
        size = self._formulation.num_customer_nodes
        return np.array(lines, dtype=np.uint8).reshape(len(lines), size)
