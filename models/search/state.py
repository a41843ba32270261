"""What is known about one model, which need not be the problem as stated."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from evrp_exact.network.arrays import Floats
from evrp_exact.problem import Instance, Report
from evrp_exact.runtime.precision import UpperBound, allowed_gap
from evrp_exact.validation.cost import running_cost


@dataclass(frozen=True, eq=False)
class Incumbent:
    """A validated plan and its value in the model. `values` are missing for a plan from outside."""

    report: Report
    vehicles: int
    value: float
    running: float  # the part of the value that routing decides
    values: Floats | None = None

    @classmethod
    def of(cls, instance: Instance, report: Report, values: Floats | None = None) -> "Incumbent":
        """At the validator's price."""
        running = running_cost(instance, report)
        return cls(report, report.vehicles, report.objective or 0.0, running, values)

    @property
    def allowed_gap(self) -> float:
        return allowed_gap(self.value, self.running)


class SearchState:
    """The incumbent and the bounds of one model.

    Under `fleet_first`, `bound` holds for plans with no more vehicles than the best one.
    """

    def __init__(
        self,
        fleet_first: bool,
        on_plan: Callable[[Report], object],
        on_change: Callable[["SearchState"], object],
    ) -> None:
        self.fleet_first = fleet_first
        self.best: Incumbent | None = None
        self.bound = -math.inf
        self.unresolved_gap = 0.0  # that the solver's precision leaves after a complete search
        self.root_bound: float | None = None
        self.min_vehicles = 0
        self.nodes = 0
        self.phase = "building the model"
        self._on_plan, self._on_change = on_plan, on_change

    def enter(self, phase: str) -> None:
        self.phase = phase
        self._on_change(self)

    def offer(self, plan: Incumbent) -> None:
        if self.best is None or self._rank(plan) < self._rank(self.best):
            self.best, self.unresolved_gap = plan, 0.0
            self._on_plan(plan.report)
            self._on_change(self)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._on_change(self)

    def end_of_precision(self, gap: float) -> None:
        self.unresolved_gap = gap
        self._on_change(self)

    @property
    def upper_bound(self) -> UpperBound:
        return UpperBound.of_plan(self.best.value, self.best.running) if self.best else UpperBound()

    def raise_fleet(self, vehicles: int) -> None:
        self.min_vehicles = max(self.min_vehicles, vehicles)
        self._on_change(self)

    @property
    def max_vehicles(self) -> float:
        return self.best.vehicles if self.best and self.fleet_first else math.inf

    @property
    def infeasible(self) -> bool:
        return self.best is None and self.bound == math.inf

    @property
    def fleet_settled(self) -> bool:
        return not self.fleet_first or self.infeasible or self.min_vehicles >= self.max_vehicles

    @property
    def cost_settled(self) -> bool:
        if self.best is None:
            return self.infeasible
        return self.bound >= self.best.value - self.best.allowed_gap - self.unresolved_gap

    @property
    def settled(self) -> bool:
        return self.fleet_settled and self.cost_settled

    def is_refuted(self, bound: float) -> bool:
        """Whether the best plan shows that this is no bound."""
        return self.best is not None and bound > self.best.value + self.best.allowed_gap / 2

    def _rank(self, plan: Incumbent) -> tuple[int, float]:
        return (plan.vehicles if self.fleet_first else 0, plan.value)
