"""The places of an instance: depots, customers and stations.

A place has `x` and `y` on a plane, or `lat` and `lon` in degrees on the globe.
"""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from evrp_exact.problem._checks import Fields, require_unique

Window = tuple[float, float]
Taper = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Depot:
    """Where a route starts and ends. Without a window it opens at 0 and never closes.

    Energy that a route uses and does not buy on the way costs `energy_price`. With an
    `opening_cost` it is a candidate, which a plan must open before a route starts there.
    `capacity` limits the total demand of its routes in each scenario.
    """

    id: str = "D"
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    window: Window | None = None
    energy_price: float = 0.0
    opening_cost: float | None = None
    capacity: float | None = None
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"depot {self.id!r}")
        fields.number("energy_price")
        fields.text("id")
        fields.coordinates()
        fields.window()
        fields.number("opening_cost", optional=True)
        fields.number("capacity", optional=True)

    @property
    def is_candidate(self) -> bool:
        return self.opening_cost is not None


@dataclass(frozen=True)
class Customer:
    """A stop to serve once. `window` bounds the start of service.

    With a `carrier_cost`, the common carrier may serve it at that price.
    """

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    demand: float = 0.0
    service: float = 0.0
    window: Window | None = None
    carrier_cost: float | None = None
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"customer {self.id!r}")
        fields.text("id")
        fields.coordinates()
        fields.number("demand")
        fields.number("service")
        fields.window()
        fields.number("carrier_cost", optional=True)


@dataclass(frozen=True)
class Charger:
    """One way to charge at a station. Without a `price`, energy costs what it does at the depot.

    `taper` has pairs: from that share of a battery's capacity upwards, a unit of energy takes that
    multiple of `time_per_energy`.
    """

    id: str
    _: KW_ONLY
    time_per_energy: float
    price: float | None = None
    taper: Taper = ()

    def __post_init__(self) -> None:
        fields = Fields(self, f"charger {self.id!r}")
        fields.text("id")
        fields.number("time_per_energy")
        fields.number("price", optional=True)
        fields.taper()


@dataclass(frozen=True)
class Station:
    """A place to charge, to reload freight, or both; on its own or `at` a customer.

    It has the `time_per_energy`, `price` and `taper` of one charger, or offers several `chargers`.
    With a `reload_time` every stop refills the vehicle. A stop lasts `stop_time` and then the
    longer of charging and reloading, so a battery swap is a `stop_time` with a `time_per_energy`
    of 0.

    With an `opening_cost` it is a candidate, which a plan must open before using it. Of the
    candidates that name the same `site`, at most one may be opened.
    """

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    time_per_energy: float | None = None
    at: str | None = None
    opening_cost: float | None = None
    price: float | None = None
    chargers: tuple[Charger, ...] = ()
    stop_time: float = 0.0
    reload_time: float | None = None
    site: str | None = None
    lat: float | None = None
    lon: float | None = None
    taper: Taper = ()

    def __post_init__(self) -> None:
        fields = Fields(self, f"station {self.id!r}")
        fields.text("id")
        fields.coordinates()
        for name in ("time_per_energy", "opening_cost", "price", "reload_time"):
            fields.number(name, optional=True)
        fields.number("stop_time")
        fields.taper()
        fields.text("at", optional=True)
        fields.text("site", optional=True)
        fields.sequence("chargers", Charger)
        require_unique((c.id for c in self.chargers), f"the chargers of station {self.id!r}")
        if self.at is not None and (self.x, self.lat) != (None, None):
            fields.fail("give either coordinates or at, not both")
        if self.chargers and self.time_per_energy is not None:
            fields.fail("give either time_per_energy or chargers, not both")
        if not self.all_chargers and not self.reloads:
            fields.fail("time_per_energy is missing (or chargers, or reload_time)")
        for name, is_given in (("price", self.price is not None), ("taper", self.taper)):
            if is_given and self.time_per_energy is None:
                fields.fail(
                    f"{name} goes with time_per_energy; each of several chargers has its own"
                )
        if self.at is not None and self.reloads:
            fields.fail("a station at a customer can only charge, so it takes no reload_time")
        if self.site is not None and not self.is_candidate:
            fields.fail("site is for candidates, so it needs an opening_cost")

    @property
    def is_candidate(self) -> bool:
        return self.opening_cost is not None

    @property
    def reloads(self) -> bool:
        return self.reload_time is not None

    @cached_property
    def all_chargers(self) -> tuple[Charger, ...]:
        """Its chargers, however they were given. A single rate takes the station's id."""
        if self.time_per_energy is None:
            return self.chargers
        rate, price, taper = self.time_per_energy, self.price, self.taper
        return (Charger(self.id, time_per_energy=rate, price=price, taper=taper),)
