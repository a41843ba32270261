"""A route as a list of stops, each with the leg that leads to it and its limits."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Customer, Instance, Station, VehicleType


class Charger(NamedTuple):
    """A charger as a route meets it. It starts to charge `delay` after the vehicle arrives."""

    rate: float  # time per energy
    delay: float = 0.0
    price: float = 0.0
    name: str | None = None  # only where the station names its chargers


class Charge(NamedTuple):
    charger: Charger
    level: float  # to charge to


Charges = dict[int, Charge]  # by position


class Stop(NamedTuple):
    """A stop of one vehicle. `distance`, `time` and `energy` are of the leg that leads to it."""

    id: str
    distance: float
    time: float
    energy: float
    has_leg: bool = True
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0  # at a station, how long a stop lasts without charging
    demand: float = 0.0
    chargers: tuple[Charger, ...] = ()  # fastest first
    is_customer: bool = False
    reloads: bool = False
    min_charge: float = 0.0  # on arrival, counted from the reserve


def chargers_at_customers(
    instance: Instance, opened: Collection[str]
) -> dict[str, tuple[Charger, ...]]:
    """The chargers of the open stations at each customer that has one."""
    stations: dict[str, list[Station]] = {}
    for station in instance.stations:
        if station.at and (not station.is_candidate or station.id in opened):
            stations.setdefault(station.at, []).append(station)
    return {customer: _chargers(instance, there) for customer, there in stations.items()}


def _chargers(instance: Instance, stations: Iterable[Station]) -> tuple[Charger, ...]:
    """Leaves out each charger that another matches in rate, delay and price."""
    chargers = []
    for station in stations:
        for given in station.all_chargers:
            price = instance.depot.energy_price if given.price is None else given.price
            name = given.id if station.chargers else None
            rate = given.time_per_energy
            chargers.append(Charger(rate, station.stop_time, price * instance.has_costs, name))
    if len(chargers) == 1:
        return (chargers[0],)
    best: list[Charger] = []
    for charger in sorted(chargers, key=lambda charger: charger[:3]):
        if all(charger.delay < other.delay or charger.price < other.price for other in best):
            best.append(charger)
    return tuple(best)


def build_stops(
    instance: Instance,
    vehicle: VehicleType,
    names: Sequence[str],
    orders: Mapping[str, Customer],
    chargers: Mapping[str, tuple[Charger, ...]],
) -> list[Stop]:
    """The stops of a route from depot to depot. `chargers` are those at customers.

    This is the one place where the validator works out a leg's distance, time and energy.

    What is wrong in itself gets the benefit of the doubt, so that it causes no further violation:
    a leg that does not exist is free, and an unknown stop or a call at the depot charges at once.
    """
    places = instance.places
    opens, closes = instance.depot.window or (0.0, math.inf)
    stops = [Stop(names[0], 0.0, 0.0, 0.0, opens=opens)]
    for position in range(1, len(names)):
        origin, name = names[position - 1], names[position]
        leg = instance.leg(origin, name) if origin in places and name in places else None
        distance, time = leg or (0.0, 0.0)
        energy = vehicle.battery.consumption * distance if vehicle.battery else 0.0
        way = (name, distance, time, energy, leg is not None)
        place = places.get(name)
        if order := orders.get(name):
            stay = (*(order.window or (0.0, math.inf)), order.service, order.demand)
            stop = Stop(*way, *stay, chargers.get(name, ()), is_customer=True)
        elif isinstance(place, Station):
            min_stay = place.stop_time + (place.reload_time or 0.0)
            there = _chargers(instance, [place])
            stop = Stop(*way, service=min_stay, chargers=there, reloads=place.reloads)
        elif position == len(names) - 1:
            stop = Stop(*way, closes=closes)
        else:
            stop = Stop(*way, chargers=() if isinstance(place, Customer) else (Charger(0.0),))
        stops.append(stop)
    return stops


def continues_visit(stops: Sequence[Stop], position: int) -> bool:
    """Whether a stop is at the same station as the one before, and so keeps its charger."""
    return not stops[position].is_customer and stops[position].id == stops[position - 1].id


def charge_needed(stops: Sequence[Stop]) -> list[float]:
    """For each stop, the least charge on arrival that reaches the next chance to charge."""
    needed = [stop.min_charge for stop in stops]
    for position in reversed(range(len(stops) - 1)):
        if not stops[position].chargers:
            onward = needed[position + 1] + stops[position + 1].energy
            needed[position] = max(needed[position], onward)
    return needed


def after_rescue(charge: float, battery: Battery) -> float:
    """A stranded vehicle starts charging from empty, lest its shortfall also make it late."""
    return 0.0 if charge < -2 * TOLERANCE - 1e-9 * battery.capacity else charge
