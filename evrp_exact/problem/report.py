"""What validation returns."""

from dataclasses import dataclass, field

from evrp_exact._display import Displayable
from evrp_exact.problem.result import Convention, relative_gap
from evrp_exact.problem.solution import Route, Solution


@dataclass(frozen=True, kw_only=True)
class Violation:
    """One broken rule. `route` counts from 1, in the order in which the plan lists them."""

    kind: str
    message: str
    route: int | None = None
    stop: str | None = None
    amount: float | None = None
    scenario: str | None = None


@dataclass(frozen=True, kw_only=True)
class Report(Displayable):
    """The verdict on a plan. `solution` is that plan, with types, schedules and stations."""

    instance: str
    objective: float | None
    vehicles: int
    violations: tuple[Violation, ...]
    solution: Solution = field(repr=False)
    convention: Convention = field(repr=False)
    notes: tuple[str, ...] = ()
    lower_bound: float | None = None
    vehicles_lower_bound: int | None = None

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.solution.routes

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound) if self.valid else None
