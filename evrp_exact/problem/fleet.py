"""Vehicle types and their batteries."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, get_args

from evrp_exact.problem._checks import Fields, checked_number, require_unique
from evrp_exact.problem.fuel import Fuel
from evrp_exact.problem.places import Window
from evrp_exact.problem.travel import Travel

Departure = Literal["any", "opening"]


@dataclass(frozen=True)
class Battery:
    """`consumption` is energy per distance, to which each unit of load adds `load_consumption`.

    Without `initial`, a route starts full. The charge may never fall below `reserve`.
    """

    capacity: float
    consumption: float = 1.0
    _: KW_ONLY
    initial: float | None = None
    reserve: float = 0.0
    load_consumption: float = 0.0

    def __post_init__(self) -> None:
        fields = Fields(self, "battery")
        fields.number("capacity")
        fields.number("consumption")
        fields.number("initial", optional=True)
        fields.number("reserve")
        fields.number("load_consumption")
        if self.reserve > self.start_charge:
            fields.fail(f"reserve {self.reserve:g} is above the first charge {self.start_charge:g}")
        if self.start_charge > self.capacity:
            fields.fail(f"initial {self.start_charge:g} is above capacity {self.capacity:g}")

    @property
    def start_charge(self) -> float:
        return self.capacity if self.initial is None else self.initial


@dataclass(frozen=True)
class VehicleType:
    """Identical vehicles. `count` and `capacity` are unlimited when they are None.

    A route leaves and returns within `window`. Its duration runs from its departure, which is
    whenever suits best or else at the `opening` of both that window and the depot's. It costs
    `driving_cost` for its driving time and `time_cost` for its duration, less the customers'
    service if that is unpaid. `load_cost` is for each unit of load over each unit of distance.

    With a `speed_range` it drives each leg at any one speed in that range, whatever the travel's
    times are. `drag_cost` is for each unit of distance, times the square of the speed.
    With a `fuel`, its costs of distance, load, drag and driving are all for fuel, and reports
    turn them into litres and CO2.

    `depots` are the ids of those that it may use, and `travel` takes the place of the instance's.
    """

    id: str = "vehicle"
    _: KW_ONLY
    count: int | None = None
    capacity: float | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    battery: Battery | None = None
    load_cost: float = 0.0
    driving_cost: float = 0.0
    time_cost: float = 0.0
    unpaid_service: bool = False
    window: Window | None = None
    departure: Departure = "any"
    max_duration: float | None = None
    max_distance: float | None = None
    depots: tuple[str, ...] | None = None
    travel: Travel | None = field(default=None, repr=False)
    speed_range: tuple[float, float] | None = None
    drag_cost: float = 0.0
    fuel: Fuel | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"vehicle type {self.id!r}")
        fields.text("id")
        fields.count("count")
        for name in ("capacity", "max_duration", "max_distance"):
            fields.number(name, optional=True)
        for name in ("fixed_cost", "distance_cost", "load_cost", "driving_cost", "time_cost"):
            fields.number(name)
        fields.number("drag_cost")
        if self.speed_range is not None:
            _check_speed_range(fields, f"vehicle type {self.id!r}: speed_range")
        fields.flag("unpaid_service")
        fields.window()
        fields.choice("departure", get_args(Departure))
        fields.part("battery", Battery, optional=True)
        fields.part("fuel", Fuel, optional=True)
        fields.part("travel", Travel, optional=True)
        if self.depots is not None:
            if not fields.sequence("depots", str):
                fields.fail("depots must not be empty; leave it out to allow all")
            require_unique(self.depots, f"the depots of vehicle type {self.id!r}")

    def may_use(self, depot_id: str) -> bool:
        return self.depots is None or depot_id in self.depots


def _check_speed_range(fields: Fields, what: str) -> None:
    speeds = tuple(checked_number(speed, what) for speed in fields.sequence("speed_range"))
    if len(speeds) != 2 or not 0 < speeds[0] <= speeds[1]:
        fields.fail(f"speed_range must be a pair [lowest, highest] above 0, not {list(speeds)}")
    fields.store("speed_range", speeds)
