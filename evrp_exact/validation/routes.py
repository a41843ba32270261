"""Each route of a plan with its vehicle type, its schedule and its own violations."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from evrp_exact.problem import Customer, Instance, Route, Station, Violation
from evrp_exact.problem._checks import suggestion
from evrp_exact.validation.assignment.vehicle_types import Need, assign_types
from evrp_exact.validation.charging.stops import Stop, build_stops, chargers_at_customers
from evrp_exact.validation.driving import Drive, Fault, drive

# Finding the nearest id is slow, and a plan for another instance has nothing but unknown ones.
MAX_SUGGESTIONS = 20


class CheckedRoute(NamedTuple):
    """`number` is the route's place in the plan. `day` and `vehicle` index the instance's lists."""

    number: int
    day: int
    vehicle: int
    route: Route
    violations: tuple[Violation, ...]
    cost: float  # before its scenario's weight


def check_routes(
    instance: Instance, routes: Mapping[int, Route], opened: Collection[str]
) -> list[CheckedRoute]:
    """Checks the routes, which come by their numbers, and gives a type to those that name none."""
    day_index = {day.scenario: index for index, day in enumerate(instance.days)}
    orders = [{customer.id: customer for customer in day.customers} for day in instance.days]
    chargers = chargers_at_customers(instance, opened)
    hints = _hints(instance, routes)
    needs, trials = [], []
    for route in routes.values():
        day = day_index[route.scenario]
        drives = {}
        for kind in eligible_types(instance, route):
            vehicle = instance.vehicle_types[kind]
            own_stops = build_stops(instance, vehicle, route.stops, orders[day], chargers)
            drives[kind] = drive(instance, own_stops, vehicle)
        costs = {kind: trial.cost for kind, trial in drives.items()}
        needs.append(Need(day, costs, _misfits(drives)))
        trials.append(drives)
    checked = []
    for (number, route), need, drives, kind in zip(
        routes.items(), needs, trials, assign_types(instance, needs), strict=True
    ):
        stops = drives[kind].stops
        faults = (
            *_unknown_type(instance, route),
            *_wrong_stops(instance, stops, opened, hints),
            *_missing_arcs(instance, stops),
            *drives[kind].faults,
        )
        distance = math.fsum(stop.distance for stop in stops)
        complete = Route(
            route.stops,
            vehicle_type=instance.vehicle_types[kind].id,
            scenario=route.scenario,
            distance=distance if all(stop.has_leg for stop in stops) else None,
            schedule=drives[kind].schedule,
        )
        violations = tuple(fault.on_route(number, route.scenario) for fault in faults)
        checked.append(CheckedRoute(number, need.day, kind, complete, violations, need.cost[kind]))
    return checked


def eligible_types(instance: Instance, route: Route) -> Sequence[int]:
    return _named_type(instance, route) or range(len(instance.vehicle_types))


def _named_type(instance: Instance, route: Route) -> list[int]:
    return [at for at, kind in enumerate(instance.vehicle_types) if kind.id == route.vehicle_type]


def _misfits(drives: Mapping[int, Drive]) -> dict[int, int]:
    """The feasible types or, if there are none, all types, ranked by how close they come."""
    if feasible := {kind: 0 for kind, trial in drives.items() if not trial.faults}:
        return feasible
    badness = {
        kind: (len(trial.faults), sum(fault.amount or math.inf for fault in trial.faults))
        for kind, trial in drives.items()
    }
    ranking = sorted(set(badness.values()))
    return {kind: ranking.index(value) for kind, value in badness.items()}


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


def _missing_arcs(instance: Instance, stops: Sequence[Stop]) -> Iterator[Fault]:
    for origin, target in pairwise(stops):
        if not target.has_leg and origin.id in instance.places and target.id in instance.places:
            text = f"drives from {origin.id} to {target.id}, but the matrix has no such arc"
            yield Fault("no_arc", text, target.id)
