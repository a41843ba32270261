"""Each route of a plan with its vehicle type, its schedule and its own violations."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from evrp_exact.problem import Customer, Instance, Route, Station, VehicleType, Violation
from evrp_exact.problem._checks import suggestion
from evrp_exact.problem.route_rule import route_rule_of
from evrp_exact.validation.assignment.options import Options, assign
from evrp_exact.validation.charging.stops import Stop, build_stops, chargers_at_customers, depot_of
from evrp_exact.validation.driving import Drive, Fault, drive

# Finding the nearest id is slow, and a plan for another instance has nothing but unknown ones.
MAX_SUGGESTIONS = 20


class CheckedRoute(NamedTuple):
    """`number` is the route's place in the plan. `day` and `kind` index the instance's lists."""

    number: int
    day: int
    kind: int
    route: Route
    violations: tuple[Violation, ...]
    cost: float  # before its scenario's weight
    demand: float
    stops: Sequence[Stop]


def check_routes(
    instance: Instance, routes: Mapping[int, Route], opened: Collection[str]
) -> tuple[list[CheckedRoute], bool]:
    """Checks the routes, which come by their numbers, and gives them types and vehicles.

    `opened` are the candidates that are open, both stations and depots. Also returns whether the
    types and vehicles are proved best.
    """
    day_index = {day.scenario: index for index, day in enumerate(instance.days)}
    orders = [{customer.id: customer for customer in day.customers} for day in instance.days]
    depots = {route.stops[0] for route in routes.values()}
    chargers = {d: chargers_at_customers(instance, depot_of(instance, d), opened) for d in depots}
    hints = _hints(instance, routes)
    trials, options = [], []
    for route in routes.values():
        day, at_customers = day_index[route.scenario], chargers[route.stops[0]]
        drives, gaps = {}, {}
        for kind in eligible_types(instance, route):
            vehicle = instance.vehicle_types[kind]
            own_stops = build_stops(instance, vehicle, route.stops, orders[day], at_customers)
            driven = drive(instance, own_stops, vehicle)
            drives[kind] = _with_surcharge(instance, driven, vehicle, route.scenario)
            gaps[kind] = tuple(_missing_arcs(instance, own_stops, vehicle))
        trials.append((drives, gaps))
        options.append(_options(route, day, drives, gaps))
    kinds, vehicles, is_proved = assign(instance, options)
    checked = []
    for (number, route), (drives, gaps), kind, driver in zip(
        routes.items(), trials, kinds, vehicles, strict=True
    ):
        stops = drives[kind].stops
        faults = (
            *_unknown_type(instance, route),
            *_wrong_ends(instance, route, opened),
            *_wrong_stops(instance, stops, opened, hints),
            *gaps[kind],
            *drives[kind].faults,
        )
        distance = math.fsum(stop.distance for stop in stops)
        complete = Route(
            route.stops,
            vehicle_type=instance.vehicle_types[kind].id,
            scenario=route.scenario,
            distance=distance if all(stop.has_leg for stop in stops) else None,
            schedule=drives[kind].schedule,
            vehicle=driver,
        )
        violations = tuple(fault.on_route(number, route.scenario) for fault in faults)
        day, cost = day_index[route.scenario], drives[kind].cost
        demand = math.fsum(stop.demand for stop in stops)
        checked.append(CheckedRoute(number, day, kind, complete, violations, cost, demand, stops))
    return checked, is_proved


def eligible_types(instance: Instance, route: Route) -> Sequence[int]:
    return _named_type(instance, route) or range(len(instance.vehicle_types))


def _named_type(instance: Instance, route: Route) -> list[int]:
    return [at for at, kind in enumerate(instance.vehicle_types) if kind.id == route.vehicle_type]


def _starts(driven: Drive) -> dict[str, float]:
    """Of service, for the customers with an order on the route's day, in driving order."""
    visits = zip(driven.stops, driven.schedule, strict=True)
    return {stop.id: visit.start for stop, visit in visits if stop.is_customer}


