"""Raises one node's bound by pricing, cutting and narrowing, for as long as that pays."""

import logging
import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts import capacity as cuts
from evrp_exact.bpc.master.plans import integral_plan, rounded
from evrp_exact.bpc.master.restricted_master import ZERO, LpSolution, Master
from evrp_exact.bpc.pricing import tightening
from evrp_exact.bpc.pricing.column_generation import ColumnGeneration
from evrp_exact.bpc.pricing.subproblem import Arcs, TooManyLabels
from evrp_exact.bpc.search.fixing import narrow, pooled_days
from evrp_exact.bpc.search.node import Node, restricted
from evrp_exact.network.arrays import Flags

logger = logging.getLogger(__name__)

# A round of cuts that closes less than this share of the gap is weak, and a few of those end it.
_WEAK_ROUND = 0.02
_MAX_WEAK_ROUNDS = 2
_MAX_CAPACITY_ROUNDS = 12
# Labeling for fixing is repeated when the gap has shrunk to this share.
_NARROW_AGAIN = 0.8
# With a wide gap and hard pricing, it takes long and removes little.
_WIDE_GAP, _MANY_LABELS = 0.02, 15_000
_MIN_SECONDS, _SHARE_IF_WIDE = 0.5, 0.3  # of the time that the node has had
# An enumeration that fails should cost little beside the work that the node has had anyway.
_MIN_ENUMERATED = 8_000
_ENUMERATED_PER_SECOND = 20_000


