"""The first fallback relaxation: a two-index flow LP with capacity cuts."""

import math
from collections.abc import Callable

import numpy as np

from evrp_exact.bpc.bounds.arc_costs import arc_costs
from evrp_exact.bpc.cuts.capacity import capacity_cuts_of_day
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.network.arrays import DEPOT, Floats
from evrp_exact.network.matrices import row_blocks
from evrp_exact.runtime.budget import Budget

_ARCS_PER_NODE = 5
_ARCS_AT_ONCE = 1000
_MAX_ROUNDS = 60


class FlowBound:
    """Arcs enter the LP by their reduced cost, as routes enter the master."""

    def __init__(self, formulation: Formulation, budget: Budget) -> None:
        self._formulation, self._budget = formulation, budget
        self._costs = arc_costs(formulation, budget)
        self._arcs = np.zeros((3, 0), dtype=np.intp)  # vehicle class, tail and head of each
        rows = formulation.base_rows() + formulation.order_rows(Flow.entering)
        self._rows = RowSet(formulation, rows)
        self._lp = self._rows.new_lp(budget)
        self._first_arc = len(formulation.variable_cost) + self._lp.add_artificials(
            self._rows.lower, formulation.plan_cost
        )
        self._add_arcs(self._costs, below=math.inf)

    def run(self, on_bound: Callable[[float], None]) -> None:
        for _ in range(_MAX_ROUNDS):
            is_primal = False
            while True:
                self._lp.solve(primal=is_primal)
                values, duals = self._lp.values_and_duals()
                duals = self._rows.with_proper_signs(duals)
                arcs = [self._rows.prices(duals, k).arc for k in range(len(self._costs))]
                reduced = self._costs + np.array(arcs)
                on_bound(self._rows.dual_value(duals) + self._max_gain(reduced))
                reduced[tuple(self._arcs)] = math.inf
                is_primal = True
                if not self._add_arcs(reduced, below=-1e-6):
                    break
            if not self._add_cuts(values):
                return

    def _max_gain(self, reduced: Floats) -> float:
        """A day has at most one arc out of each customer, and one from the depot to each."""
        days = self._formulation.classes_by_day
        best = (reduced[list(classes)].min(axis=0, initial=0) for classes in days)
        from_customers = slice(DEPOT + 1, None)
        return float(sum(a[DEPOT].sum() + a[from_customers].min(axis=1).sum() for a in best))

    def _add_arcs(self, ranking: Floats, below: float) -> bool:
        chosen = np.zeros(ranking.shape, dtype=bool)
        count = min(_ARCS_PER_NODE, ranking.shape[2] - 1)
        for rows in row_blocks(ranking.shape[1], self._budget):
            best = np.argpartition(ranking[:, rows], count, axis=2)[..., :count]
            np.put_along_axis(chosen[:, rows], best, True, axis=2)
        chosen[:, DEPOT] = chosen[:, :, DEPOT] = True
        arcs = np.array(np.nonzero(chosen & (ranking < below)))
        costs = self._costs[tuple(arcs)]
        for first in range(0, len(costs), _ARCS_AT_ONCE):
            self._budget.check()
            part = slice(first, first + _ARCS_AT_ONCE)
            lines = self._rows.arc_coefficients(*arcs[:, part]).T
            self._lp.add_columns(costs[part], np.full(len(lines), math.inf), lines)
        self._arcs = np.hstack([self._arcs, arcs])
        return bool(len(costs))

    def _add_cuts(self, values: Floats) -> bool:
        f = self._formulation
        flow = np.zeros(self._costs.shape)
        flow[tuple(self._arcs)] = values[self._first_arc :]
        cuts: list[Row] = []
        for day, classes in enumerate(f.classes_by_day):
            of_day = flow[list(classes)].sum(axis=0)
            cuts += capacity_cuts_of_day(f, day, of_day, values, self._budget)
        new = RowSet(f, cuts)
        artificials = np.zeros((len(new), self._first_arc - len(f.variable_cost)))
        lines = np.hstack([new.variable_lines(), artificials, new.arc_coefficients(*self._arcs)])
        self._lp.add_rows(new.lower, new.upper, lines)
        self._rows = RowSet(f, [*self._rows.rows, *cuts])
        return bool(cuts)
