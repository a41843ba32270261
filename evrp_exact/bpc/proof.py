"""Shares out the time between the goals of a run: the fleet's size and the objective."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Literal

from evrp_exact.bpc.search.objective_stages import Stages
from evrp_exact.bpc.search.stage import Goal, Objective, Workspace
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import counting_vehicles
from evrp_exact.network.rules import require_support
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.precision import UpperBound

Scope = Literal["everything", "root", "fleet", "objective"]
"""Under "objective", plans are ranked by that alone, whatever their fleet."""

_FIRST_TURN_SECONDS = 8.0
_LATE_SECONDS = 45.0


class Proof:
    """Takes the ledger's best plan and the workspace's pool as its start."""

    def __init__(self, network: Network, workspace: Workspace, scope: Scope = "everything") -> None:
        require_support("bpc", network.rules)
        self._network, self._workspace, self._scope = network, workspace, scope
        self._ledger = workspace.ledger
        counting = counting_vehicles(network)
        costs = partial(FixedCosts.of, counting)
        self._fleet = Goal(
            workspace, Objective(counting, costs, self._fewest_vehicles, self._on_fleet_bound)
        )
        self._objective: tuple[float, Stages] | None = None  # with the fleet that it allows

    @property
    def is_too_large(self) -> bool:
        """Whether a goal was given up for lack of memory."""
        return self._fleet.is_too_large or bool(
            self._objective and self._objective[1].goal.is_too_large
        )

    def run(self, budget: Budget) -> None:
        """Turns double in length, so the work lost at the end of one is never much of the whole."""
        seconds = min(_FIRST_TURN_SECONDS, budget.remaining / 8)
        try:
            while goals := self._open_goals():
                for goal in goals:
                    budget.check()
                    if goal in self._open_goals():
                        self._take_turn(goal, budget, seconds, is_alone=len(goals) == 1)
                seconds *= 2
            if self._objective is not None:
                self._objective[1].close()
        finally:
            self._fleet.release()
            self._release_objective_goal()

    def _release_objective_goal(self) -> None:
        if self._objective is not None:
            self._objective[1].goal.release()

    def _open_goals(self) -> list[Goal]:
        ledger, goals = self._ledger, []
        if ledger.status in ("optimal", "infeasible"):
            return []
        best = ledger.best
        if ledger.fleet_first and not (best and best.vehicles == ledger.vehicles_lower_bound):
            goals.append(self._fleet)
        if self._scope != "fleet" and not (best and best.objective == ledger.lower_bound):
            goals.append(self._objective_goal())
        return [goal for goal in goals if goal.is_open]

    def _take_turn(self, goal: Goal, budget: Budget, seconds: float, *, is_alone: bool) -> None:
        ledger, settings = self._ledger, self._workspace.settings.within(self._network.properties)
        has_ladder = settings.fallback_relaxations
        ledger.phase = "fleet size" if goal is self._fleet else "bound"
        turn = budget.within(seconds)

        def lift_limit() -> None:
            if is_alone and not (has_ladder and goal.may_climb):
                turn.deadline = budget.deadline

        lift_limit()
        goal.on_progress = lift_limit
        with suppress(OutOfBudget):
            goal.work(
                turn, root_only=self._scope == "root", carry_on=lambda: goal in self._open_goals()
            )
        is_late = budget.elapsed >= min(_LATE_SECONDS, budget.remaining / 2)
        if has_ladder and goal.may_climb and (is_late or not goal.is_next_rung_costly):
            with suppress(OutOfBudget):
                goal.climb(budget.within(seconds if goal.is_open else budget.remaining / 2))

    def _objective_goal(self) -> Goal:
        """Nothing that was fixed or enumerated for one fleet holds for a smaller one."""
        network, best = self._network, self._ledger.best
        most = best.vehicles if best and self._ledger.fleet_first else math.inf
        if self._objective is None or self._objective[0] != most:
            self._release_objective_goal()
            limited = replace(network, max_vehicles=int(min(most, network.max_vehicles)))
            on_bound = partial(self._ledger.prove_bound, max_vehicles=most)
            self._objective = most, Stages(self._workspace, limited, on_bound)
        stages = self._objective[1]
        goal = stages.advance()
        goal.on_root = partial(self._note_root_bound, stages)
        return goal

    def _note_root_bound(self, stages: Stages) -> None:
        self._ledger.root_bound = stages.bound if math.isfinite(stages.bound) else None

    def _fewest_vehicles(self) -> UpperBound:
        best = self._ledger.best
        return UpperBound.of_count(best.vehicles if best else math.inf)

    def _on_fleet_bound(self, bound: float) -> None:
        if bound > self._network.max_vehicles + 0.5:
            self._ledger.prove_infeasible()
        else:
            self._ledger.prove_fleet(math.ceil(bound - 1e-6))
