"""The lowest rung of the ladder: an LP on steps between customers, with capacity cuts."""

import math
from collections.abc import Callable

import numpy as np

from evrp_exact.bpc.bounds.arc_costs import step_costs
from evrp_exact.bpc.cuts.capacity import capacity_cuts_of_day
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.master.rows import Flow, Row, mask
from evrp_exact.bpc.master.simplex import Simplex
from evrp_exact.network.arrays import DEPOT, Floats
from evrp_exact.network.blocks import row_blocks
from evrp_exact.runtime.budget import Budget

_STEPS_PER_OWNER = 5
_STEPS_AT_ONCE = 1000
_MAX_ROUNDS = 60


class FlowBound:
    """Steps enter the LP by their reduced cost, as routes enter the master."""

    def __init__(self, formulation: Formulation, budget: Budget) -> None:
        self._formulation, self._budget = formulation, budget
        self._costs = step_costs(formulation, budget)
        self._steps = np.zeros((3, 0), dtype=np.intp)  # graph, tail and head of each
        self._rows = RowSet(formulation, [*formulation.base_rows(), *self._entering_rows()])
        self._lp = Simplex(budget)
        self._lp.add_rows(self._rows.lower, self._rows.upper, np.zeros((len(self._rows), 0)))
        self._lp.add_columns(
            formulation.variable_cost, formulation.variable_upper, self._rows.variable_lines().T
        )
        self._first_step = len(formulation.variable_cost) + self._lp.add_artificials(
            self._rows.lower, formulation.plan_cost
        )
        self._add_steps(self._costs, below=math.inf)

    def run(self, on_bound: Callable[[float], None]) -> None:
        for _ in range(_MAX_ROUNDS):
            is_primal = False
            while True:
                self._lp.solve(primal=is_primal)
                values, duals = self._lp.values_and_duals()
                duals = self._rows.with_proper_signs(duals)
                steps = [self._rows.prices(duals, graph).step for graph in range(len(self._costs))]
                reduced = self._costs + np.array(steps)
                on_bound(self._rows.dual_value(duals) + self._max_gain(reduced))
                reduced[tuple(self._steps)] = math.inf
                is_primal = True
                if not self._add_steps(reduced, below=-1e-6):
                    break
            if not self._add_cuts(values):
                return

    def _entering_rows(self) -> list[Row]:
        f = self._formulation
        everyone = np.ones(f.num_owners, dtype=bool)
        return [
            Row(
                role="base",
                lower=1,
                upper=1,
                term=Flow(everyone, mask(f.num_owners, [customer])),
                graphs=f.network.classes_of(day),
                variables=f.carrier_terms(day, {customer: 1.0}),
            )
            for day, orders in enumerate(f.network.days)
            for customer in orders.customers.tolist()
        ]

    def _max_gain(self, reduced: Floats) -> float:
        """On each day, a plan leaves a customer at most once, and goes there from the depot too."""
        days = range(len(self._formulation.network.days))
        best = (
            reduced[list(self._formulation.network.classes_of(d))].min(axis=0, initial=0)
            for d in days
        )
        return float(
            sum(steps[DEPOT].sum() + steps[DEPOT + 1 :].min(axis=1).sum() for steps in best)
        )

    def _add_steps(self, ranking: Floats, below: float) -> bool:
        chosen = np.zeros(ranking.shape, dtype=bool)
        most = min(_STEPS_PER_OWNER, ranking.shape[2] - 1)
        for rows in row_blocks(ranking.shape[1], self._budget):
            best = np.argpartition(ranking[:, rows], most, axis=2)[..., :most]
            np.put_along_axis(chosen[:, rows], best, True, axis=2)
        chosen[:, DEPOT] = chosen[:, :, DEPOT] = True
        steps = np.array(np.nonzero(chosen & (ranking < below)))
        costs = self._costs[tuple(steps)]
        for first in range(0, len(costs), _STEPS_AT_ONCE):
            self._budget.check()
            part = slice(first, first + _STEPS_AT_ONCE)
            lines = self._rows.step_coefficients(*steps[:, part]).T
            self._lp.add_columns(costs[part], np.full(len(lines), math.inf), lines)
        self._steps = np.hstack([self._steps, steps])
        return bool(len(costs))

    def _add_cuts(self, values: Floats) -> bool:
        f = self._formulation
        flow = np.zeros(self._costs.shape)
        flow[tuple(self._steps)] = values[self._first_step :]
        cuts = [
            cut
            for day in range(len(f.network.days))
            for cut in capacity_cuts_of_day(
                f, day, flow[list(f.network.classes_of(day))].sum(axis=0), values, self._budget
            )
        ]
        new = RowSet(f, cuts)
        artificials = np.zeros((len(new), self._first_step - len(f.variable_cost)))
        self._lp.add_rows(
            new.lower,
            new.upper,
            np.hstack([new.variable_lines(), artificials, new.step_coefficients(*self._steps)]),
        )
        self._rows = RowSet(f, [*self._rows.rows, *cuts])
        return bool(cuts)
