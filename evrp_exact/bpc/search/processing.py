"""Processes one node: prices, cuts and fixes for as long as that pays, and then branches."""

import logging
import math
import time
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts.separator import LAZY, NON_ROBUST, ROBUST
from evrp_exact.bpc.master.plans import integral_plan, rounded
from evrp_exact.bpc.master.restricted_master import ZERO
from evrp_exact.bpc.pricing.column_generation import ColumnGeneration, State
from evrp_exact.bpc.pricing.pricer import TooLarge
from evrp_exact.bpc.pricing.subproblem import Defect
from evrp_exact.bpc.search.branching import Brancher
from evrp_exact.bpc.search.fixing import fix_by_reduced_cost
from evrp_exact.bpc.search.node import Node, Outcome, restricted
from evrp_exact.bpc.search.tree import OnBound, Tree
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import OutOfBudget

logger = logging.getLogger(__name__)

# A round of cuts that closes less than this share of the gap is weak, and a few of those end it.
_WEAK_ROUND = 0.02
_MAX_WEAK_ROUNDS = 2
_MAX_ROBUST_ROUNDS = 12
# Labeling for fixing is repeated when the gap has shrunk to this share.
_FIX_AGAIN = 0.8
# With a wide gap and hard pricing, it takes long and removes little.
_WIDE_GAP, _MANY_LABELS = 0.02, 15_000
_MIN_SECONDS, _SHARE_IF_WIDE = 0.5, 0.3  # of the time that the node has had
# An enumeration that fails should cost little beside the work that the node has had anyway.
_MIN_ENUMERATED = 8_000
_ENUMERATED_PER_SECOND = 20_000
_BRANCHING_SHARE = 0.3  # of the time that the node has had


def route_tree(context: Context, root: Node, on_bound: OnBound) -> Tree[Node]:
    brancher = Brancher(context.formulation, context.settings)

    def step(now: Context, node: Node, branch: bool, report: OnBound) -> Outcome[Node]:
        return process(now, node, brancher if branch else None, report)

    return Tree(context, root, step, on_bound)


def process(
    context: Context, node: Node, brancher: Brancher | None, on_bound: OnBound
) -> Outcome[Node]:
    """Leaves the node as it is. Without a brancher, it only raises the bound.

    The cutoff is that of the context's incumbent. Each plan goes there at once, since it lowers
    the cutoff, and each better bound goes to `on_bound`, so that a run can end at any moment.
    """
    work = _Processing(context, node, on_bound)
    try:
        work.price_and_cut()
        children = work.branch(brancher) if brancher else [work.node()]
    except OutOfBudget:
        return Outcome(work.bound, [work.node()], work.plans, is_interrupted=True)
    return Outcome(work.bound, children, work.plans, is_interrupted=False)


