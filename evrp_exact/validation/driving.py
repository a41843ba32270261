"""What it costs, and what goes wrong, when a vehicle of a given type drives a route."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, takewhile
from typing import NamedTuple

from evrp_exact.problem import Depot, Instance, Station, UnsupportedError, VehicleType, Violation
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.wording import listing, named, number
from evrp_exact.validation.charging.best import Outcome, earliest_return, min_energy_cost
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.curved import best_on_curves, without_idling
from evrp_exact.validation.charging.departure import best_departure
from evrp_exact.validation.charging.schedule import Schedule, VehicleRoute, duration_of
from evrp_exact.validation.charging.stops import Stop, depot_of, hours_of
from evrp_exact.validation.roads import best_roads, extra_cost, least_distance
from evrp_exact.validation.speeds import best_speeds, chooses_speeds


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
    depot, tolerance = depot_of(instance, stops[0].id), tolerance_of(instance)
    longest = math.inf if vehicle.max_duration is None else vehicle.max_duration
    route = VehicleRoute(stops, vehicle.battery, instance.recharge, tolerance, longest)
    counts_driving = instance.objective == "vehicles-driving-time"
    criteria = Criteria(
        depot_price=depot.energy_price * instance.has_costs,
        time_cost=vehicle.time_cost * instance.has_costs,
        return_cost=float(instance.objective == "vehicles-time"),
        driving_cost=vehicle.driving_cost * instance.has_costs + counts_driving,
        may_leave_later=vehicle.departure == "any",
    )
    best = None
    if chooses_speeds(instance, vehicle):
        route, best = best_speeds(route, vehicle, criteria) or (route, None)
    elif instance.travel_of(vehicle).alternatives:
        route = replace(route, stops=best_roads(instance, route, vehicle, criteria))
    if not (best := best or _best_schedule(instance, route, criteria)):
        raise UnsupportedError(
            f"the validator cannot treat a max_duration from a free departure together with a "
            f"battery and taper, negative energy or periods, as vehicle type {vehicle.id} has "
            f"them; its departure may be set to 'opening'"
        )
    stops, (schedule, value) = route.stops, best
    cost = math.fsum(stop.distance for stop in stops)
    if criteria.return_cost:
        cost = value + (stops[0].opens - hours_of(depot)[0])
    elif counts_driving:
        cost = value + math.fsum(stop.time for stop in stops if not stop.traffic)
    elif instance.has_costs:
        cost = vehicle.distance_cost * cost + value
        cost += math.fsum(map(partial(extra_cost, vehicle), stops[1:], route.loads))
        if vehicle.unpaid_service:
            service = math.fsum(stop.service for stop in stops if stop.is_customer)
            cost = max(0.0, cost - vehicle.time_cost * service)
    return Drive(stops, schedule, _faults(instance, route, vehicle, duration_of(schedule)), cost)


def _best_schedule(instance: Instance, route: VehicleRoute, criteria: Criteria) -> Outcome | None:
    if instance.arrival_spread is not None:
        return without_idling(route, criteria)
    if route.is_curved:
        return best_on_curves(route, criteria)
    if criteria.time_cost:
        return best_departure(route, criteria)
    if criteria.return_cost:
        best = earliest_return(route)
    elif instance.has_costs:
        best = min_energy_cost(route, criteria.depot_price)
    else:
        best = Outcome(route.schedule, 0.0)
    is_short = duration_of(best.schedule) <= route.max_duration
    return best if is_short else best_departure(route, criteria)


def _faults(
    instance: Instance, route: VehicleRoute, vehicle: VehicleType, duration: float
) -> tuple[Fault, ...]:
    schedule, depot = route.schedule, depot_of(instance, route.stops[0].id)
    faults = [*_overloads(route, vehicle), *_needless_stations(instance, route.stops, vehicle)]
    if not vehicle.may_use(depot.id):
        allowed = named("depot", vehicle.depots or ())
        text = f"starts at {depot.id}, but vehicle type {vehicle.id} may only use {allowed}"
        faults.append(Fault("vehicle_depot", text, depot.id))
    if exceeded := route.exceeded(schedule):
        late = {at for at, of in exceeded if of == "window"}
        faults += _shortfalls(route, schedule, {at for at, of in exceeded if of == "battery"})
        faults += _delays(route, vehicle, depot, late)
    if is_long := route.is_too_long(duration):
        faults.append(_excess("max_duration", "lasts", duration, route.max_duration, vehicle))
    if (limit := vehicle.max_distance) is not None:
        distance = math.fsum(stop.distance for stop in route.stops)
        # A route that is late is shown on the fastest roads, whose length is no fault of its own.
        needed = least_distance(route.stops) if exceeded or is_long else distance
        if needed > limit + route.tolerance.on_amount(limit):
            fault = _excess("max_distance", "drives", needed, limit, vehicle)
            if needed > least_distance(route.stops):
                fault = fault._replace(text=f"{fault.text}; shorter roads would take too long")
            faults.append(fault)
    return tuple(faults)


def _excess(kind: str, verb: str, value: float, limit: float, vehicle: VehicleType) -> Fault:
    text = (
        f"{verb} {number(value)}, which is {number(value - limit)} above the {kind} of "
        f"{number(limit)} of vehicle type {vehicle.id}"
    )
    return Fault(kind, text, amount=value - limit)


def _overloads(route: VehicleRoute, vehicle: VehicleType) -> Iterator[Fault]:
    """One fault for each run of overloaded legs without a reload, at the heaviest of them."""
    stops, loads, capacity = route.stops, route.loads, vehicle.capacity
    if capacity is None or max(loads) <= (limit := capacity + route.tolerance.on_amount(capacity)):
        return
    runs: list[list[int]] = []
    for at in (at for at, load in enumerate(loads) if load > limit):
        if not runs or runs[-1][-1] < at - 1 or stops[at].reloads:
            runs.append([])
        runs[-1].append(at)
    for run in runs:
        peak = max(run, key=loads.__getitem__)
        load, name = loads[peak], stops[peak].id
        excess = f"which is {number(load - capacity)} above the capacity of {number(capacity)}"
        if stops[peak].shipped:
            text = f" on the leg from {name} to {stops[peak + 1].id}, {excess}"
        else:
            origin = f" from {name}" if peak else ""
            delivered = enumerate(accumulate(stop.demand for stop in stops[peak:]), peak)
            name = next(stops[at].id for at, total in delivered if total > capacity)
            text = f"{origin}, {excess}; the goods run out at {name}"
        yield Fault("capacity", f"carries {number(load)}{text}", name, load - capacity)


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
        stretch = first, *takewhile(is_still_flat, range(first + 1, len(stops)))
        last = min(reversed(stretch), key=lambda at: schedule[at].charge or 0.0)
        charge, lowest = schedule[first].charge or 0.0, schedule[last].charge or 0.0
        text = f"reaches {stops[first].id} with a charge of {number(charge)}"
        if reserve:
            text += f", which is {number(reserve - charge)} below the reserve of {number(reserve)}"
        if lowest < charge:
            text += f", and is {number(reserve - lowest)} short by {stops[last].id}"
        yield Fault("battery", text, stops[first].id, reserve - charge)


def _delays(
    route: VehicleRoute, vehicle: VehicleType, depot: Depot, late: set[int]
) -> Iterator[Fault]:
    """One fault for each stop that would be late even if those before it were on time."""
    knock_on: dict[int, list[str]] = {}
    schedule, carried = route.schedule, 0.0
    for position, (stop, visit) in enumerate(zip(route.stops, schedule, strict=True)):
        if carried and stop.traffic:
            carried = visit.arrival - stop.arrival(schedule[position - 1].departure - carried)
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
        fault = _delay(route.stops[position], schedule[position].start, vehicle)
        text = fault.text
        if (opens := route.stops[0].opens) > hours_of(depot)[0]:
            text += f"; its shift starts at {number(opens)}"
        if others:
            text += f"; the delay also makes it late at {listing(others)}"
        yield fault._replace(text=text)


def _delay(stop: Stop, time: float, vehicle: VehicleType) -> Fault:
    kind, event, limit = "time_window", "reaches", "its window closes"
    if not stop.is_customer:
        event, limit = "is back at", "the depot closes"
        if stop.closes == hours_of(vehicle)[1]:
            kind, limit = "shift", f"the shift of vehicle type {vehicle.id} ends"
    text = (
        f"{event} {stop.id} at time {number(time)}, which is {number(time - stop.closes)} after "
        f"{limit} at {number(stop.closes)}"
    )
    return Fault(kind, text, stop.id, time - stop.closes)
