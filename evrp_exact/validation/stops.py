"""A route as a list of stops, each with the leg that leads to it and its limits."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Customer, Instance, Leg, Station


class Stop(NamedTuple):
    """`distance` and `time` are those of the leg from the stop before."""

    id: str
    distance: float
    time: float
    opens: float = 0.0
    closes: float = math.inf
    service: float = 0.0
    demand: float = 0.0
    rate: float | None = None  # time per energy, where the vehicle can charge
    is_customer: bool = False
    least_charge: float = 0.0  # on arrival
    has_leg: bool = True


def rates_at_customers(instance: Instance, opened: Collection[str]) -> dict[str, float]:
    """The rate of the fastest open station at each customer that has one."""
    rates: dict[str, float] = {}
    for station in instance.stations:
        if station.at and (not station.is_candidate or station.id in opened):
            rates[station.at] = min(station.time_per_energy, rates.get(station.at, math.inf))
    return rates


def build_stops(
    instance: Instance,
    names: Sequence[str],
    orders: Mapping[str, Customer],
    rates: Mapping[str, float],
) -> list[Stop]:
    """The stops of a route from depot to depot.

    What is wrong in itself gets the benefit of the doubt, so that it causes no further violation:
    a leg that does not exist is free, and an unknown stop or a call at the depot charges at once.
    """
    places = instance.places
    opens, closes = instance.depot.window or (0.0, math.inf)
    stops = [Stop(names[0], 0.0, 0.0, opens)]
    for position in range(1, len(names)):
        origin, name = names[position - 1], names[position]
        leg = instance.leg(origin, name) if origin in places and name in places else None
        stop = Stop(name, *(leg or Leg(0.0, 0.0)), has_leg=leg is not None)
        place = places.get(name)
        if name in orders:
            stop = _serving(stop, orders[name], rates.get(name))
        elif isinstance(place, Station):
            stop = stop._replace(rate=place.time_per_energy)
        elif position == len(names) - 1:
            stop = stop._replace(closes=closes)
        elif not isinstance(place, Customer):
            stop = stop._replace(rate=0.0)
        stops.append(stop)
    return stops


def _serving(stop: Stop, customer: Customer, rate: float | None) -> Stop:
    opens, closes = customer.window or (0.0, math.inf)
    return stop._replace(
        opens=opens,
        closes=closes,
        service=customer.service,
        demand=customer.demand,
        rate=rate,
        is_customer=True,
    )


def charge_needed(stops: Sequence[Stop], battery: Battery) -> list[float]:
    """For each stop, the least charge on arrival that reaches the next chance to charge."""
    needed = [stop.least_charge for stop in stops]
    for position in reversed(range(len(stops) - 1)):
        if stops[position].rate is None:
            onward = needed[position + 1] + battery.consumption * stops[position + 1].distance
            needed[position] = max(needed[position], onward)
    return needed


def after_rescue(charge: float, battery: Battery) -> float:
    """A stranded vehicle starts charging from empty, lest its shortfall also make it late."""
    return 0.0 if charge < -2 * TOLERANCE - 1e-9 * battery.capacity else charge
