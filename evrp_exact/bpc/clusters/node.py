"""A node of the tree over clusters, and how it is split."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from evrp_exact.bpc.clusters.master import Solution, base_rows
from evrp_exact.bpc.clusters.pool import Pool
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.search.branching import Candidate, fractional, max_fractional
from evrp_exact.network.arrays import Flags, Floats

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True, eq=False)
class ClusterNode:
    """Its plans keep its rows, and have some pairs of members in one cluster, and others not."""

    rows: tuple[Row, ...]
    together: Pairs
    apart: Pairs
    columns: list[int]  # to start with
    penalty: float
    bound: float = 0.0

    @classmethod
    def root(cls, formulation: Formulation, pool: Pool) -> "ClusterNode":
        member = {node: place for place, node in enumerate(pool.customers.tolist())}
        shipments = {
            (member[pickup], member[int(orders.partner[pickup])])
            for orders in formulation.network.days
            for pickup in orders.pickups.tolist()
        }
        rows = tuple(base_rows(formulation, pool))
        return cls(rows, tuple(sorted(shipments)), (), [], formulation.plan_cost / 2)

    def admits(self, pool: Pool) -> Flags:
        """Which of the pool's clusters keep its pairs."""
        is_kept, serves = np.ones(len(pool.clusters), dtype=bool), pool.serves
        for a, b in self.together:
            is_kept &= serves[:, a] == serves[:, b]
        for a, b in self.apart:
            is_kept &= serves[:, a] * serves[:, b] == 0
        return is_kept

    def levelled(self, prices: Floats, weights: Floats) -> Floats:
        """The same total for each group that stays together, but in proportion to the weights.

        The LP splits that total at will, and far apart prices spoil the bounds in pricing.
        """
        group = np.arange(len(prices))
        for a, b in self.together:
            group[group == group[a]] = group[b]
        shares = weights / np.bincount(group, weights)[group]
        return np.asarray(np.bincount(group, prices)[group] * shares)

    def children(self, formulation: Formulation, pool: Pool, lp: Solution) -> list["ClusterNode"]:
        """None if everything is whole. Kinds come last, as they are often alike."""
        if totals := fractional(_sums(formulation, lp)):
            return self._sides(totals[0])
        serves = pool.serves[lp.used]
        shared = np.triu(np.einsum("c,ca,cb->ab", lp.values, serves, serves), k=1)
        if pairs := max_fractional(shared):  # as in Ryan and Foster (1981)
            a, b = min(pairs, key=lambda pair: _rank(shared[pair[0], pair[1]], pair))
            together, apart = (*self.together, (a, b)), (*self.apart, (a, b))
            return [replace(self, apart=apart), replace(self, together=together)]
        kinds = fractional(_assignments(formulation, pool, lp))
        return self._sides(kinds[0]) if kinds else []

    def _sides(self, candidate: Candidate) -> list["ClusterNode"]:
        return [replace(self, rows=(*self.rows, row)) for row in candidate.sides()]


def _rank(value: float, pair: list[int]) -> tuple[float, int]:
    """Among pairs that are about as fractional, the first members are the remotest."""
    return round(4 * abs(value - 0.5)), sum(pair)


def _sums(formulation: Formulation, lp: Solution) -> Iterator[Candidate]:
    for _, variables in (branch for block in formulation.blocks for branch in block.branches()):
        own = tuple(variables)
        yield Candidate(own, lp.variables[list(own)].sum(), variables=own)


def _assignments(formulation: Formulation, pool: Pool, lp: Solution) -> Iterator[Candidate]:
    for kind in range(len(pool.classes)) if len(pool.classes) > 1 else ():
        served = np.where(pool.kind[lp.used] == kind, lp.values, 0.0) @ pool.serves[lp.used]
        for (member,) in max_fractional(served):
            term = Flow.leaving(formulation.num_customer_nodes, pool.customers[member])
            yield Candidate((kind, member), served[member], term, (kind,))
