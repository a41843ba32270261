"""The restricted master LP of one node."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import highspy
import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.arrays import DEPOT, Flags, Floats
from evrp_exact.runtime.budget import Budget

ZERO = 1e-6
_STATUS = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
_BASIC, _AT_LOWER = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kLower


@dataclass(frozen=True, eq=False)
class LpSolution:
    objective: float
    rows: tuple[Row, ...]
    duals: Floats
    variables: Floats
    is_artificial: bool
    all_columns: Columns
    all_values: Floats

    @cached_property
    def columns(self) -> Columns:
        """The columns in use."""
        return self.all_columns.where(self.all_values > ZERO)

    @cached_property
    def values(self) -> Floats:
        return self.all_values[self.all_values > ZERO]

    def values_in(self, classes: Sequence[int]) -> Floats:
        """The values of the columns in use, with 0 for those of other vehicle classes."""
        return np.where(np.isin(self.columns.vehicle_class, classes), self.values, 0.0)

    def flow(self, classes: Sequence[int], size: int) -> Floats:
        """The flow of these classes on each arc between the `size` customer nodes."""
        routes, values = self.columns.customers, self.values_in(classes)
        flow, tails = np.zeros((size, size)), routes.previous(routes.values, at_start=DEPOT)
        np.add.at(flow, (tails, routes.values), np.repeat(values, routes.lengths))
        np.add.at(flow[:, DEPOT], routes.values[routes.offsets[1:] - 1], values)
        return flow


@dataclass(frozen=True, eq=False)
class Snapshot:
    """All that it takes to build a master again. Rows may be added at the end."""

    rows: tuple[Row, ...]
    columns: Columns
    penalty: float  # the cost of an artificial variable
    basis: tuple[bytes, bytes] | None = None  # HiGHS's status of each column, and of each row


class RestrictedMaster:
    """Its columns are the variables, two slacks for each order, artificials, and then routes.

    The slacks are for box stabilisation, and the artificials keep the LP feasible. Neither plays a
    part in any bound, which is always computed from the duals alone.
    """

    def __init__(self, formulation: Formulation, start: Snapshot, budget: Budget) -> None:
        self.formulation = formulation
        self.rows = RowSet(formulation, start.rows)
        self.columns = start.columns
        self.penalty = start.penalty
        self._lp = self.rows.new_lp(budget)
        self._solution: LpSolution | None = None
        self._primal_feasible = False

        self._first_slack = len(formulation.variable_cost)
        for entry in (1.0, -1.0):
            self._lp.add_unit_columns(np.arange(formulation.network.num_orders), entry, 0.0, 0.0)
        self._first_artificial = self._first_slack + 2 * formulation.network.num_orders
        self._first_route = self._first_artificial + self._lp.add_artificials(
            self.rows.lower, self.penalty
        )
        self._add_routes(start.columns)
        if start.basis is not None:
            self._restore(*start.basis)

    def snapshot(self) -> Snapshot:
        basis = self._lp.highs.getBasis()
        saved = bytes(map(int, basis.col_status)), bytes(map(int, basis.row_status))
        return Snapshot(self.rows.rows, self.columns, self.penalty, saved if basis.valid else None)

    def solve(self) -> LpSolution:
        if self._solution is None:
            self._lp.solve(primal=self._primal_feasible)
            values, duals = self._lp.values_and_duals()
            self._primal_feasible = True
            self._solution = LpSolution(
                objective=self._lp.objective,
                rows=self.rows.rows,
                duals=self.rows.with_proper_signs(duals),
                variables=values[: self._first_slack],
                is_artificial=bool(values[self._first_artificial : self._first_route].sum() > ZERO),
                all_columns=self.columns,
                all_values=values[self._first_route :],
            )
        return self._solution

    @property
    def pivoted(self) -> bool:
        """Whether the last solve changed the basis."""
        return self._lp.iterations > 0

    def add_columns(self, columns: Columns) -> None:
        self._add_routes(columns)
        self.columns = Columns.joined([self.columns, columns])
        self._solution = None

    def keep_columns(self, kept: Flags) -> None:
        """Nonbasic columns go at once. A basic one is first priced out, which keeps the basis."""
        if kept.all():
            return
        self.solve()
        if (self._basic_routes() & ~kept).any():
            self._lp.set_costs(self._first_route + np.flatnonzero(~kept), 1e3 * self.penalty)
            self._lp.solve(primal=True)
        self._lp.delete_columns(self._first_route + np.flatnonzero(~kept))
        self.columns = self.columns.where(kept)
        self._solution = None

    def drop_idle_columns(self, max_columns: int, gap: float = math.inf) -> None:
        """Keeps the basic columns and, of those within the gap, the cheapest by reduced cost."""
        self.solve()
        reduced = np.array(self._lp.highs.getSolution().col_dual)[self._first_route :]
        kept = reduced <= gap
        kept[np.argsort(reduced, kind="stable")[max_columns:]] = False
        self.keep_columns(kept | self._basic_routes())

    def add_cuts(self, cuts: Sequence[Row]) -> None:
        self._add_rows(RowSet(self.formulation, cuts))
        self.rows = RowSet(self.formulation, [*self.rows.rows, *cuts])
        self._solution, self._primal_feasible = None, False

    def drop_slack_cuts(self) -> None:
        self.solve()
        status = self._lp.highs.getBasis().row_status
        rows = self.rows.rows
        slack = np.array(
            [r.role == "cut" and s == _BASIC for r, s in zip(rows, status, strict=True)]
        )
        if slack.any():
            self._lp.delete_rows(np.flatnonzero(slack))
            self.rows = RowSet(self.formulation, [rows[k] for k in np.flatnonzero(~slack)])
            self._solution = None

    def raise_penalty(self, factor: float) -> None:
        self.penalty *= factor
        self._lp.set_costs(np.arange(self._first_artificial, self._first_route), self.penalty)
        self._solution = None

    def allow_slack(self, prices: Floats, width: float, max_slack: float) -> None:
        """Lets each order be served by up to `max_slack` less or more, at its price ± `width`."""
        slacks = np.arange(self._first_slack, self._first_artificial, dtype=np.int32)
        self._lp.set_costs(slacks, np.concatenate([width + prices, width - prices]))
        size = len(slacks)
        self._lp.highs.changeColsBounds(size, slacks, np.zeros(size), np.full(size, max_slack))
        self._solution, self._primal_feasible = None, False

    def try_branches(self, sides: Sequence[Row], max_iterations: int) -> list[float]:
        """Estimates the objective under each of these bounds on one and the same expression."""
        highs, row = self._lp.highs, len(self.rows)
        before = highs.getBasis()
        self._add_rows(RowSet(self.formulation, sides[:1]))
        with_row = highs.getBasis()
        estimates = []
        try:
            for side in sides:
                highs.changeRowBounds(row, side.lower, side.upper)
                highs.setBasis(with_row)
                estimates.append(self._lp.estimate(max_iterations))
        finally:
            self._lp.delete_rows(np.array([row]))
            highs.setBasis(before)
        return estimates

    def _add_routes(self, columns: Columns) -> None:
        lines = self.rows.coefficients(columns)
        self._lp.add_columns(columns.cost, np.full(len(columns), math.inf), lines)

    def _add_rows(self, rows: RowSet) -> None:
        artificials = np.zeros((len(rows), self._first_route - self._first_slack))
        lines = np.hstack([rows.variable_lines(), artificials, rows.coefficients(self.columns).T])
        self._lp.add_rows(rows.lower, rows.upper, lines)

    def _basic_routes(self) -> Flags:
        basic = self._lp.basic_columns() - self._first_route
        flags = np.zeros(len(self.columns), dtype=bool)
        flags[basic[basic >= 0]] = True
        return flags

    def _restore(self, of_columns: bytes, of_rows: bytes) -> None:
        """New rows start basic, and their artificials at zero."""
        columns, rows = [_STATUS[s] for s in of_columns], [_STATUS[s] for s in of_rows]
        split = len(columns) - len(self.columns)
        basis = highspy.HighsBasis()
        basis.col_status = (
            columns[:split] + [_AT_LOWER] * (self._first_route - split) + columns[split:]
        )
        basis.row_status = rows + [_BASIC] * (len(self.rows) - len(rows))
        basis.valid, basis.alien = True, False
        self._lp.highs.setBasis(basis)
