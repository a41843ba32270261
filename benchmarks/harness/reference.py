"""What is known about an instance, and whether a result contradicts it."""

import math
from dataclasses import dataclass
from typing import Literal

from evrp_exact.problem import Result
from evrp_exact.runtime.precision import OPTIMALITY_GAP

Kind = Literal["optimum", "plan", "published"]


@dataclass(frozen=True)
class Reference:
    """An `optimum`, the value of a `plan` known to be valid, or a value merely `published`.

    The optimum of an infeasible instance is infinite. `precision` is how far rounding may have
    moved the value.
    """

    kind: Kind
    value: float
    vehicles: int | None = None
    precision: float = 0.0

    @classmethod
    def printed(cls, kind: Kind, value: str, vehicles: str = "") -> "Reference":
        decimals = len(value.partition(".")[2])
        return cls(kind, float(value), int(vehicles) if vehicles else None, 0.5 * 10**-decimals)

    @property
    def slack(self) -> float:
        return self.precision + OPTIMALITY_GAP * self.value if math.isfinite(self.value) else 0.0

    def extra_vehicles(self, result: Result) -> int:
        """How many more than the reference the result's plan uses, where that counts."""
        if not result.convention.fleet_first:
            return 0
        if self.vehicles is None or result.vehicles is None:
            return 0
        return result.vehicles - self.vehicles

    def excess(self, result: Result) -> float | None:
        """The share by which the plan lies above the reference, at an equal fleet."""
        if result.objective is None or self.extra_vehicles(result) or not 0 < self.value < math.inf:
            return None
        difference = result.objective - self.value
        return 0.0 if abs(difference) <= self.slack else difference / self.value

    def is_reached_by(self, result: Result) -> bool:
        if result.objective is None:
            return self.value == math.inf and result.status == "infeasible"
        return (self.extra_vehicles(result), result.objective) <= (0, self.value + self.slack)

    def is_beaten_by(self, result: Result) -> bool:
        if result.objective is None:
            return False
        return (self.extra_vehicles(result), result.objective) < (0, self.value - self.slack)

    def contradiction(self, result: Result) -> str | None:
        if result.status == "infeasible":
            return "called infeasible" if math.isfinite(self.value) else None
        if self.kind == "optimum" and self.is_beaten_by(result):
            return f"the plan of {result.objective} is better than the optimum"
        if result.status == "optimal" and not self.is_reached_by(result):
            return f"{result.objective} with {result.vehicles} vehicles is called optimal"
        if self.vehicles is not None and (result.vehicles_lower_bound or 0) > self.vehicles:
            return f"the fleet bound {result.vehicles_lower_bound} is above {self.vehicles}"
        # With fewest vehicles first, a bound says nothing of a plan with a larger fleet.
        applies = self.extra_vehicles(result) >= 0
        if applies and (result.lower_bound or 0) > self.value + self.slack:
            return f"the bound {result.lower_bound} is above {self.value}"
        return None
