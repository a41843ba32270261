"""Whether one vehicle serves both ends of each shipment, the pickup first."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from evrp_exact.problem import Instance, Route, Violation
from evrp_exact.validation.driving import Fault


def shipment_violations(instance: Instance, routes: Mapping[int, Route]) -> Iterator[Violation]:
    """An end that is missing, served twice or without an order is a violation of its own."""
    if not instance.shipments:
        return
    visits: dict[tuple[str | None, str], list[tuple[int, int]]] = defaultdict(list)
    for number, route in routes.items():
        for position, stop in enumerate(route.stops):
            visits[route.scenario, stop].append((number, position))
    for day in instance.days:
        orders = {customer.id for customer in day.customers}
        for pickup, delivery in (s.ends for s in instance.shipments if s.pickup in orders):
            loadings, unloadings = visits[day.scenario, pickup], visits[day.scenario, delivery]
            if len(loadings) != 1 or len(unloadings) != 1:
                continue
            (loader, loaded), (unloader, unloaded) = *loadings, *unloadings
            if loader != unloader:
                text = (
                    f"delivers to {delivery} the shipment that route {loader} picks up at {pickup}"
                )
                yield Fault("pairing", text, delivery).on_route(unloader, day.scenario)
            elif unloaded < loaded:
                text = f"delivers to {delivery} before it picks up the shipment at {pickup}"
                yield Fault("precedence", text, delivery).on_route(unloader, day.scenario)
