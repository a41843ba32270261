"""The least that a route can serve: one customer, or both ends of a shipment."""

from collections.abc import Iterator
from typing import NamedTuple

from evrp_exact.problem import Customer, Day, Instance, Shipment
from evrp_exact.problem.wording import number


class Job(NamedTuple):
    customers: tuple[Customer, ...]  # in the order of service
    scenario: str | None
    shipment: Shipment | None = None

    @property
    def ids(self) -> list[str]:
        return [customer.id for customer in self.customers]

    @property
    def name(self) -> str:
        return f"{'the shipment from' if self.shipment else 'customer'} {' to '.join(self.ids)}"

    @property
    def demand(self) -> float:
        return sum(customer.demand for customer in self.customers)

    @property
    def last_load(self) -> float:
        """The least on the leg to its last customer, wherever the vehicle reloads."""
        return self.customers[-1].demand + (self.shipment.amount if self.shipment else 0.0)

    @property
    def last_load_in_words(self) -> str:
        demand = self.customers[-1].demand
        if self.shipment is None:
            return f"its demand of {number(demand)}"
        beside = f" plus the delivery's demand of {number(demand)}" if demand else ""
        return f"its amount of {number(self.shipment.amount)}{beside}"


def jobs_of(instance: Instance, day: Day) -> Iterator[Job]:
    """Those that no carrier takes."""
    orders = {customer.id: customer for customer in day.customers}
    for customer in day.customers:
        shipment = instance.shipment_of.get(customer.id)
        if shipment is None and customer.carrier_cost is None:
            yield Job((customer,), day.scenario)
        elif shipment is not None and shipment.pickup == customer.id:
            yield Job((customer, orders[shipment.delivery]), day.scenario, shipment)
