"""The master LP over clusters.

It has the variables of the formulation over routes, and its kinds of row: a cluster counts as one
route of its kind, which serves all of its customers.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.clusters.pool import Pool
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import ZERO
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.master.rows import Flow, Load, Row
from evrp_exact.network.arrays import DEPOT, Floats, Indices
from evrp_exact.runtime.budget import Budget


def base_rows(formulation: Formulation, pool: Pool) -> Iterator[Row]:
    network, size = formulation.network, formulation.num_customer_nodes
    kinds, served = network.classes_of(0), [Flow.leaving(size, c) for c in pool.customers]
    yield from (Row(lower=1, upper=1, term=term, classes=kinds) for term in served)
    for number, variable in enumerate(formulation.fleet.variables):
        own, term = network.classes_with(0, vehicle_type=number), Flow.leaving(size, DEPOT)
        yield Row(lower=0, upper=0, term=term, classes=own, variables={variable: -1})
    for depot, variable in formulation.depots.variables.items():
        own = network.classes_with(0, depot=depot)
        yield from (Row(upper=0, term=t, classes=own, variables={variable: -1}) for t in served)
    # The rows that count routes are replaced by those above.
    for row in (row for block in formulation.blocks for row in block.rows()):
        if row.term is None or isinstance(row.term, Load):
            yield replace(row, classes=tuple(k % len(kinds) for k in row.classes))


class Solution(NamedTuple):
    objective: float
    duals: Floats
    variables: Floats
    is_artificial: bool
    used: Indices  # the numbers of the clusters
    values: Floats


class Master:
    """Its columns are the variables, artificials, and then some of the pool's clusters."""

    def __init__(
        self,
        formulation: Formulation,
        pool: Pool,
        rows: Sequence[Row],
        penalty: float,
        budget: Budget,
    ) -> None:
        self.rows, self.penalty, self._pool = RowSet(formulation, rows), penalty, pool
        self.numbers: Indices = np.zeros(0, dtype=np.int32)
        # By kind and row: the coefficient of a cluster itself, and that of each member.
        entries = np.zeros((len(pool.classes), len(rows), formulation.num_customer_nodes))
        for index, row in enumerate(rows):
            if isinstance(row.term, Flow | Load):
                is_flow = isinstance(row.term, Flow)
                entries[row.classes, index] = row.term.tails if is_flow else row.term.weights  # type: ignore[union-attr]
        self._own, self._by_member = entries[:, :, DEPOT], entries[:, :, pool.customers]
        self._lp = self.rows.new_lp(budget)
        self._first_artificial = len(formulation.variable_cost)
        self._first = self._first_artificial + self._lp.add_artificials(self.rows.lower, penalty)

    def solve(self) -> Solution:
        self._lp.solve(primal=True)
        values, duals = self._lp.values_and_duals()
        used = np.flatnonzero(values[self._first :] > ZERO)
        return Solution(
            objective=self._lp.objective,
            duals=self.rows.with_proper_signs(duals),
            variables=values[: self._first_artificial],
            is_artificial=bool(values[self._first_artificial : self._first].sum() > ZERO),
            used=self.numbers[used],
            values=values[self._first + used],
        )

    def prices(self, duals: Floats) -> tuple[Floats, Floats]:
        """By kind: what a cluster earns itself, and by each member."""
        return self._own @ duals, np.einsum("r,krm->km", duals, self._by_member)

    def reduced_costs(self, duals: Floats) -> Floats:
        """Those of the whole pool."""
        pool, (own, by_member) = self._pool, self.prices(duals)
        earned = np.einsum("cm,cm->c", pool.serves, by_member[pool.kind])
        return np.asarray(pool.cost - own[pool.kind] - earned)

    def add(self, numbers: Sequence[int]) -> None:
        pool, new = self._pool, np.setdiff1d(np.array(numbers, dtype=np.int32), self.numbers)
        new = new[np.isfinite(pool.cost[new])]
        kinds = pool.kind[new]
        lines = self._own[kinds] + np.einsum("crm,cm->cr", self._by_member[kinds], pool.serves[new])
        self._lp.add_columns(pool.cost[new], np.full(len(new), math.inf), lines)
        self.numbers = np.append(self.numbers, new)

    def update(self, number: int) -> None:
        """Takes over the cluster's cost from the pool."""
        column = np.flatnonzero(self.numbers == number)
        if math.isfinite(cost := self._pool.cost[number]):
            self._lp.set_costs(self._first + column, cost)
        else:
            self._lp.delete_columns(self._first + column)
            self.numbers = np.delete(self.numbers, column)

    def drop_idle(self, reduced_costs: Floats, kept: int) -> None:
        """Keeps the basic clusters, and so many of the least reduced cost."""
        idle = np.argsort(reduced_costs[self.numbers], kind="stable")[kept:]
        idle = np.setdiff1d(idle, self._lp.basic_columns() - self._first)
        self._lp.delete_columns(self._first + idle)
        self.numbers = np.delete(self.numbers, idle)

    def raise_penalty(self, factor: float) -> None:
        self.penalty *= factor
        self._lp.set_costs(np.arange(self._first_artificial, self._first), self.penalty)
