"""The branch-and-bound tree of one formulation. It can be paused and resumed."""

import heapq
import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, Protocol, TypeVar

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.search.node import Outcome
from evrp_exact.runtime.budget import Budget, OutOfBudget


class _Bounded(Protocol):
    @property
    def bound(self) -> float: ...


Node = TypeVar("Node", bound=_Bounded)
OnBound = Callable[[float], None]
Process = Callable[[Context, Node, bool, OnBound], Outcome[Node]]
"""Works on a node and, if the flag is set, splits it."""


class Tree(Generic[Node]):
    """Best bound first. `on_bound` hears each better bound on all plans, unscaled."""

    def __init__(
        self, context: Context, root: Node, process: Process[Node], on_bound: OnBound
    ) -> None:
        self.has_bound = False
        self._context, self._process, self._on_bound = context, process, on_bound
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
        outcome = self._process(context, node, branch, self.report)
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
