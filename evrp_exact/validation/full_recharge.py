"""Where to charge when every charge fills the battery. Only customers' stations are a choice."""

from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.stops import Stop, after_rescue, charge_needed


class _Option(NamedTuple):
    time: float
    charge: float
    filled_at: tuple[int, ...]


def full_levels(stops: Sequence[Stop], battery: Battery) -> dict[int, float]:
    """The level to charge to, by position, with as few charges as possible.

    If no choice keeps every limit, the battery comes first, then each window in its turn.
    """
    if not any(stop.is_customer and stop.rate is not None for stop in stops):
        return {at: battery.capacity for at, stop in enumerate(stops) if stop.rate is not None}
    options = [_Option(stops[0].opens, battery.start_charge, ())]
    for position, (stop, needed) in enumerate(
        zip(stops, charge_needed(stops, battery), strict=True)
    ):
        arrivals = _arrivals(options, stop, needed, battery)
        options = [
            _Option(max(time, stop.opens) + stop.service, charge, filled_at)
            for time, charge, filled_at in arrivals
        ]
        if stop.rate is not None:
            filled = [
                _Option(
                    max(served.time, time + stop.rate * _room(charge, battery)),
                    battery.capacity,
                    (*filled_at, position),
                )
                for served, (time, charge, filled_at) in zip(options, arrivals, strict=True)
            ]
            options = (options if stop.is_customer else []) + _undominated(filled)
    return dict.fromkeys(min(options, key=_fewest_then_earliest).filled_at, battery.capacity)


def _room(charge: float, battery: Battery) -> float:
    return battery.capacity - after_rescue(charge, battery)


def _arrivals(options: list[_Option], stop: Stop, needed: float, battery: Battery) -> list[_Option]:
    """The options that keep the stop's limits or, failing that, come closest."""
    energy = battery.consumption * stop.distance
    options = [_Option(time + stop.time, charge - energy, at) for time, charge, at in options]
    needed = min(needed, max(option.charge for option in options))
    options = [option for option in options if option.charge >= needed]
    closes = max(stop.closes, min(option.time for option in options))
    return [option for option in options if option.time <= closes]


def _fewest_then_earliest(option: _Option) -> tuple[int, float]:
    return len(option.filled_at), option.time


def _undominated(equally_charged: list[_Option]) -> list[_Option]:
    kept: list[_Option] = []
    for option in sorted(equally_charged, key=_fewest_then_earliest):
        if not kept or option.time < kept[-1].time:
            kept.append(option)
    return kept
