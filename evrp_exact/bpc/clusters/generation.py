"""Column generation at one node. A cluster gets its true cost only once the LP uses it."""

import logging
import math
import time
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.clusters.master import Master, Solution
from evrp_exact.bpc.clusters.node import ClusterNode, Pairs
from evrp_exact.bpc.clusters.pool import Cluster, Pool
from evrp_exact.bpc.clusters.tables import Tables
from evrp_exact.bpc.context import Context
from evrp_exact.bpc.pricing.column_generation import THRESHOLD
from evrp_exact.bpc.search.node import Outcome
from evrp_exact.bpc.search.tree import OnBound, Tree
from evrp_exact.network.arrays import Floats
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import OutOfBudget

logger = logging.getLogger(__name__)

_WHOLE = 1e-4
_PATIENCE = 300_000  # steps of the exact search
_MAX_COLUMNS = 1000
# While costs are being corrected, exact pricing gets this share of the time, for its bounds.
_SHARE_FOR_BOUNDS = 0.2
_MAX_CORRECTING_SECONDS = 0.2


class _Problem(NamedTuple):
    """As in native/clusters/cluster_search.hpp."""

    constant: float
    prices: Floats
    together: Pairs
    apart: Pairs
    threshold: float
    max_clusters: int


def cluster_tree(context: Context, tables: Tables, on_bound: OnBound) -> Tree[ClusterNode]:
    pool = Pool(context.formulation, tables)
    root = ClusterNode.root(context.formulation, pool)
    return Tree(context, root, partial(_process, pool), on_bound)


def _process(
    pool: Pool, context: Context, node: ClusterNode, branch: bool, on_bound: OnBound
) -> Outcome[ClusterNode]:
    work = _Generation(context, pool, node, on_bound)
    try:
        lp = work.converge()
    except OutOfBudget:
        return Outcome(work.bound, [work.node()], work.plans, is_interrupted=True)
    scale = context.formulation.scale
    figures = work.bound / scale, context.incumbent.value / scale, len(pool.clusters)
    logger.debug("%.2fs bound %.3f of %.3f, %d clusters", context.budget.elapsed, *figures)
    if not branch:
        children = [work.node()]
    else:
        children = [] if work.is_pruned else work.node().children(context.formulation, pool, lp)
    return Outcome(work.bound, children, work.plans, is_interrupted=False)


