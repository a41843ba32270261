"""Vehicle types and their batteries."""

from dataclasses import KW_ONLY, dataclass

from evrp_exact.problem._checks import Fields


@dataclass(frozen=True)
class Battery:
    """`consumption` is energy per distance. Without `initial`, a route starts full.

    The charge may never fall below `reserve`.
    """

    capacity: float
    consumption: float = 1.0
    _: KW_ONLY
    initial: float | None = None
    reserve: float = 0.0

    def __post_init__(self) -> None:
        fields = Fields(self, "battery")
        fields.number("capacity")
        fields.number("consumption")
        fields.number("initial", optional=True)
        fields.number("reserve")
        if self.reserve > self.start_charge:
            fields.fail(f"reserve {self.reserve:g} is above the first charge {self.start_charge:g}")
        if self.start_charge > self.capacity:
            fields.fail(f"initial {self.start_charge:g} is above capacity {self.capacity:g}")

    @property
    def start_charge(self) -> float:
        return self.capacity if self.initial is None else self.initial


@dataclass(frozen=True)
class VehicleType:
    """Identical vehicles. `count` and `capacity` are unlimited when they are None."""

    id: str = "vehicle"
    _: KW_ONLY
    count: int | None = None
    capacity: float | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    battery: Battery | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"vehicle type {self.id!r}")
        fields.text("id")
        fields.count("count")
        fields.number("capacity", optional=True)
        fields.number("fixed_cost")
        fields.number("distance_cost")
        if not isinstance(self.battery, Battery | None):
            fields.fail(f"battery must be a Battery, not {self.battery!r}")
