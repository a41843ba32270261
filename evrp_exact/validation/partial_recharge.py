"""How much to charge where, when any amount is allowed.

The earliest time at which a vehicle can be ready with a given charge is a convex, piecewise linear
function of that charge. One pass carries this function along the route, and a pass back reads the
amounts off it. This is exact for any rates.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.stops import Stop, after_rescue, charge_needed


class _Offer(NamedTuple):
    """Energy that the vehicle could have taken earlier, at `rate` time per energy."""

    energy: float
    rate: float


@dataclass
class _Frontier:
    """The vehicle is ready at `time` with `charge`, or later with `offers`, fastest first."""

    time: float
    charge: float
    offers: list[_Offer] = field(default_factory=list)

    @property
    def most_charge(self) -> float:
        return self.charge + sum(offer.energy for offer in self.offers)

    def take(self, energy: float = math.inf, time: float = math.inf) -> None:
        """Accepts the fastest offers, up to so much energy and so much time."""
        taken, self.offers = _split(self.offers, energy, time)
        for offer in taken:
            self.charge += offer.energy
            self.time += offer.energy * offer.rate

    def withdraw_beyond(self, energy: float = math.inf, time: float = math.inf) -> None:
        self.offers, _ = _split(self.offers, energy, time)

    def wait_until(self, time: float) -> None:
        if time > self.time:
            self.take(time=time - self.time)
            self.time = time


def _split(offers: list[_Offer], energy: float, time: float) -> tuple[list[_Offer], list[_Offer]]:
    """The offers that fit within the energy and the time, and the rest."""
    for index, offer in enumerate(offers):
        fits = max(0.0, min(energy, _energy_in(time, offer.rate)))
        if fits < offer.energy:
            within = [_Offer(fits, offer.rate)] if fits > 0 else []
            beyond = _Offer(offer.energy - fits, offer.rate)
            return [*offers[:index], *within], [beyond, *offers[index + 1 :]]
        energy -= offer.energy
        time -= offer.energy * offer.rate
    return offers, []


def _energy_in(time: float, rate: float) -> float:
    return time / rate if rate > 0 else math.inf


def partial_levels(stops: Sequence[Stop], battery: Battery) -> dict[int, float]:
    """The level to charge to, by position: the least energy in all, and the earliest return.

    If no amounts keep every limit, the battery comes first, then each window in its turn.
    """
    worth_bringing = _worth_bringing(stops, battery)
    levels = {}
    level = -math.inf
    for position in reversed(range(len(stops))):
        stop = stops[position]
        if stop.rate is not None:
            levels[position] = level = min(level, battery.capacity)
            level = min(level - _energy_in(stop.service, stop.rate), worth_bringing[position])
        level = max(level, stop.least_charge) + battery.consumption * stop.distance
    return levels


def _worth_bringing(stops: Sequence[Stop], battery: Battery) -> dict[int, float]:
    """For each chance to charge, the charge that is quicker to bring than to take there."""
    frontier = _Frontier(stops[0].opens, battery.start_charge)
    worth = {}
    for position, (stop, needed) in enumerate(
        zip(stops, charge_needed(stops, battery), strict=True)
    ):
        frontier.time += stop.time
        frontier.charge -= battery.consumption * stop.distance
        frontier.take(energy=needed - frontier.charge)
        frontier.withdraw_beyond(time=stop.closes - frontier.time)
        frontier.time += stop.service
        if stop.rate is not None:
            frontier.offers = [offer for offer in frontier.offers if offer.rate < stop.rate]
            worth[position] = frontier.most_charge
            _plug_in(frontier, stop.rate, stop.service, battery)
        frontier.wait_until(stop.opens + stop.service)
    return worth


def _plug_in(frontier: _Frontier, rate: float, service: float, battery: Battery) -> None:
    during_service = _energy_in(service, rate)
    frontier.charge = min(battery.capacity, after_rescue(frontier.charge, battery) + during_service)
    frontier.offers.append(_Offer(math.inf, rate))
    frontier.withdraw_beyond(energy=battery.capacity - frontier.charge)
