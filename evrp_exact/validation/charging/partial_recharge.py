"""How much to charge where for the earliest return, when any amount is allowed.

One pass carries a frontier along the route, and a pass back reads the amounts off it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.frontier import Frontier, energy_during_service
from evrp_exact.validation.charging.stops import Charge, Charges, Plug, Stop, charge_needed


class _Option(NamedTuple):
    frontier: Frontier
    brought: Charges  # for each plug taken so far, the level that is quicker to bring to it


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
            plug, worth_bringing = brought[position]
            level = min(level, battery.capacity)
            charges[position] = Charge(plug, level)
            level = min(level - energy_during_service(stop, plug), worth_bringing)
        level = max(level, stop.min_charge) + battery.consumption * stop.distance
    return charges


def _earliest_option(stops: Sequence[Stop], battery: Battery) -> _Option:
    options = [_Option(Frontier(stops[0].opens, battery.start_charge), {})]
    for position, needed in enumerate(charge_needed(stops, battery)):
        stop = stops[position]
        if len(options) > 1:
            options = _arrivals(options, stop, needed, battery)
        else:
            options[0].frontier.arrive(stop, needed, battery)
        if not stop.plugs:
            for option in options:
                option.frontier.stay(stop, None, battery)
            continue
        plugs = _worth_trying(stop)
        options = _unbeaten(
            [_leaving(o, stop, position, plug, battery) for o in options for plug in plugs]
        )
    return min(options, key=lambda option: option.frontier.time)


def _worth_trying(stop: Stop) -> Sequence[Plug | None]:
    """Only at a customer can a slower plug be ready sooner, or plugging in cost time."""
    if not stop.is_customer:
        return stop.plugs[:1]
    is_free = any(plug.delay <= stop.service for plug in stop.plugs)
    return stop.plugs if is_free else (None, *stop.plugs)


def _arrivals(options: list[_Option], stop: Stop, needed: float, battery: Battery) -> list[_Option]:
    """The options that keep the stop's limits or, failing that, come closest."""
    energy = battery.consumption * stop.distance
    enough = min(needed + energy, max(option.frontier.max_charge for option in options))
    options = [option for option in options if option.frontier.max_charge >= enough]
    for option in options:
        option.frontier.arrive(stop, needed, battery)
    closes = max(stop.closes, min(option.frontier.time for option in options))
    return [option for option in options if option.frontier.time <= closes]


def _leaving(
    option: _Option, stop: Stop, position: int, plug: Plug | None, battery: Battery
) -> _Option:
    frontier, brought = option.frontier.copy(), option.brought
    if plug:
        brought = {**brought, position: Charge(plug, frontier.worth_bringing(plug))}
    frontier.stay(stop, plug, battery)
    return _Option(frontier, brought)


def _unbeaten(options: list[_Option]) -> list[_Option]:
    if len(options) == 1:
        return options
    best: list[_Option] = []
    for option in sorted(options, key=lambda o: (o.frontier.time, -o.frontier.charge)):
        if not any(other.frontier.covers(option.frontier) for other in best):
            best.append(option)
    return best
