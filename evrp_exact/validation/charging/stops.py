"""A route as a list of stops, each with the leg that leads to it and its limits."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Customer, Instance, Leg, Station


class Plug(NamedTuple):
    """A charger, which starts to charge `delay` after the vehicle arrives."""

    rate: float  # time per energy
    delay: float = 0.0
    price: float = 0.0
    name: str | None = None  # only where the station names its chargers


class Charge(NamedTuple):
    plug: Plug
    level: float  # to charge to


Charges = dict[int, Charge]  # by position


class Stop(NamedTuple):
    """`distance` and `time` are those of the leg from the stop before."""

    id: str
    distance: float
    time: float
    has_leg: bool = True
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0  # at a station, how long a stop lasts without charging
    demand: float = 0.0
    plugs: tuple[Plug, ...] = ()  # fastest first
    is_customer: bool = False
    reloads: bool = False
    min_charge: float = 0.0  # on arrival, counted from the reserve


def plugs_at_customers(instance: Instance, opened: Collection[str]) -> dict[str, tuple[Plug, ...]]:
    """The plugs of the open stations at each customer that has one."""
    stations: dict[str, list[Station]] = {}
    for station in instance.stations:
        if station.at and (not station.is_candidate or station.id in opened):
            stations.setdefault(station.at, []).append(station)
    return {customer: _plugs(instance, there) for customer, there in stations.items()}


def _plugs(instance: Instance, stations: Iterable[Station]) -> tuple[Plug, ...]:
    """Leaves out each plug that another matches in rate, delay and price."""
    plugs = []
    for station in stations:
        for charger in station.all_chargers:
            price = instance.depot.energy_price if charger.price is None else charger.price
            name = charger.id if station.chargers else None
            rate = charger.time_per_energy
            plugs.append(Plug(rate, station.stop_time, price * instance.has_costs, name))
    if len(plugs) == 1:
        return (plugs[0],)
    best: list[Plug] = []
    for plug in sorted(plugs, key=lambda plug: plug[:3]):
        if all(plug.delay < other.delay or plug.price < other.price for other in best):
            best.append(plug)
    return tuple(best)


def build_stops(
    instance: Instance,
    names: Sequence[str],
    orders: Mapping[str, Customer],
    plugs: Mapping[str, tuple[Plug, ...]],
) -> list[Stop]:
    """The stops of a route from depot to depot. `plugs` are those at customers.

    What is wrong in itself gets the benefit of the doubt, so that it causes no further violation:
    a leg that does not exist is free, and an unknown stop or a call at the depot charges at once.
    """
    places = instance.places
    opens, closes = instance.depot.window or (0.0, math.inf)
    stops = [Stop(names[0], 0.0, 0.0, opens=opens)]
    for position in range(1, len(names)):
        origin, name = names[position - 1], names[position]
        leg = instance.leg(origin, name) if origin in places and name in places else None
        way = (name, *(leg or Leg(0.0, 0.0)), leg is not None)
        place = places.get(name)
        if order := orders.get(name):
            stay = (*(order.window or (0.0, math.inf)), order.service, order.demand)
            stop = Stop(*way, *stay, plugs.get(name, ()), is_customer=True)
        elif isinstance(place, Station):
            min_stay = place.stop_time + (place.reload_time or 0.0)
            there = _plugs(instance, [place])
            stop = Stop(*way, service=min_stay, plugs=there, reloads=place.reloads)
        elif position == len(names) - 1:
            stop = Stop(*way, closes=closes)
        else:
            stop = Stop(*way, plugs=() if isinstance(place, Customer) else (Plug(0.0),))
        stops.append(stop)
    return stops


def continues_visit(stops: Sequence[Stop], position: int) -> bool:
    """Whether a stop is at the same station as the one before, and so keeps its charger."""
    return not stops[position].is_customer and stops[position].id == stops[position - 1].id


def charge_needed(stops: Sequence[Stop], battery: Battery) -> list[float]:
    """For each stop, the least charge on arrival that reaches the next chance to charge."""
    needed = [stop.min_charge for stop in stops]
    for position in reversed(range(len(stops) - 1)):
        if not stops[position].plugs:
            onward = needed[position + 1] + battery.consumption * stops[position + 1].distance
            needed[position] = max(needed[position], onward)
    return needed


def after_rescue(charge: float, battery: Battery) -> float:
    """A stranded vehicle starts charging from empty, lest its shortfall also make it late."""
    return 0.0 if charge < -2 * TOLERANCE - 1e-9 * battery.capacity else charge