class _Generation:
    def __init__(self, context: Context, pool: Pool, node: ClusterNode, on_bound: OnBound) -> None:
        self.bound = node.bound
        self.plans: list[list[IndexedRoute]] = []
        self._context, self._pool, self._node, self._on_bound = context, pool, node, on_bound
        self._master = Master(context.formulation, pool, node.rows, node.penalty, context.budget)
        known = [*node.columns, *pool.add_plan(context.incumbent.plan())]
        is_admitted = node.admits(pool)
        self._master.add([number for number in known if is_admitted[number]])
        self._started = self._corrected = time.thread_time()
        self._exact_seconds, self._max_columns = 0.0, _MAX_COLUMNS

    @property
    def is_pruned(self) -> bool:
        return self.bound > self._context.incumbent.cutoff

    def node(self) -> ClusterNode:
        columns, penalty = self._master.numbers.tolist(), self._master.penalty
        return replace(self._node, columns=columns, penalty=penalty, bound=self.bound)

    def converge(self) -> Solution:
        """Ends pruned, or priced exactly with only true costs in use."""
        context, master, pool = self._context, self._master, self._pool
        while True:
            context.heuristic.take_turn(list)
            lp = master.solve()
            unsure = [number for number in lp.used.tolist() if number not in pool.routes]
            if not (unsure or lp.is_artificial):
                self._offer(lp)
            if self.is_pruned:
                return lp
            reduced = np.where(self._node.admits(pool), master.reduced_costs(lp.duals), math.inf)
            if len(master.numbers) > self._max_columns:
                master.drop_idle(reduced, self._max_columns // 3)
                self._max_columns += 1  # so that dropping and adding cannot go round for ever
            if self._add_known(reduced) or self._add_improved(lp):
                continue
            allowed = _SHARE_FOR_BOUNDS * (time.thread_time() - self._started)
            is_due = not unsure or lp.is_artificial or self._exact_seconds <= allowed
            if is_due and (self._price_exactly(lp, reduced.min(initial=0.0)) or self.is_pruned):
                continue
            if lp.is_artificial and master.penalty < context.formulation.max_penalty:
                master.raise_penalty(10)
            elif not unsure:
                return lp
            else:
                self._correct(unsure, reduced)

    def _correct(self, unsure: list[int], reduced: Floats) -> None:
        """Takes about as long as the LP and pricing have since the last time.

        Small clusters come first, as one that turns out dear may spare the others. Time that is
        left goes to those that would take their place.
        """
        pool, numbers, now = self._pool, self._master.numbers, time.thread_time()
        until = now + min(now - self._corrected, _MAX_CORRECTING_SECONDS)
        unsure = sorted(unsure, key=lambda number: len(pool.clusters[number].members))
        for number in dict.fromkeys([*unsure, *numbers[np.argsort(reduced[numbers])].tolist()]):
            if number not in pool.routes:
                pool.correct(number, self._context.budget)
                self._master.update(number)
                if time.thread_time() > until:
                    break
        self._corrected = time.thread_time()

    def _offer(self, lp: Solution) -> None:
        if (np.abs(lp.values - np.round(lp.values)) < _WHOLE).all():
            plan = [r for number in lp.used[lp.values > 0.5] for r in self._pool.routes[number]]
            if self._context.formulation.allows(plan) and plan not in self.plans:
                self.plans.append(plan)
                self._context.incumbent.offer(plan)

    def _add_known(self, reduced: Floats) -> bool:
        master, wanted = self._master, self._context.settings.columns_per_round
        found = np.setdiff1d(np.flatnonzero(reduced < THRESHOLD), master.numbers)
        if len(found):
            master.add(found[np.argsort(reduced[found], kind="stable")[:wanted]].tolist())
        return len(found) > 0

    def _add_improved(self, lp: Solution) -> bool:
        pool, settings = self._pool, self._context.settings
        if not settings.heuristic_pricing:
            return False
        starts = [pool.clusters[number].members for number in lp.used]
        found = [
            Cluster(kind, tuple(members))
            for kind, problem in self._problems(lp).items()
            for _, members in pool.searches[kind].improve(problem, starts, self._context.budget)[0]
        ]
        settings.uses["heuristic_pricing"] += len(found)
        return self._add(found)

    def _price_exactly(self, lp: Solution, least: float) -> bool:
        """`least` is the least reduced cost in the pool. Returns whether it has added columns."""
        context, started, found = self._context, time.thread_time(), []
        is_bounded, least = context.settings.split_prices, min(least, THRESHOLD)
        for kind, problem in self._problems(lp).items():
            search = self._pool.searches[kind].search
            best, is_complete, pruned = search(problem, _PATIENCE, is_bounded, context.budget)
            context.settings.uses["split_prices"] += pruned
            found += [Cluster(kind, tuple(members)) for _, members in best]
            least = min([least, *(cost for cost, _ in best)]) if is_complete else -math.inf
        self._exact_seconds += time.thread_time() - started
        vehicles = min(context.formulation.network.max_vehicles, len(self._pool.customers))
        if (bound := self._master.rows.dual_value(lp.duals) + vehicles * least) > self.bound:
            self.bound = bound
            self._on_bound(bound)
        has_added = self._add(found)
        context.budget.check()
        return has_added

    def _problems(self, lp: Solution) -> dict[int, _Problem]:
        context, node, (own, by_member) = self._context, self._node, self._master.prices(lp.duals)
        terms = node.together, node.apart, THRESHOLD, context.settings.columns_per_round
        pool, prices = self._pool, by_member - self._pool.wages
        return {
            kind: _Problem(-own[kind], node.levelled(prices[kind], pool.num_days), *terms)
            for kind, classes in enumerate(pool.classes)
            if any(map(context.formulation.max_routes, classes))
        }

    def _add(self, clusters: list[Cluster]) -> bool:
        if clusters:
            self._master.add(self._pool.add(clusters))
        return bool(clusters)
