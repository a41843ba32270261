"""Plans: routes, opened stations and depots, and outsourced customers."""

from dataclasses import KW_ONLY, dataclass, field

from evrp_exact.problem._checks import Fields, checked_whole


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One stop of a schedule.

    `charge` is on arrival and None without a battery; `load` is on board when leaving.
    `charger` is the one in use, where a station offers `chargers`. Where there are
    `alternatives`, `road` is the one that leads here: 0 for the main road, or its number from 1.
    With a `speed_range`, `speed` is that of the leg to here.
    """

    stop: str
    arrival: float
    start: float
    departure: float
    charge: float | None
    charged: float
    load: float
    charger: str | None = None
    road: int | None = None
    speed: float | None = None


@dataclass(frozen=True)
class Route:
    """The stops of one vehicle. Validation fills in type, distance and schedule.

    Where the type has a `fuel`, it adds the `litres` burnt and their `co2_kg`.
    Under consistency, `vehicle` says which one drives it, counted from 1 across all types.
    """

    stops: tuple[str, ...]
    _: KW_ONLY
    vehicle_type: str | None = None
    scenario: str | None = None
    distance: float | None = None
    schedule: tuple[Visit, ...] = field(default=(), repr=False)
    litres: float | None = field(default=None, repr=False)
    co2_kg: float | None = field(default=None, repr=False)
    vehicle: int | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, "route")
        if self.vehicle is not None:
            fields.store("vehicle", checked_whole(self.vehicle, "route: vehicle", least=1))
        fields.sequence("stops", str)
        fields.sequence("schedule", Visit)


@dataclass(frozen=True)
class Outsourced:
    """A customer that the common carrier serves."""

    customer: str
    scenario: str | None = None


@dataclass(frozen=True)
class ClaimedCost:
    """The cost that a plan's author states, and the decimals that it was written with.

    With `legs_rounded_up`, it is a distance of which each leg was rounded up to those decimals.
    """

    value: float
    decimals: int | None = None
    _: KW_ONLY
    legs_rounded_up: bool = False


@dataclass(frozen=True)
class Solution:
    """A plan. Validation infers `open_stations`, `open_depots` and `outsourced` if None.

    Where a vehicle type has a `fuel`, it sums up `litres` and `co2_kg`, weighted by scenario.
    """

    routes: tuple[Route, ...]
    _: KW_ONLY
    open_stations: tuple[str, ...] | None = None
    open_depots: tuple[str, ...] | None = None
    outsourced: tuple[Outsourced, ...] | None = None
    claimed_cost: ClaimedCost | None = field(default=None, repr=False)
    litres: float | None = field(default=None, repr=False)
    co2_kg: float | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        fields = Fields(self, "solution")
        fields.sequence("routes", Route)
        for name in ("open_stations", "open_depots"):
            if getattr(self, name) is not None:
                fields.sequence(name, str)
        if self.outsourced is not None:
            fields.sequence("outsourced", Outsourced)
