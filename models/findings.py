"""What is known about one model, which need not be the problem as stated."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from evrp_exact.network.arrays import Floats
from evrp_exact.problem import Report
from evrp_exact.runtime.ledger import OPTIMALITY_GAP


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A validated plan and its worth in the model. `values` are missing for a plan from outside."""

    report: Report
    vehicles: int
    value: float
    values: Floats | None = None


class Findings:
    """Under `fleet_first`, `bound` holds for plans with no more vehicles than the best one."""

    def __init__(
        self,
        fleet_first: bool,
        on_plan: Callable[[Report], object],
        on_change: Callable[["Findings"], object],
    ) -> None:
        self.fleet_first = fleet_first
        self.best: Incumbent | None = None
        self.bound = -math.inf
        self.root_bound: float | None = None
        self.least_vehicles = 0
        self.nodes = 0
        self.phase = "building the model"
        self._on_plan, self._on_change = on_plan, on_change

    def enter(self, phase: str) -> None:
        self.phase = phase
        self._on_change(self)

    def offer(self, plan: Incumbent) -> None:
        if self.best is None or self._rank(plan) < self._rank(self.best):
            self.best = plan
            self._on_plan(plan.report)
            self._on_change(self)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._on_change(self)

    def raise_fleet(self, vehicles: int) -> None:
        self.least_vehicles = max(self.least_vehicles, vehicles)
        self._on_change(self)

    @property
    def most_vehicles(self) -> float:
        return self.best.vehicles if self.best and self.fleet_first else math.inf

    @property
    def infeasible(self) -> bool:
        return self.best is None and self.bound == math.inf

    @property
    def fleet_settled(self) -> bool:
        return not self.fleet_first or self.infeasible or self.least_vehicles >= self.most_vehicles

    @property
    def cost_settled(self) -> bool:
        if self.best is None:
            return self.infeasible
        value = self.best.value
        return self.bound >= min(value * (1 - OPTIMALITY_GAP), value * (1 + OPTIMALITY_GAP))

    @property
    def settled(self) -> bool:
        return self.fleet_settled and self.cost_settled

    def is_refuted(self, bound: float) -> bool:
        """Whether the best plan shows that this is no bound."""
        return (
            self.best is not None and bound > self.best.value and not agree(bound, self.best.value)
        )

    def _rank(self, plan: Incumbent) -> tuple[int, float]:
        return (plan.vehicles if self.fleet_first else 0, plan.value)


def agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=OPTIMALITY_GAP / 2)
