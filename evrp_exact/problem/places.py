"""The places of an instance: depot, customers and stations."""

from dataclasses import KW_ONLY, dataclass

from evrp_exact.problem._checks import Fields

Window = tuple[float, float]


@dataclass(frozen=True)
class Depot:
    """Where every route starts and ends. Without a window it opens at 0 and never closes."""

    id: str = "D"
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    window: Window | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"depot {self.id!r}")
        fields.text("id")
        fields.coordinates()
        fields.window()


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

    def __post_init__(self) -> None:
        fields = Fields(self, f"customer {self.id!r}")
        fields.text("id")
        fields.coordinates()
        fields.number("demand")
        fields.number("service")
        fields.window()
        fields.number("carrier_cost", optional=True)


@dataclass(frozen=True)
class Station:
    """A charging station, in a place of its own or `at` a customer.

    With an `opening_cost` it is a candidate, which a plan must open before using it.
    """

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    time_per_energy: float
    at: str | None = None
    opening_cost: float | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"station {self.id!r}")
        fields.text("id")
        fields.coordinates()
        fields.number("time_per_energy")
        fields.text("at", optional=True)
        fields.number("opening_cost", optional=True)
        if self.at is not None and self.x is not None:
            fields.fail("give either coordinates or at, not both")

    @property
    def is_candidate(self) -> bool:
        return self.opening_cost is not None
