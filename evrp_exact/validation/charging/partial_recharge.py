"""How much to charge where for the earliest return, when any amount is allowed.

One pass carries a frontier along the route, and a pass back reads the amounts off it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.frontier import Frontier, energy_during_service
from evrp_exact.validation.charging.stops import Charge, Charger, Charges, Stop, charge_needed


class _Option(NamedTuple):
    frontier: Frontier
    brought: Charges  # for each charger taken so far, the level that is quicker to bring to it


def earliest_amounts(stops: Sequence[Stop], battery: Battery) -> Charges:
    """The least energy in all, and the earliest return.

    If no amounts keep every limit, the battery comes first, then each window in its turn.
    """
    brought = _earliest_option(stops, battery).brought
    charges = {}
    level = -math.inf
    for position in reversed(range(len(stops))):
        stop = stops[position]
        if position in brought:
            charger, worth_bringing = brought[position]
            level = min(level, battery.capacity)
            charges[position] = Charge(charger, level)
            level = min(level - energy_during_service(stop, charger), worth_bringing)
        level = max(level, stop.min_charge) + stop.energy
    return charges


def _earliest_option(stops: Sequence[Stop], battery: Battery) -> _Option:
    options = [_Option(Frontier(stops[0].opens, battery.start_charge), {})]
    for position, needed in enumerate(charge_needed(stops)):
        stop = stops[position]
        if len(options) > 1:
            options = _arrivals(options, stop, needed)
        else:
            options[0].frontier.arrive(stop, needed)
        if not stop.chargers:
            for option in options:
                option.frontier.stay(stop, None, battery)
            continue
        chargers = _worth_trying(stop)
        options = _unbeaten(
            [_leaving(o, stop, position, charger, battery) for o in options for charger in chargers]
        )
    return min(options, key=lambda option: option.frontier.time)


def _worth_trying(stop: Stop) -> Sequence[Charger | None]:
    """Only at a customer can a slower charger be ready sooner, or plugging in cost time."""
    if not stop.is_customer:
        return stop.chargers[:1]
    is_free = any(charger.delay <= stop.service for charger in stop.chargers)
    return stop.chargers if is_free else (None, *stop.chargers)


def _arrivals(options: list[_Option], stop: Stop, needed: float) -> list[_Option]:
    """The options that keep the stop's limits or, failing that, come closest."""
    enough = min(needed + stop.energy, max(option.frontier.max_charge for option in options))
    options = [option for option in options if option.frontier.max_charge >= enough]
    for option in options:
        option.frontier.arrive(stop, needed)
    closes = max(stop.closes, min(option.frontier.time for option in options))
    return [option for option in options if option.frontier.time <= closes]


def _leaving(
    option: _Option, stop: Stop, position: int, charger: Charger | None, battery: Battery
) -> _Option:
    frontier, brought = option.frontier.copy(), option.brought
    if charger:
        brought = {**brought, position: Charge(charger, frontier.worth_bringing(charger))}
    frontier.stay(stop, charger, battery)
    return _Option(frontier, brought)


def _unbeaten(options: list[_Option]) -> list[_Option]:
    if len(options) == 1:
        return options
    best: list[_Option] = []
    for option in sorted(options, key=lambda o: (o.frontier.time, -o.frontier.charge)):
        if not any(other.frontier.covers(option.frontier) for other in best):
            best.append(option)
    return best