class _Processing:
    def __init__(self, context: Context, node: Node, on_bound: OnBound) -> None:
        self.bound = node.bound
        self.plans: list[list[IndexedRoute]] = []
        self._context, self._depth, self._on_bound = context, node.depth, on_bound
        self._gap_at_fixing, self._before_cuts = node.gap_at_fixing, node.before_cuts
        self._started = time.thread_time()
        subproblems = restricted(context, node.state.subproblems, node.state.master.rows[-1])
        self._start_from(replace(node.state, subproblems=tuple(subproblems)))

    def node(self) -> Node:
        """The node as it stands now, to branch from or to resume."""
        state = self._generation.state()
        return Node(state, self.bound, self._depth, self._gap_at_fixing, self._before_cuts)

    def price_and_cut(self) -> None:
        context, weak_rounds = self._context, 0
        if not self._converge_or_roll_back():
            return
        while not self._is_pruned:
            if context.settings.rounding:
                context.heuristic.complete(partial(rounded, self._generation.master))
            self._fix()
            if self._is_pruned or weak_rounds == _MAX_WEAK_ROUNDS or self._hinges_on_sites():
                return
            before, gap = self.bound, min(context.incumbent.cutoff - self.bound, 0.05 * self.bound)
            if not self._add_non_robust_cuts() or not self._converge_or_roll_back():
                return
            if self.bound - before <= _WEAK_ROUND * gap:
                weak_rounds += 1

    def branch(self, brancher: Brancher) -> list[Node]:
        """Where nothing is fractional, it converges to the last digit and looks once more."""
        seconds = _BRANCHING_SHARE * (time.thread_time() - self._started)
        for is_second_look in (False, True):
            if is_second_look:
                self._converge(self._context.max_labels, fully=True)
            if self._is_pruned:
                break
            cutoff = self._context.incumbent.cutoff
            if choice := brancher.choose(self._generation.master, cutoff, seconds):
                return list(map(self.node().child, choice.sides()))
        return []

    @property
    def _is_pruned(self) -> bool:
        return self.bound > self._context.incumbent.cutoff

    def _start_from(self, state: State) -> None:
        self._generation = ColumnGeneration(self._context, state, self._raise_bound)

    def _raise_bound(self, bound: float) -> None:
        if bound > self.bound:
            self.bound = bound
            self._on_bound(bound)
            is_short = bound * (1 + ZERO) < self._context.incumbent.value < math.inf
            self._context.settings.uses["granularity"] += is_short and self._is_pruned

    def _converge(self, max_labels: int, *, fully: bool = False) -> None:
        """Ends pruned, or priced exactly with no lazy row or robust cut left to add."""
        context, generation, exact, rounds = self._context, self._generation, False, 0
        while generation.run(exact=exact, max_labels=max_labels, fully=fully):
            lp = generation.master.solve()
            if (plan := integral_plan(context.formulation, lp)) is not None:
                self.plans.append(plan)
                context.incumbent.offer(plan)
            if self._is_pruned:
                break
            rounds += 1
            separators = LAZY + ROBUST if rounds <= _MAX_ROBUST_ROUNDS else LAZY
            overload: Defect = "any overload" if fully else "much overload"
            if generation.tighten(overload) or generation.cut(separators, lp):
                exact = False
            elif generation.certificate is None:
                exact = True
            elif generation.tighten("surcharge"):  # last, so that the bound without it stands
                exact = False
            else:
                break
        scale = context.formulation.scale
        figures = self._depth, self.bound / scale, context.incumbent.value / scale, generation
        logger.debug("%.2fs depth %d: bound %.3f of %.3f, %s", context.budget.elapsed, *figures)

    def _hinges_on_sites(self) -> bool:
        """Whether opening the LP's stations and depots in full would cost more than the gap.

        Cuts on routes then make pricing harder and gain little.
        """
        context, generation = self._context, self._generation
        if not context.settings.stations_first or generation.is_enumerated:
            return False
        sites = [*context.formulation.stations.upper, *context.formulation.depots.upper]
        opened = generation.master.solve().variables[sites]
        unpaid = context.formulation.variable_cost[sites] @ np.where(opened > ZERO, 1 - opened, 0)
        hinges = bool(unpaid > context.incumbent.cutoff - self.bound)
        context.settings.uses["stations_first"] += hinges
        return hinges

    def _add_non_robust_cuts(self) -> bool:
        """Adds what makes pricing harder, larger ng-sets included. Returns whether there is any."""
        generation, settings = self._generation, self._context.settings
        if not generation.is_enumerated and generation.labels > settings.max_labels_with_cuts / 3:
            return False
        generation.master.drop_slack_cuts()
        lp = generation.master.solve()
        before = generation.state()
        has_grown = settings.dynamic_ng and generation.tighten("cycles")
        settings.uses["dynamic_ng"] += has_grown
        if generation.cut(NON_ROBUST, lp) or has_grown:
            self._before_cuts = before
        return self._before_cuts is not None

    def _converge_or_roll_back(self) -> bool:
        """Returns False if the last round of cuts was too hard, and has been taken back."""
        context, before = self._context, self._before_cuts
        if before is None:
            self._converge(context.max_labels)
            return True
        try:
            self._converge(min(context.max_labels, context.settings.max_labels_with_cuts))
        except TooLarge:
            context.settings.uses["max_labels_with_cuts"] += 1
            self._start_from(before)
            self._before_cuts = None
            return False
        self._before_cuts = None
        return True

    def _fix(self) -> None:
        """Decides how much reduced-cost fixing and enumeration may take, and runs them."""
        context, generation, settings = self._context, self._generation, self._context.settings
        if generation.certificate is None or not settings.fixing or self._is_pruned:
            return
        gap = context.incumbent.cutoff - generation.certificate.bound
        is_wide = gap > _WIDE_GAP * generation.certificate.bound
        is_hopeless = is_wide and generation.labels > _MANY_LABELS
        # With so few sets of customers, a list of routes is the quickest proof at any gap.
        largest_day = max(len(orders.customers) for orders in context.formulation.network.days)
        is_tiny = settings.tiny_days and 2**largest_day <= settings.max_enumerated
        is_due = gap < _FIX_AGAIN * self._gap_at_fixing and (is_tiny or not is_hopeless)
        spent = time.thread_time() - self._started
        max_routes = _MIN_ENUMERATED + int(_ENUMERATED_PER_SECOND * spent)
        seconds = _MIN_SECONDS + _SHARE_IF_WIDE * spent if is_wide else math.inf
        if is_tiny:
            max_routes, seconds = settings.max_enumerated, math.inf
        enumerated = fix_by_reduced_cost(context, generation, seconds if is_due else 0, max_routes)
        if is_due and not context.budget.expired:
            self._gap_at_fixing = gap
        if enumerated is None:
            generation.master.drop_idle_columns(len(generation.master.columns), gap)
        else:
            settings.uses["max_enumerated"] += 1
            settings.uses["tiny_days"] += is_tiny
            self._start_from(enumerated)
            self._converge(context.max_labels)
            self._fix()
