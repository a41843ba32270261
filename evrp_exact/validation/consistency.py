"""Whether each vehicle stays the same over the days, and each customer keeps vehicle and time."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.problem import Instance, Violation
from evrp_exact.problem.wording import counted, in_scenario, listing, named, number
from evrp_exact.validation.assignment.options import excess_spread
from evrp_exact.validation.routes import CheckedRoute


class _Service(NamedTuple):
    start: float
    on: CheckedRoute


def consistency_violations(
    instance: Instance, routes: Sequence[CheckedRoute]
) -> Iterator[Violation]:
    if not instance.consistency:
        return
    for vehicle, own in _by(routes, lambda route: route.route.vehicle).items():
        yield from _changes(vehicle, own)
    services: dict[str, dict[int, list[_Service]]] = defaultdict(dict)
    for route in routes:
        for stop, visit in zip(route.stops, route.route.schedule, strict=True):
            if stop.is_customer:
                services[stop.id].setdefault(route.day, []).append(_Service(visit.start, route))
    for customer, days in services.items():
        # A day with two services is a violation of its own.
        if once := [own[0] for own in days.values() if len(own) == 1]:
            yield from _other_vehicles(customer, [service.on for service in once])
            yield from _spread(instance, customer, once)


def _by(
    routes: Iterable[CheckedRoute], key: Callable[[CheckedRoute], object]
) -> dict[object, list[CheckedRoute]]:
    found = defaultdict(list)
    for route in routes:
        found[key(route)].append(route)
    return found


def _numbers(routes: Iterable[CheckedRoute]) -> str:
    return named("route", (route.number for route in routes))


def _each(noun: str, routes: Mapping[object, list[CheckedRoute]]) -> str:
    return listing(f"{noun} {value} on {_numbers(own)}" for value, own in routes.items())


def _odd_one(routes: Mapping[object, list[CheckedRoute]]) -> CheckedRoute:
    return min(reversed(list(routes.values())), key=len)[0]


def _on(route: CheckedRoute, kind: str, message: str, stop: str | None, amount: float) -> Violation:
    scenario = route.route.scenario
    return Violation(
        kind=kind, message=message, route=route.number, stop=stop, amount=amount, scenario=scenario
    )


def _changes(vehicle: object, routes: Sequence[CheckedRoute]) -> Iterator[Violation]:
    for own in _by(routes, lambda route: route.day).values():
        if len(own) > 1:
            message = (
                f"vehicle {vehicle} drives {_numbers(own)}{in_scenario(own[0].route.scenario)}, "
                "but may drive only one a day"
            )
            yield _on(own[-1], "second_route", message, None, len(own) - 1)
    kinds = _by(routes, lambda route: route.route.vehicle_type)
    depots = _by(routes, lambda route: route.route.stops[0])
    for noun, values in (("type", kinds), ("depot", depots)):
        if len(values) > 1:
            message = f"vehicle {vehicle} must keep its {noun}, but has {_each(noun, values)}"
            yield _on(_odd_one(values), f"changed_{noun}", message, None, len(values) - 1)


def _other_vehicles(customer: str, routes: Sequence[CheckedRoute]) -> Iterator[Violation]:
    if len(vehicles := _by(routes, lambda route: route.route.vehicle)) > 1:
        message = (
            f"customer {customer} must keep its vehicle, but is served by "
            f"{counted(len(vehicles), 'vehicle')}: {_each('vehicle', vehicles)}"
        )
        yield _on(_odd_one(vehicles), "changed_vehicle", message, customer, len(vehicles) - 1)


def _spread(instance: Instance, customer: str, services: Sequence[_Service]) -> Iterator[Violation]:
    if (limit := instance.arrival_spread) is None:
        return
    first, last = (pick(services, key=lambda service: service.start) for pick in (min, max))
    spread = last.start - first.start
    if excess := excess_spread(instance, spread):
        times = " and ".join(
            f"at time {number(start)}{in_scenario(on.route.scenario)} (route {on.number})"
            for start, on in (first, last)
        )
        message = (
            f"customer {customer} is served {times}; the spread of {number(spread)} is "
            f"{number(excess)} above the arrival_spread of {number(limit)}"
        )
        yield _on(last.on, "arrival_spread", message, customer, excess)
