"""What goes wrong when a vehicle of a given type drives a route."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, takewhile
from typing import NamedTuple

from evrp_exact.problem import TOLERANCE, Instance, Station, VehicleType, Violation
from evrp_exact.validation.schedule import Journey, Schedule
from evrp_exact.validation.stops import Stop
from evrp_exact.validation.wording import listing, number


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
    schedule: Schedule
    faults: tuple[Fault, ...]


def drive(instance: Instance, stops: Sequence[Stop], vehicle: VehicleType) -> Drive:
    journey = Journey(stops, vehicle.battery, instance.recharge)
    schedule = journey.schedule()
    faults = [*_overload(journey, schedule, vehicle), *_needless_stations(instance, stops, vehicle)]
    if exceeded := journey.exceeded(schedule, TOLERANCE):
        faults += _shortfalls(journey, schedule, {at for at, of in exceeded if of == "battery"})
        faults += _delays(journey, schedule, {at for at, of in exceeded if of == "window"})
    return Drive(schedule, tuple(faults))


def _overload(journey: Journey, schedule: Schedule, vehicle: VehicleType) -> Iterator[Fault]:
    load, capacity = schedule[0].load, vehicle.capacity
    if capacity is None or load <= capacity + TOLERANCE + journey.noise(load):
        return
    delivered = accumulate(stop.demand for stop in journey.stops)
    stop = next(s for s, total in zip(journey.stops, delivered, strict=True) if total > capacity)
    text = (
        f"carries {number(load)}, which is {number(load - capacity)} above the capacity of "
        f"{number(capacity)}; the goods run out at {stop.id}"
    )
    yield Fault("capacity", text, stop.id, load - capacity)


def _needless_stations(
    instance: Instance, stops: Sequence[Stop], vehicle: VehicleType
) -> Iterator[Fault]:
    if vehicle.battery is None:
        for name in dict.fromkeys(stop.id for stop in stops if stop.rate is not None):
            if isinstance(instance.places.get(name), Station):
                text = f"visits station {name}, but vehicle type {vehicle.id} has no battery"
                yield Fault("no_battery", text, name)


def _shortfalls(journey: Journey, schedule: Schedule, flat: set[int]) -> Iterator[Fault]:
    """One fault for each stretch between two chances to charge."""
    stops = journey.stops

    def is_still_flat(position: int) -> bool:
        return position - 1 in flat and position in flat and stops[position - 1].rate is None

    for first in sorted(flat):
        if is_still_flat(first):
            continue
        last = max(takewhile(is_still_flat, range(first + 1, len(stops))), default=first)
        charge, lowest = schedule[first].charge or 0.0, schedule[last].charge or 0.0
        text = f"reaches {stops[first].id} with a charge of {number(charge)}"
        if lowest < charge:
            text += f", and is {number(-lowest)} short by {stops[last].id}"
        yield Fault("battery", text, stops[first].id, -charge)


def _delays(journey: Journey, schedule: Schedule, late: set[int]) -> Iterator[Fault]:
    """One fault for each stop that would be late even if those before it were on time."""
    knock_on: dict[int, list[str]] = {}
    carried = 0.0
    for position, (stop, visit) in enumerate(zip(journey.stops, schedule, strict=True)):
        carried = max(0.0, carried - (visit.start - visit.arrival))
        if position not in late:
            continue
        if not knock_on or visit.start - stop.closes > carried + TOLERANCE:
            carried = visit.start - stop.closes
            knock_on[position] = []
        else:
            knock_on[max(knock_on)].append(stop.id)
    for position, others in knock_on.items():
        yield _delay(journey.stops[position], schedule[position].start, others)


def _delay(stop: Stop, time: float, others: list[str]) -> Fault:
    event, limit = ("reaches", "its window") if stop.is_customer else ("is back at", "the depot")
    text = (
        f"{event} {stop.id} at time {number(time)}, which is {number(time - stop.closes)} after "
        f"{limit} closes at {number(stop.closes)}"
    )
    if others:
        text += f"; the delay also makes it late at {listing(others)}"
    return Fault("time_window", text, stop.id, time - stop.closes)
