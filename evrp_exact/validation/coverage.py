"""Whether each customer is served exactly once, on a route or by the carrier."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from evrp_exact.problem import Customer, Instance, Outsourced, Route, Violation
from evrp_exact.problem.wording import in_scenario, listing


def left_to_carrier(instance: Instance, routes: Mapping[int, Route]) -> tuple[Outsourced, ...]:
    """The customers that no route serves and that the carrier would."""
    served = {(route.scenario, stop) for route in routes.values() for stop in route.stops}
    return tuple(
        Outsourced(customer.id, day.scenario)
        for day in instance.days
        for customer in day.customers
        if customer.carrier_cost is not None and (day.scenario, customer.id) not in served
    )


def coverage_violations(
    instance: Instance, routes: Mapping[int, Route], outsourced: tuple[Outsourced, ...]
) -> Iterator[Violation]:
    # The numbers of the routes that serve each customer, with None for the carrier.
    servers: dict[tuple[str | None, str], list[int | None]] = defaultdict(list)
    for number, route in routes.items():
        for stop in route.stops:
            servers[route.scenario, stop].append(number)
    for entry in outsourced:
        servers[entry.scenario, entry.customer].append(None)
    for day in instance.days:
        for customer in day.customers:
            found = servers.get((day.scenario, customer.id), [])
            if len(found) != 1:
                yield _not_once(instance, customer.id, day.scenario, found)
    if outsourced:
        yield from _refused_by_carrier(instance, outsourced)


def _not_once(
    instance: Instance, customer: str, scenario: str | None, servers: list[int | None]
) -> Violation:
    where = in_scenario(scenario)
    if not servers:
        message = f"customer {customer} is not served{where}"
        if shipment := instance.shipment_of.get(customer):
            message += (
                f"; it is the pickup of the shipment to {shipment.delivery}"
                if customer == shipment.pickup
                else f"; it is the delivery of the shipment from {shipment.pickup}"
            )
        return Violation(kind="missing", message=message, stop=customer, scenario=scenario)
    who = listing("the carrier" if s is None else f"route {s}" for s in dict.fromkeys(servers))
    return Violation(
        kind="duplicate",
        message=f"customer {customer} is served {len(servers)} times{where}, by {who}",
        route=max((server for server in servers if server is not None), default=None),
        stop=customer,
        amount=len(servers) - 1,
        scenario=scenario,
    )


def _refused_by_carrier(
    instance: Instance, outsourced: tuple[Outsourced, ...]
) -> Iterator[Violation]:
    orders = {(day.scenario, customer.id) for day in instance.days for customer in day.customers}
    for entry in dict.fromkeys(outsourced):
        place = instance.places.get(entry.customer)
        if not isinstance(place, Customer):
            kind, cause = "unknown_stop", "is not a customer"
        elif (entry.scenario, place.id) not in orders:
            kind, cause = "no_order", "has no order there"
        elif place.carrier_cost is None:
            kind, cause = "carrier", "has no carrier cost"
        else:
            continue
        message = (
            f"{entry.customer} is left to the carrier{in_scenario(entry.scenario)}, but {cause}"
        )
        yield Violation(kind=kind, message=message, stop=entry.customer, scenario=entry.scenario)
