"""Where to charge when every charge fills the battery. Only customers' stations are a choice."""

from collections.abc import Sequence

from evrp_exact.problem import Battery
from evrp_exact.validation.stops import Stop, after_rescue, charge_needed

# With more options than this, only the earliest and the most frugal way to fill up are followed.
# The earliest alone decides feasibility; the others merely save charging stops.
_CROWDED = 30

# The time, the charge, and the positions at which the battery was filled.
_Option = tuple[float, float, tuple[int, ...]]


def full_levels(stops: Sequence[Stop], battery: Battery) -> dict[int, float]:
    """The level to charge to, by position, preferring few charges and then an early return.

    If no choice keeps every limit, the battery comes first, then each window in its turn.
    """
    if not any(stop.is_customer and stop.rate is not None for stop in stops):
        return {at: battery.capacity for at, stop in enumerate(stops) if stop.rate is not None}
    options: list[_Option] = [(stops[0].opens, battery.start_charge, ())]
    needs = charge_needed(stops, battery)
    for position, stop in enumerate(stops):
        arrivals = _arrivals(options, stop, needs[position], battery)
        options = []
        if stop.rate is None or stop.is_customer:
            opens, service = stop.opens, stop.service
            options += [(max(time, opens) + service, charge, at) for time, charge, at in arrivals]
        if stop.rate is not None:
            fills = _best_fills(arrivals, stop, stop.rate, battery)
            options += [(time, battery.capacity, (*at, position)) for time, at in fills]
    _, _, filled_at = min((len(at), time, at) for time, _, at in options)
    return dict.fromkeys(filled_at, battery.capacity)


def _arrivals(options: list[_Option], stop: Stop, needed: float, battery: Battery) -> list[_Option]:
    """The options that keep the stop's limits or, failing that, come closest."""
    energy = battery.consumption * stop.distance
    options = [(time + stop.time, charge - energy, at) for time, charge, at in options]
    needed = min(needed, max(charge for _, charge, _ in options))
    options = [option for option in options if option[1] >= needed]
    closes = max(stop.closes, min(options)[0])
    return [option for option in options if option[0] <= closes]


def _best_fills(
    arrivals: list[_Option], stop: Stop, rate: float, battery: Battery
) -> list[tuple[float, tuple[int, ...]]]:
    """Departure times with a full battery, each earlier than those with fewer charges."""
    fills = []
    for time, charge, at in arrivals:
        charging = rate * (battery.capacity - after_rescue(charge, battery))
        fills.append((len(at), max(max(time, stop.opens) + stop.service, time + charging), at))
    best: list[tuple[float, tuple[int, ...]]] = []
    for _, time, at in sorted(fills):
        if not best or time < best[-1][0]:
            best.append((time, at))
    if len(arrivals) > _CROWDED:
        del best[1:-1]
    return best
