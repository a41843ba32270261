"""What it costs, and what goes wrong, when a vehicle of a given type drives a route."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from typing import NamedTuple

from evrp_exact.problem import Instance, Station, VehicleType, Violation
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.wording import listing, number
from evrp_exact.validation.charging.best import earliest_return, min_energy_cost
from evrp_exact.validation.charging.schedule import Schedule, VehicleRoute
from evrp_exact.validation.charging.stops import Stop


class Fault(NamedTuple):
    """A violation whose `text` goes on from the name of its route."""

    kind: str
    text: str
    stop: str | None = None
    amount: float | None = None

    def on_route(self, route: int, scenario: str | None) -> Violation:
        label = f"route {route}" if scenario is None else f"route {route} (scenario {scenario})"
        return Violation(
            kind=self.kind,
            message=f"{label} {self.text}",
            route=route,
            stop=self.stop,
            amount=self.amount,
            scenario=scenario,
        )


class Drive(NamedTuple):
    """A route driven by one type. `cost` is its part of the objective, before its day's weight."""

    stops: Sequence[Stop]
    schedule: Schedule
    faults: tuple[Fault, ...]
    cost: float


def drive(instance: Instance, stops: Sequence[Stop], vehicle: VehicleType) -> Drive:
    route = VehicleRoute(stops, vehicle.battery, instance.recharge, tolerance_of(instance))
    schedule, cost = route.schedule, math.fsum(stop.distance for stop in stops)
    faults = faults_of(instance, route, vehicle)
    if instance.objective == "vehicles-time":
        schedule, cost = earliest_return(route)
    elif instance.has_costs:
        schedule, energy = min_energy_cost(route, instance.depot.energy_price)
        cost = vehicle.distance_cost * cost + energy
    return Drive(stops, schedule, faults, cost)


def faults_of(instance: Instance, route: VehicleRoute, vehicle: VehicleType) -> tuple[Fault, ...]:
    schedule = route.schedule
    faults = [*_overloads(route, vehicle), *_needless_stations(instance, route.stops, vehicle)]
    if exceeded := route.exceeded(schedule):
        faults += _shortfalls(route, schedule, {at for at, of in exceeded if of == "battery"})
        faults += _delays(route, schedule, {at for at, of in exceeded if of == "window"})
    return tuple(faults)


def _overloads(route: VehicleRoute, vehicle: VehicleType) -> Iterator[Fault]:
    """One fault for each stretch between two reloads."""
    stops, capacity = route.stops, vehicle.capacity
    if capacity is None:
        return
    for first in (0, *(at for at, stop in enumerate(stops) if stop.reloads)):
        load = route.schedule[first].load
        if load <= capacity + route.tolerance.on_amount(capacity):
            continue
        delivered = accumulate(stop.demand for stop in stops[first:])
        last = next(stops[at].id for at, total in enumerate(delivered, first) if total > capacity)
        origin = f" from {stops[first].id}" if first else ""
        text = (
            f"carries {number(load)}{origin}, which is {number(load - capacity)} above the "
            f"capacity of {number(capacity)}; the goods run out at {last}"
        )
        yield Fault("capacity", text, last, load - capacity)


def _needless_stations(
    instance: Instance, stops: Sequence[Stop], vehicle: VehicleType
) -> Iterator[Fault]:
    if vehicle.battery is None:
        for name in dict.fromkeys(stop.id for stop in stops if stop.chargers and not stop.reloads):
            if isinstance(instance.places.get(name), Station):
                text = f"visits station {name}, but vehicle type {vehicle.id} has no battery"
                yield Fault("no_battery", text, name)


def _shortfalls(route: VehicleRoute, schedule: Schedule, flat: set[int]) -> Iterator[Fault]:
    """One fault for each stretch between two chances to charge."""
    stops, reserve = route.stops, route.reserve

    def is_still_flat(position: int) -> bool:
        return position - 1 in flat and position in flat and not stops[position - 1].chargers

    for first in sorted(flat):
        if is_still_flat(first):
            continue
        last = max(takewhile(is_still_flat, range(first + 1, len(stops))), default=first)
        charge, lowest = schedule[first].charge or 0.0, schedule[last].charge or 0.0
        text = f"reaches {stops[first].id} with a charge of {number(charge)}"
        if reserve:
            text += f", which is {number(reserve - charge)} below the reserve of {number(reserve)}"
        if lowest < charge:
            text += f", and is {number(reserve - lowest)} short by {stops[last].id}"
        yield Fault("battery", text, stops[first].id, reserve - charge)


def _delays(route: VehicleRoute, schedule: Schedule, late: set[int]) -> Iterator[Fault]:
    """One fault for each stop that would be late even if those before it were on time."""
    knock_on: dict[int, list[str]] = {}
    carried = 0.0
    for position, (stop, visit) in enumerate(zip(route.stops, schedule, strict=True)):
        carried = max(0.0, carried - (visit.start - visit.arrival))
        if position not in late:
            continue
        tolerance = route.tolerance.on_time(stop.closes)
        if not knock_on or visit.start - stop.closes > carried + tolerance:
            carried = visit.start - stop.closes
            knock_on[position] = []
        else:
            knock_on[max(knock_on)].append(stop.id)
    for position, others in knock_on.items():
        yield _delay(route.stops[position], schedule[position].start, others)


def _delay(stop: Stop, time: float, others: list[str]) -> Fault:
    event, limit = ("reaches", "its window") if stop.is_customer else ("is back at", "the depot")
    text = (
        f"{event} {stop.id} at time {number(time)}, which is {number(time - stop.closes)} after "
        f"{limit} closes at {number(stop.closes)}"
    )
    if others:
        text += f"; the delay also makes it late at {listing(others)}"
    return Fault("time_window", text, stop.id, time - stop.closes)
