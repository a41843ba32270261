"""The stages that bound the objective under one limit on the fleet, one after another."""

import math
from dataclasses import replace

from evrp_exact.bpc.search.objective import Objective, Workspace
from evrp_exact.bpc.search.stage import Stage
from evrp_exact.network.fixed_costs import FixedCosts, Tier, items_of
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import without_running_costs
from evrp_exact.network.route import IndexedRoute, from_solution
from evrp_exact.problem import Report
from evrp_exact.runtime.precision import FINEST_GAP, UpperBound

# An objective that must be searched to a smaller relative gap is split first.
_COMFORTABLE_GAP = 1e-10


class ObjectiveStages:
    """Mostly there is one. Huge fixed costs are counted before it; see fixed_costs.py."""

    def __init__(self, workspace: Workspace, network: Network, max_vehicles: float) -> None:
        self._workspace, self._ledger, self.max_vehicles = workspace, workspace.ledger, max_vehicles
        self._network = replace(network, max_vehicles=int(min(max_vehicles, network.max_vehicles)))
        self._costs = FixedCosts.of(self._network)
        self._tier: Tier | None = None  # the one that is being counted
        self._fewest_units = math.inf  # of the plans seen so far
        self._seen: Report | None = None
        self._bound = 0.0
        self.current = self._minimising()

    def advance(self) -> Stage:
        """The stage to work on now."""
        best = self._ledger.upper_bound
        if self._tier is not None:
            found = self._best_count().value
            if self.current.is_too_large or (
                self.current.is_open
                and self._costs.needs_counting(self._tier, found, best, _COMFORTABLE_GAP)
            ):
                return self.current
            self._costs, self._tier = self._costs.less(self._tier, best), None
            self._replace(self._minimising())
        if tier := self._costs.next_tier(best, _COMFORTABLE_GAP):
            self._replace(self._counting(tier))
        return self.current

    def close(self) -> None:
        """After a complete search, a gap is left only where doubles end."""
        if self._tier is None and self.current.is_finished and self._ledger.best:
            size = self._costs.remaining(self._ledger.upper_bound).value
            self._ledger.end_of_precision(2 * FINEST_GAP * size)

    def _replace(self, stage: Stage) -> None:
        self.current.release()
        self.current = stage

    def _raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)
        self._ledger.prove_bound(bound, self.max_vehicles)

    def _note_root_bound(self) -> None:
        self._ledger.root_bound = self._bound if math.isfinite(self._bound) else None

    def _minimising(self) -> Stage:
        costs, ledger = self._costs, self._ledger
        objective = Objective(
            self._network,
            costs=lambda: costs.affordable(ledger.upper_bound),
            best=lambda: costs.remaining(ledger.upper_bound),
            on_bound=lambda bound: self._raise_bound(costs.total(bound)),
            on_root=self._note_root_bound,
            has_own_costs=not costs.tiers,
        )
        return Stage(self._workspace, objective)

    def _counting(self, tier: Tier) -> Stage:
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
            has_own_costs=False,
            on_root=self._note_root_bound,
        )
        return Stage(self._workspace, objective)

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