class Bounding:
    def __init__(self, context: Context, node: Node, on_bound: Callable[[float], None]) -> None:
        self.bound = node.bound
        self._context, self._node, self._on_bound = context, node, on_bound
        self._narrowed_at, self._fallback = node.narrowed_at, node.fallback
        self._started = time.thread_time()
        subproblems = [
            restricted(context.formulation, s, node.master.rows[-1]) for s in node.subproblems
        ]
        master = Master(context.formulation, node.master, context.budget)
        self._generation = ColumnGeneration(
            context, master, subproblems, node.centre, self._raise_bound
        )
        self._generation.work = node.work

    @property
    def master(self) -> Master:
        return self._generation.master

    @property
    def is_pruned(self) -> bool:
        return self.bound > self._context.incumbent.cutoff

    def node(self) -> Node:
        """The node as it stands now, to branch from or to resume."""
        return replace(
            self._node,
            master=self.master.snapshot(),
            subproblems=tuple(self._generation.subproblems),
            bound=self.bound,
            narrowed_at=self._narrowed_at,
            centre=self._generation.centre,
            work=self._generation.work,
            fallback=self._fallback,
        )

    def run(self) -> None:
        context = self._context
        if not self._converge_or_fall_back():
            return
        weak_rounds = 0
        while not self.is_pruned:
            if context.settings.rounding:
                context.assistant.complete(
                    lambda: rounded(context.formulation, self.master.solve())
                )
            self._narrow()
            if self.is_pruned or weak_rounds == _MAX_WEAK_ROUNDS or self._hinges_on_stations():
                return
            before, gap = self.bound, min(context.incumbent.cutoff - self.bound, 0.05 * self.bound)
            if not self._cut_round():
                return
            weak_rounds += self.bound - before <= _WEAK_ROUND * gap

    def settle(self) -> None:
        """Converges to the last digit, for a node that leaves nothing to branch on."""
        self._converge(self._context.max_labels, fully=True)

    def _hinges_on_stations(self) -> bool:
        """Whether opening the LP's stations in full would cost more than the gap.

        Cuts on routes then make pricing harder and gain little.
        """
        formulation = self._context.formulation
        if not (self._context.settings.stations_first and self._generation.has_arcs):
            return False
        stations = list(formulation.opened.values())
        opened = self.master.solve().variables[stations]
        unpaid = formulation.variable_cost[stations] @ ((1 - opened) * (opened > ZERO))
        hinges = bool(unpaid > self._context.incumbent.cutoff - self.bound)
        self._context.settings.uses["stations_first"] += hinges
        return hinges

    def _raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self._on_bound(bound)
            is_short = bound * (1 + ZERO) < self._context.incumbent.value < math.inf
            self._context.settings.uses["granularity"] += is_short and self.is_pruned

    def _converge(self, max_labels: int, *, fully: bool = False) -> None:
        """Ends pruned, or priced exactly with no cheap cut left to add."""
        generation, exact, rounds = self._generation, False, 0
        while generation.run(exact=exact, max_labels=max_labels, fully=fully):
            lp = self.master.solve()
            plan = integral_plan(self._context.formulation, lp)
            if plan is not None:
                self._context.incumbent.offer(plan)
            if self.is_pruned:
                break
            rounds += 1
            if self._repair(lp, with_capacity_cuts=rounds <= _MAX_CAPACITY_ROUNDS, strictly=fully):
                exact = False
            elif generation.certificate is None:
                exact = True
            else:
                break
        logger.debug(
            "%.2fs depth %d: bound %.3f of %.3f, %d rows, %d columns, %d labels, work %.0f",
            self._context.budget.elapsed,
            self._node.depth,
            self.bound / self._context.formulation.scale,
            self._context.incumbent.value / self._context.formulation.scale,
            len(self.master.rows),
            len(self.master.columns),
            generation.labels,
            generation.work,
        )

    def _repair(self, lp: LpSolution, *, with_capacity_cuts: bool, strictly: bool) -> bool:
        """Adds the rows that leave pricing as it is. Returns whether the LP has changed."""
        context = self._context
        if self._tighten(partial(tightening.with_load, strictly=strictly), lp):
            return True
        rows = cuts.link_rows(context.formulation, lp)
        if with_capacity_cuts and context.settings.capacity_cuts and not lp.is_artificial:
            rows += cuts.capacity_cuts(context, lp)
        if rows:
            self.master.add_cuts(rows)
        return bool(rows)

    def _tighten(self, tighter: Callable[[Arcs, LpSolution], Arcs], lp: LpSolution) -> bool:
        subproblems, columns = list(self._generation.subproblems), self.master.columns
        kept = np.ones(len(columns), dtype=bool)
        for graph, subproblem in enumerate(subproblems):
            if isinstance(subproblem, Arcs) and (new := tighter(subproblem, lp)) is not subproblem:
                subproblems[graph] = new
                kept &= (columns.graph != graph) | new.admits(columns)
        if not kept.all():
            if self._context.settings.repaired_columns:
                kept = np.append(kept, np.ones(self._add_stand_ins(~kept, lp), dtype=bool))
            self.master.keep_columns(kept)
        # Only now, so that a turn that ends early leaves no column that pricing rules out.
        self._generation.subproblems[:] = subproblems
        return not kept.all()

    def _add_stand_ins(self, doomed: Flags, lp: LpSolution) -> int:
        """Returns their number. Without them, the LP would start all over."""
        formulation = self._context.formulation
        lost = formulation.routes_of(lp.all_columns.where(doomed & (lp.all_values > ZERO)))
        shortened = tightening.without_cycles(formulation.network, lost)
        self._context.settings.uses["repaired_columns"] += len(shortened)
        routes = [*shortened, *self._context.incumbent.plan()]
        self.master.add_columns(formulation.columns_of(routes))
        return len(routes)

    def _cut_round(self) -> bool:
        """Adds what makes pricing harder. Returns False if there is nothing, or it was too hard."""
        context, generation, settings = self._context, self._generation, self._context.settings
        pooled = pooled_days(context, generation.subproblems)
        is_listed = len(pooled) == len(context.formulation.network.days)
        if not is_listed and generation.labels > settings.max_labels_with_cuts / 3:
            return False
        self.master.drop_slack_cuts()
        lp = self.master.solve()
        before = self.node()
        has_grown = settings.dynamic_ng and self._tighten(tightening.with_larger_ng_sets, lp)
        rows = (
            cuts.rank1_cuts(context, lp, self.master.rows.rows, pooled)
            if settings.rank1_rows
            else []
        )
        settings.uses["dynamic_ng"] += has_grown
        settings.uses["rank1_rows"] += len(rows)
        if not rows and not has_grown:
            return False
        if rows:
            self.master.add_cuts(rows)
        self._fallback = before
        return self._converge_or_fall_back()

    def _converge_or_fall_back(self) -> bool:
        """Returns False if the last round of cuts was too hard, and has been taken back."""
        context, generation, before = self._context, self._generation, self._fallback
        if before is None:
            self._converge(context.max_labels)
            return True
        try:
            self._converge(min(context.max_labels, context.settings.max_labels_with_cuts))
        except TooManyLabels:
            context.settings.uses["max_labels_with_cuts"] += 1
            generation.master = Master(context.formulation, before.master, context.budget)
            generation.subproblems[:], generation.work = before.subproblems, before.work
            generation.centre, self._fallback = before.centre, None
            return False
        self._fallback = None
        return True

    def _narrow(self) -> None:
        context, generation = self._context, self._generation
        certificate = generation.certificate
        if certificate is None or not context.settings.fixing or self.is_pruned:
            return
        gap = context.incumbent.cutoff - certificate.bound
        is_wide = gap > _WIDE_GAP * certificate.bound
        is_hopeless = is_wide and generation.labels > _MANY_LABELS
        # With so few sets of customers, a list of routes is the quickest proof at any gap.
        largest_day = max(len(orders.customers) for orders in context.formulation.network.days)
        is_tiny = context.settings.tiny_days and 2**largest_day <= context.settings.max_enumerated
        sweep = gap < _NARROW_AGAIN * self._narrowed_at and (is_tiny or not is_hopeless)
        master = self.master
        spent = time.thread_time() - self._started
        max_routes = _MIN_ENUMERATED + int(_ENUMERATED_PER_SECOND * spent)
        seconds = _MIN_SECONDS + _SHARE_IF_WIDE * spent if is_wide else math.inf
        if is_tiny:
            max_routes, seconds = context.settings.max_enumerated, math.inf
        narrow(
            context,
            generation,
            certificate,
            seconds=seconds if sweep else 0,
            max_routes=max_routes,
        )
        if sweep and not context.budget.expired:
            self._narrowed_at = gap
        if self.master is not master:
            context.settings.uses["max_enumerated"] += 1
            context.settings.uses["tiny_days"] += is_tiny
            self._converge(context.max_labels)
            self._narrow()
        else:
            master.drop_idle_columns(len(master.columns), gap)
