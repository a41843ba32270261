"""Where to charge, and with which charger, when every charge fills the battery."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.stops import Charge, Charges, Stop, after_rescue, charge_needed

# With more options than this, only the earliest way to fill up at each cost is sure to be kept.
# Those alone decide feasibility and cost; the others merely save charging stops.
_CROWDED = 30


class _Option(NamedTuple):
    time: float
    charge: float
    cost: float = 0.0
    fills: tuple[tuple[int, int], ...] = ()  # each one's position, and the index of its charger


def fewest_fills(stops: Sequence[Stop], battery: Battery) -> Charges:
    """Prefers few charges, and then an early return.

    If no choice keeps every limit, the battery comes first, then each window in its turn.
    """
    if not any(s.chargers and (s.is_customer or s.chargers[0].taper) for s in stops):
        return {
            at: Charge(s.chargers[0], battery.capacity) for at, s in enumerate(stops) if s.chargers
        }
    options = _returns(stops, battery, with_prices=False)
    return _charges(stops, battery, min(options, key=lambda o: (len(o.fills), o.time, o.fills)))


def earliest_fills(stops: Sequence[Stop], battery: Battery) -> Charges:
    options = _returns(stops, battery, with_prices=False)
    return _charges(stops, battery, min(options, key=lambda o: (o.time, len(o.fills))))


def cheapest_fills(stops: Sequence[Stop], battery: Battery, depot_price: float) -> Charges:
    def rank(option: _Option) -> tuple[float, int, float]:
        refill = depot_price * max(0.0, battery.start_charge - option.charge)
        return option.cost + refill, len(option.fills), option.time

    return _charges(stops, battery, min(_returns(stops, battery, with_prices=True), key=rank))


def _charges(stops: Sequence[Stop], battery: Battery, option: _Option) -> Charges:
    return {
        at: Charge(stops[at].chargers[charger], battery.capacity) for at, charger in option.fills
    }


def _returns(stops: Sequence[Stop], battery: Battery, *, with_prices: bool) -> list[_Option]:
    options = [_Option(stops[0].opens, battery.start_charge)]
    needs = charge_needed(stops)
    in_time = _surely_in_time(stops, battery) if with_prices else [-math.inf] * len(stops)
    for position, stop in enumerate(stops):
        arrivals = _arrivals(options, stop, needs[position], battery.capacity)
        options = []
        if not stop.chargers or stop.is_customer:
            options += [
                _Option(max(time, stop.opens) + stop.service, charge, cost, fills)
                for time, charge, cost, fills in arrivals
            ]
        if stop.chargers:
            filled = list(_filled(arrivals, stop, position, battery, with_prices=with_prices))
            options += _unbeaten(filled, in_time[position])
    return options


def _surely_in_time(stops: Sequence[Stop], battery: Battery) -> list[float]:
    """For each stop, a departure that keeps all later windows even with the slowest charging."""
    departures = [math.inf]
    for stop in reversed(stops[1:]):
        start = min(stop.closes, departures[-1] - stop.service)
        most = battery.capacity - stop.min_charge
        charging = max(
            (charger.delay + charger.rate * most for charger in stop.chargers), default=0.0
        )
        arrival = min(start, departures[-1] - charging)
        departures.append(arrival - stop.time if stop.opens <= start else -math.inf)
    return departures[::-1]


def _arrivals(options: list[_Option], stop: Stop, needed: float, capacity: float) -> list[_Option]:
    """The options that keep the stop's limits or, failing that, come closest."""
    if stop.traffic or stop.energy < 0:
        options = [
            _Option(stop.arrival(time), min(capacity, charge - stop.energy), cost, fills)
            for time, charge, cost, fills in options
        ]
    else:
        options = [
            _Option(time + stop.time, charge - stop.energy, cost, fills)
            for time, charge, cost, fills in options
        ]
    needed = min(needed, max(option.charge for option in options))
    options = [option for option in options if option.charge >= needed]
    closes = max(stop.closes, min(options).time)
    return [option for option in options if option.time <= closes]


def _filled(
    arrivals: list[_Option], stop: Stop, position: int, battery: Battery, *, with_prices: bool
) -> Iterator[_Option]:
    for time, charge, cost, fills in arrivals:
        brought = after_rescue(charge, battery)
        amount = battery.capacity - brought
        served = max(time, stop.opens) + stop.service
        for index, charger in enumerate(stop.chargers):
            departure = max(served, time + charger.delay + charger.time(brought, amount))
            paid = cost + charger.price * amount * with_prices
            yield _Option(departure, battery.capacity, paid, (*fills, (position, index)))


def _unbeaten(options: list[_Option], in_time: float) -> list[_Option]:
    """Each leaves earlier than those that cost less, or cost the same with fewer charges."""
    best: list[_Option] = []
    for option in sorted(options, key=lambda o: (o.cost, len(o.fills), o.time, o.fills)):
        if not best or (option.time < best[-1].time and best[-1].time > in_time):
            if len(options) > _CROWDED and len(best) > 1 and option.cost == best[-1].cost:
                best.pop()
            best.append(option)
    return best
