"""The goals that bound the objective under one limit on the fleet, one after another."""

import math
from collections.abc import Callable

from evrp_exact.bpc.search.stage import Goal, Objective, Workspace
from evrp_exact.network.fixed_costs import FixedCosts, Tier, items_of
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_running_costs
from evrp_exact.network.route import IndexedRoute, from_solution
from evrp_exact.problem import Report
from evrp_exact.runtime.precision import FINEST_GAP, UpperBound

# An objective that must be searched to a smaller relative gap is split first.
_COMFORTABLE_GAP = 1e-10


class Stages:
    """Mostly there is one. Huge fixed costs are counted before it; see fixed_costs.py."""

    def __init__(
        self, workspace: Workspace, network: Network, on_bound: Callable[[float], None]
    ) -> None:
        self._workspace, self._network, self._on_bound = workspace, network, on_bound
        self._ledger = workspace.ledger
        self._costs = FixedCosts.of(network)
        self._tier: Tier | None = None  # the one that is being counted
        self._fewest_units = math.inf  # of the plans seen so far
        self._seen: Report | None = None
        self.bound = 0.0
        self.goal = self._minimising()

    def advance(self) -> Goal:
        """The goal to work on now."""
        best = self._ledger.upper_bound
        if self._tier is not None:
            found = self._best_count().value
            if self.goal.is_too_large or (
                self.goal.is_open
                and self._costs.needs_counting(self._tier, found, best, _COMFORTABLE_GAP)
            ):
                return self.goal
            self._costs, self._tier = self._costs.less(self._tier, best), None
            self._replace(self._minimising())
        if tier := self._costs.next_tier(best, _COMFORTABLE_GAP):
            self._replace(self._counting(tier))
        return self.goal

    def close(self) -> None:
        """After a complete search, a gap is left only where doubles end."""
        if self._tier is None and self.goal.is_finished and self._ledger.best:
            size = self._costs.remaining(self._ledger.upper_bound).value
            self._ledger.end_of_precision(2 * FINEST_GAP * size)

    def _replace(self, goal: Goal) -> None:
        self.goal.release()
        self.goal = goal

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._on_bound(bound)

    def _minimising(self) -> Goal:
        costs, ledger = self._costs, self._ledger
        objective = Objective(
            self._network,
            costs=lambda: costs.affordable(ledger.upper_bound),
            best=lambda: costs.remaining(ledger.upper_bound),
            on_bound=lambda bound: self._raise_bound(costs.total(bound)),
        )
        return Goal(self._workspace, objective)

    def _counting(self, tier: Tier) -> Goal:
        self._tier, self._fewest_units, self._seen = tier, math.inf, None
        costs = self._costs.affordable(self._ledger.upper_bound)

        def on_bound(units: float) -> None:
            self._tier = tier._replace(least=math.ceil(units - 1e-6))
            self._raise_bound(costs.total(tier.unit * self._tier.least))

        objective = Objective(
            without_running_costs(self._network),
            costs=lambda: costs.counting(tier),
            best=self._best_count,
            on_bound=on_bound,
            on_plan=self._count,
        )
        return Goal(self._workspace, objective)

    def _count(self, routes: list[IndexedRoute]) -> None:
        """A plan with fewer units can cost more in all, and the ledger then does not keep it."""
        assert self._tier is not None
        counts = self._costs.with_excess(items_of(self._network, routes))
        self._fewest_units = min(self._fewest_units, max(0, self._tier.units(counts)))

    def _best_count(self) -> UpperBound:
        best = self._ledger.best
        if best is not None and best is not self._seen:
            self._seen = best
            self._count(from_solution(self._network, best.solution))
        return UpperBound.of_count(self._fewest_units)
