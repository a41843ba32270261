"""The search tree of one formulation. It can be paused and resumed."""

import heapq
import itertools
import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.restricted_master import Snapshot
from evrp_exact.bpc.pricing.pricer import Pricer
from evrp_exact.bpc.pricing.subproblem import Arcs
from evrp_exact.bpc.search.branching import Brancher
from evrp_exact.bpc.search.node import Node
from evrp_exact.bpc.search.processing import Bounding
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.graph import Graph
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import Budget, OutOfBudget

# The time for choosing a branch, as a share of the time for the node.
_BRANCHING_SHARE = 0.3


class Tree:
    """Best bound first. `on_bound` hears each better bound on all plans, unscaled."""

    def __init__(
        self,
        context: Context,
        settings: Settings,  # for the pricers, each of which has its own class's properties
        graphs: Sequence[Graph],
        routes: Sequence[IndexedRoute],
        on_bound: Callable[[float], None],
    ) -> None:
        formulation = context.formulation
        if formulation.links.exist:
            settings = replace(
                settings, ng_size=min(settings.ng_size, settings.ng_size_with_candidates)
            )
        self.nodes = 0
        self.has_bound = False
        self._context, self._on_bound = context, on_bound
        self._brancher = Brancher(formulation, context.settings)
        self._open: list[tuple[float, int, Node]] = []
        self._serial = itertools.count()
        # The least bound of the nodes that rounding errors let be neither pruned nor split.
        self._unresolved = math.inf
        pricers = (Pricer(formulation, k, graph, settings) for k, graph in enumerate(graphs))
        master = Snapshot(
            tuple(formulation.base_rows()),
            formulation.columns_of(routes),
            formulation.plan_cost / 2,
        )
        self._push(Node(master, tuple(Arcs.whole(pricer) for pricer in pricers)))

    @property
    def is_finished(self) -> bool:
        return not self._open or self._open[0][0] > self._context.incumbent.cutoff

    @property
    def is_outdated(self) -> bool:
        return self._context.incumbent.needs_new_search

    def step(self, budget: Budget, *, branch: bool = True) -> None:
        """Processes the most promising node. If the budget ends, the node keeps its progress."""
        if not self.is_finished:
            started = time.thread_time()
            node = heapq.heappop(self._open)[2]
            bounding = Bounding(replace(self._context, budget=budget), node, self.report)
            try:
                bounding.run()
                if branch:
                    self._branch(bounding, _BRANCHING_SHARE * (time.thread_time() - started))
                else:
                    self._push(bounding.node())
            except OutOfBudget:
                self._push(bounding.node())
                raise
            self.nodes += 1
        self.report()

    def _branch(self, bounding: Bounding, seconds: float) -> None:
        for is_settled in (False, True):
            if is_settled:
                bounding.settle()
            if bounding.is_pruned:
                return
            choice = self._brancher.choose(bounding.master, self._context.incumbent.cutoff, seconds)
            if choice is not None:
                node = bounding.node()
                for side in choice.sides():
                    self._push(node.child(side))
                return
        self._unresolved = min(self._unresolved, bounding.bound)

    def _push(self, node: Node) -> None:
        # Among equal bounds the newest goes first, which dives towards a plan.
        heapq.heappush(self._open, (node.bound, -next(self._serial), node))

    def report(self, in_hand: float = math.inf) -> None:
        """Passes on the least bound of all open nodes, and of the one in hand."""
        self.has_bound = True
        waiting = self._open[0][0] if self._open else math.inf
        self._on_bound(self._context.incumbent.proved(min(in_hand, waiting, self._unresolved)))
