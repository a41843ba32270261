"""What a search returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from evrp_exact._display import Displayable
from evrp_exact.problem.instance import Instance, Objective, Recharge
from evrp_exact.problem.route_rule import route_rule_of
from evrp_exact.problem.solution import Solution
from evrp_exact.problem.travel import Rounding

Method = Literal["bpc", "milp", "alns"]
EnergyModel = Literal["constant", "load"]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal["time_limit", "memory_limit", "interrupt"]


def relative_gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None:
        return None
    return 0.0 if objective <= lower_bound else (objective - lower_bound) / objective


@dataclass(frozen=True, kw_only=True)
class Convention:
    """The rules under which a figure holds. `rounding` is that of the first vehicle type.

    `energy_model` is "load" where consumption depends on the load. The flags say whether an
    energy matrix, a taper, periods, consistency or a rule of the user's own are in force.
    """

    objective: Objective
    recharge: Recharge
    rounding: Rounding
    max_vehicles: int | None
    energy_model: EnergyModel = "constant"
    energy_matrix: bool = False
    taper: bool = False
    periods: bool = False
    consistency: bool = False
    arrival_spread: float | None = None
    route_rule: bool = False

    @property
    def fleet_first(self) -> bool:
        return self.objective.startswith("vehicles-")

    @classmethod
    def of(cls, instance: Instance) -> "Convention":
        fleet = [(kind.battery, instance.travel_of(kind)) for kind in instance.vehicle_types]
        electric = [(battery, travel) for battery, travel in fleet if battery]
        by_load = [travel for battery, travel in electric if battery.load_consumption]
        chargers = (charger for station in instance.stations for charger in station.all_chargers)
        return cls(
            objective=instance.objective,
            recharge=instance.recharge,
            rounding=instance.travel_of(instance.vehicle_types[0]).rounding,
            max_vehicles=instance.max_vehicles,
            energy_model="load" if by_load else "constant",
            energy_matrix=any(travel.energy for _, travel in electric)
            or any(travel.energy_per_load for travel in by_load),
            taper=bool(electric) and any(charger.taper for charger in chargers),
            periods=any(travel.periods for _, travel in fleet),
            consistency=instance.consistency is not None,
            arrival_spread=instance.arrival_spread,
            route_rule=route_rule_of(instance) is not None,
        )


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running search. `solution` is the best plan so far."""

    seconds: float
    phase: str
    objective: float | None
    lower_bound: float | None
    vehicles: int | None
    vehicles_lower_bound: int | None
    nodes: int
    solution: Solution | None = field(default=None, repr=False, compare=False)

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)


OnProgress = Callable[[Progress], object]


@dataclass(frozen=True, kw_only=True)
class Statistics:
    """`history` has an entry for each better plan or bound, without the plans themselves."""

    seconds: float
    nodes: int = 0
    root_bound: float | None = None
    history: tuple[Progress, ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True)
class Result(Displayable):
    """The best plan and what is proved about it. What is not known is None.

    Where the fleet comes first, `objective` is the second criterion, and `lower_bound` holds for
    every plan with at most `vehicles` routes.
    `reasons` explains an infeasible instance; `notes` has
    anything else that qualifies the result.
    """

    instance: str
    method: Method
    status: Status
    stopped_by: StopReason | None
    objective: float | None
    lower_bound: float | None
    vehicles: int | None
    vehicles_lower_bound: int | None
    convention: Convention = field(repr=False)
    statistics: Statistics = field(repr=False)
    solution: Solution | None = field(repr=False)
    reasons: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.lower_bound)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. `result` has the best plan and a valid bound."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