def _with_surcharge(
    instance: Instance, driven: Drive, vehicle: VehicleType, scenario: str | None
) -> Drive:
    """A forbidden route has a fault instead, so that the plan still has a cost."""
    if not ((rule := route_rule_of(instance)) and (customers := tuple(_starts(driven)))):
        return driven
    if (surcharge := rule(customers, vehicle.id, scenario)) < math.inf:
        return driven._replace(cost=driven.cost + surcharge)
    text = "is forbidden by the route_rule"
    if len(instance.vehicle_types) > 1:
        text += f" for vehicle type {vehicle.id}"
    return driven._replace(faults=(*driven.faults, Fault("route_rule", text)))


def _options(
    route: Route, day: int, drives: Mapping[int, Drive], gaps: Mapping[int, tuple[Fault, ...]]
) -> Options:
    # Arcs that every type lacks say nothing about which one fits.
    gaps_differ = len(set(gaps.values())) > 1
    faults = {kind: trial.faults + gaps[kind] * gaps_differ for kind, trial in drives.items()}
    return Options(
        route,
        day,
        {kind: trial.cost for kind, trial in drives.items()},
        {kind: [fault.amount or math.inf for fault in own] for kind, own in faults.items()},
        {kind: _starts(trial) for kind, trial in drives.items()},
    )


def _hints(instance: Instance, routes: Mapping[int, Route]) -> dict[str, str]:
    unknown = {stop for route in routes.values() for stop in route.stops} - instance.places.keys()
    if len(unknown) > MAX_SUGGESTIONS:
        return {}
    return {name: suggestion(name, instance.places) for name in unknown}


def _unknown_type(instance: Instance, route: Route) -> Iterator[Fault]:
    if route.vehicle_type is not None and not _named_type(instance, route):
        hint = suggestion(route.vehicle_type, (kind.id for kind in instance.vehicle_types))
        text = f"uses vehicle type {route.vehicle_type!r}, which the instance lacks{hint}"
        yield Fault("fleet", text)


def _wrong_ends(instance: Instance, route: Route, opened: Collection[str]) -> Iterator[Fault]:
    home, end = route.stops[0], route.stops[-1]
    if depot_of(instance, home).is_candidate and home not in opened:
        yield Fault("closed_depot", f"starts at depot {home}, which is not open", home)
    if end != home:
        yield Fault("depot_return", f"ends at depot {end}, but must return to {home}", end)


def _wrong_stops(
    instance: Instance, stops: Sequence[Stop], opened: Collection[str], hints: Mapping[str, str]
) -> Iterator[Fault]:
    for name in dict.fromkeys(stop.id for stop in stops[1:-1] if not stop.is_customer):
        place = instance.places.get(name)
        if place is None:
            text = f"visits {name!r}, which the instance lacks{hints.get(name, '')}"
            yield Fault("unknown_stop", text, name)
        elif isinstance(place, Customer):
            yield Fault("no_order", f"visits {name}, which has no order in that scenario", name)
        elif not isinstance(place, Station):
            text = (
                f"passes through the depot {name}; a new trip is a route of its own, "
                "and only a station there can charge"
            )
            yield Fault("depot", text, name)
        elif place.is_candidate and name not in opened:
            yield Fault("closed_station", f"visits station {name}, which is not open", name)


def _missing_arcs(
    instance: Instance, stops: Sequence[Stop], vehicle: VehicleType
) -> Iterator[Fault]:
    # A type's matrix need not have a depot that it may not use, which is a fault of its own.
    barred = {stop.id for stop in (stops[0], stops[-1]) if not vehicle.may_use(stop.id)}
    matrix = f"the matrix of vehicle type {vehicle.id}" if vehicle.travel else "the matrix"
    for origin, target in pairwise(stops):
        ends = origin.id, target.id
        if not target.has_leg and all(e in instance.places and e not in barred for e in ends):
            text = f"drives from {origin.id} to {target.id}, but {matrix} has no such arc"
            yield Fault("no_arc", text, target.id)
