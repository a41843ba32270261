"""The entry point: it shares the time between the stages for the fleet and for the objective."""

import math
from contextlib import suppress
from functools import partial
from typing import Literal

from evrp_exact.bpc.search.objective import Objective, Workspace
from evrp_exact.bpc.search.objective_stages import ObjectiveStages
from evrp_exact.bpc.search.stage import Stage
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import counting_vehicles
from evrp_exact.network.rules import SpeedUp
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.precision import UpperBound

Scope = Literal["everything", "root", "fleet", "objective"]
"""Under "objective", plans are ranked by that alone, whatever their fleet."""

_FIRST_TURN_SECONDS = 8.0
_LATE_SECONDS = 45.0


class Proof:
    """Takes the ledger's best plan and the heuristic's routes as its start."""

    def __init__(self, network: Network, workspace: Workspace, scope: Scope = "everything") -> None:
        network.require_support("bpc")
        self._network, self._workspace, self._scope = network, workspace, scope
        self._ledger = workspace.ledger
        # Without a ceiling on cost, only a count of vehicles can prove that there is no plan.
        self._lacks_ceiling = not network.allows(SpeedUp.COST_CEILING)
        counting = counting_vehicles(network)
        costs = partial(FixedCosts.of, counting)
        fleet = Objective(counting, costs, self._fewest_vehicles, self._on_fleet_bound)
        is_counted = self._ledger.fleet_first or self._lacks_ceiling
        self._fleet = Stage(workspace, fleet) if is_counted else None
        self._had_plan = False
        self._objective: ObjectiveStages | None = None

    @property
    def is_too_large(self) -> bool:
        """Whether a stage was given up for lack of memory."""
        return any(stage.is_too_large for stage in self._stages())

    def run(self, budget: Budget) -> None:
        """Turns double in length, so the work lost at the end of one is never much of the whole."""
        seconds = min(_FIRST_TURN_SECONDS, budget.remaining / 8)
        try:
            while stages := self._open_stages():
                for stage in stages:
                    budget.check()
                    if stage in self._open_stages():
                        self._take_turn(stage, budget, seconds, is_alone=len(stages) == 1)
                seconds *= 2
            if self._objective is not None:
                self._objective.close()
        finally:
            for stage in self._stages():
                stage.release()

    def _stages(self) -> list[Stage]:
        stages = self._fleet, self._objective.current if self._objective else None
        return [stage for stage in stages if stage is not None]

    def _open_stages(self) -> list[Stage]:
        ledger, stages = self._ledger, []
        if ledger.status in ("optimal", "infeasible"):
            return []
        best = ledger.best
        is_short = best and ledger.fleet_first and best.vehicles != ledger.vehicles_lower_bound
        if self._fleet and (best is None or is_short):
            stages.append(self._fleet)
        if self._scope != "fleet" and not (best and best.objective == ledger.lower_bound):
            stages.append(self._objective_stage())
        return [stage for stage in stages if stage.is_open]

    def _take_turn(self, stage: Stage, budget: Budget, seconds: float, *, is_alone: bool) -> None:
        ledger, settings = self._ledger, self._workspace.settings.within(self._network.properties)
        has_fallbacks = settings.fallback_relaxations
        ledger.phase = "fleet size" if stage is self._fleet else "bound"
        turn = budget.within(seconds)

        def lift_limit() -> None:
            if is_alone and not (has_fallbacks and stage.needs_fallback):
                turn.deadline = budget.deadline

        lift_limit()
        stage.on_progress = lift_limit
        with suppress(OutOfBudget):
            while stage.is_open and stage in self._open_stages():
                stage.advance(turn, root_only=self._scope == "root")
        if ledger.status in ("optimal", "infeasible"):
            return
        is_late = budget.elapsed >= min(_LATE_SECONDS, budget.remaining / 2)
        if has_fallbacks and stage.needs_fallback and (is_late or stage.has_cheap_fallback):
            share = budget.within(seconds if stage.is_open else budget.remaining / 2)
            with suppress(OutOfBudget):
                stage.work_on_fallbacks(share)

    def _objective_stage(self) -> Stage:
        """Nothing that was fixed or enumerated for one fleet holds for a smaller one."""
        best = self._ledger.best
        max_vehicles = best.vehicles if best and self._ledger.fleet_first else math.inf
        # A search that had neither a plan nor a ceiling may have given up on dear routes.
        is_first_plan = self._lacks_ceiling and best is not None and not self._had_plan
        self._had_plan = best is not None
        if self._objective is None or self._objective.max_vehicles != max_vehicles or is_first_plan:
            if self._objective is not None:
                self._objective.current.release()
            self._objective = ObjectiveStages(self._workspace, self._network, max_vehicles)
        return self._objective.advance()

    def _fewest_vehicles(self) -> UpperBound:
        best = self._ledger.best
        return UpperBound.of_count(best.vehicles if best else math.inf)

    def _on_fleet_bound(self, bound: float) -> None:
        if bound > self._network.max_vehicles + 0.5:
            self._ledger.prove_infeasible()
        else:
            self._ledger.prove_fleet(math.ceil(bound - 1e-6))
