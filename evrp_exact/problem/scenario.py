"""Scenarios: days with their own orders, which share stations and fleet."""

from dataclasses import KW_ONLY, dataclass, replace

from evrp_exact.problem._checks import Fields, require_unique
from evrp_exact.problem.places import Customer, Window


@dataclass(frozen=True)
class Order:
    """A customer's order in one scenario. A field left at None keeps the customer's value."""

    id: str
    _: KW_ONLY
    demand: float | None = None
    service: float | None = None
    window: Window | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f"order of {self.id!r}")
        fields.text("id")
        fields.number("demand", optional=True)
        fields.number("service", optional=True)
        fields.window()

    def applied_to(self, customer: Customer) -> Customer:
        return replace(
            customer,
            demand=customer.demand if self.demand is None else self.demand,
            service=customer.service if self.service is None else self.service,
            window=self.window or customer.window,
        )


@dataclass(frozen=True)
class Scenario:
    """The customers that order on one day. `weight` multiplies that day's running costs."""

    id: str
    customers: tuple[Order, ...]
    _: KW_ONLY
    weight: float = 1.0

    def __post_init__(self) -> None:
        fields = Fields(self, f"scenario {self.id!r}")
        fields.text("id")
        fields.sequence("customers", Order)
        fields.number("weight")
        require_unique((o.id for o in self.customers), f"the customers of scenario {self.id!r}")
