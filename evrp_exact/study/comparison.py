"""What the study returns."""

from dataclasses import dataclass, field
from typing import Literal

from evrp_exact.problem import Solution, Status, StopReason

Rule = Literal["robust", "scenario", "mean", "worst-case"]


@dataclass(frozen=True, kw_only=True)
class StationPlan:
    """The stations and depots that one rule chooses, and how they fare over all scenarios.

    `choice_status` belongs to the solve that chose the stations, and `status` to routing every
    scenario with them. Where nothing was chosen, `open_stations` and `open_depots` are None and
    the two are equal. `cost` is the instance's objective. `failed` lists the scenarios that are
    proved infeasible with this choice, and `undecided` those with neither a plan nor a proof.
    """

    rule: Rule
    scenario: str | None = None
    choice_status: Status
    open_stations: tuple[str, ...] | None = None
    open_depots: tuple[str, ...] | None = None
    status: Status
    cost: float | None = None
    vehicles: int | None = None
    failed: tuple[str, ...] = ()
    undecided: tuple[str, ...] = ()
    solution: Solution | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        return self.rule if self.scenario is None else f"{self.rule} {self.scenario}"


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The robust plan, then one for each scenario, then the mean and the worst-case plan.

    `stopped_by` is set if any solve ended early.
    """

    instance: str
    scenarios: tuple[str, ...]
    plans: tuple[StationPlan, ...]
    stopped_by: StopReason | None
    seconds: float

    @property
    def robust(self) -> StationPlan:
        return self.plans[0]


class ComparisonInterrupted(KeyboardInterrupt):
    """Ctrl-C ended the study. `comparison` has what was known by then."""

    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison)
        self.comparison = comparison
