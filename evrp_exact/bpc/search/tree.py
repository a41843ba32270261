"""The branch-and-bound tree of one formulation. It can be paused and resumed."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.search.branching import Brancher
from evrp_exact.bpc.search.node import Node
from evrp_exact.bpc.search.processing import process
from evrp_exact.runtime.budget import Budget, OutOfBudget


class Tree:
    """Best bound first. `on_bound` hears each better bound on all plans, unscaled."""

    def __init__(self, context: Context, root: Node, on_bound: Callable[[float], None]) -> None:
        self.has_bound = False
        self._context, self._on_bound = context, on_bound
        self._brancher = Brancher(context.formulation, context.settings)
        self._open: list[tuple[float, int, Node]] = []
        self._serial = itertools.count()
        # The least bound of the nodes that rounding errors let be neither pruned nor split.
        self._unresolved = math.inf
        self._push(root)

    @property
    def is_finished(self) -> bool:
        return not self._open or self._open[0][0] > self._context.incumbent.cutoff

    @property
    def is_outdated(self) -> bool:
        return self._context.incumbent.needs_new_search

    def process_next(self, budget: Budget, *, branch: bool = True) -> int:
        """Processes the most promising node, if one is open, and returns how many that makes.

        If the budget ends, the node keeps its progress.
        """
        if self.is_finished:
            self.report()
            return 0
        context, node = replace(self._context, budget=budget), heapq.heappop(self._open)[2]
        outcome = process(context, node, self._brancher if branch else None, self.report)
        for child in outcome.children:
            self._push(child)
        if outcome.is_interrupted:
            raise OutOfBudget
        if not outcome.children and outcome.bound <= context.incumbent.cutoff:
            self._unresolved = min(self._unresolved, outcome.bound)
        self.report()
        return 1

    def report(self, in_hand: float = math.inf) -> None:
        """Passes on the least bound of all open nodes, and of the one in hand."""
        self.has_bound = True
        waiting = self._open[0][0] if self._open else math.inf
        self._on_bound(self._context.incumbent.proved(min(in_hand, waiting, self._unresolved)))

    def _push(self, node: Node) -> None:
        # Among equal bounds the newest goes first, which dives towards a plan.
        heapq.heappush(self._open, (node.bound, -next(self._serial), node))
