"""The earliest time at which a vehicle can be ready with each charge, given its chargers so far.

Under partial recharge this is a convex, piecewise linear function, whatever the rates.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.stops import Charger, Stop, after_rescue


class _Offer(NamedTuple):
    """Energy that the vehicle could have taken earlier, at `rate` time per energy."""

    energy: float
    rate: float


@dataclass
class Frontier:
    """The vehicle is ready at `time` with `charge`, or later with `offers`, fastest first."""

    time: float
    charge: float
    offers: list[_Offer] = field(default_factory=list)

    @property
    def max_charge(self) -> float:
        return self.charge + sum(offer.energy for offer in self.offers)

    def copy(self) -> "Frontier":
        return Frontier(self.time, self.charge, self.offers)  # offers are never changed in place

    def worth_bringing(self, charger: Charger) -> float:
        """The charge that is quicker to have on arrival than to take from this charger."""
        return self.charge + sum(offer.energy for offer in self.offers if offer.rate < charger.rate)

    def arrive(self, stop: Stop, needed: float) -> None:
        self.time += stop.time
        self.charge -= stop.energy
        if self.offers:
            self._take(energy=needed - self.charge)
            self._withdraw_beyond(time=stop.closes - self.time)

    def stay(self, stop: Stop, charger: Charger | None, battery: Battery) -> None:
        self.time += max(stop.service, charger.delay) if charger else stop.service
        if charger:
            charge = after_rescue(self.charge, battery) + energy_during_service(stop, charger)
            self.charge = min(battery.capacity, charge)
            faster = (offer for offer in self.offers if offer.rate < charger.rate)
            self.offers = [*faster, _Offer(math.inf, charger.rate)]
            self._withdraw_beyond(energy=battery.capacity - self.charge)
        if (ready := stop.opens + stop.service) > self.time:
            self._take(time=ready - self.time)
            self.time = ready

    def covers(self, other: "Frontier") -> bool:
        """Whether it is ready as early as the other with any charge."""
        # By convexity, the other's corners decide.
        return self.time <= other.time and all(
            self._charge_by(time) >= charge for time, charge in other._corners()
        )

    def _corners(self) -> Iterator[tuple[float, float]]:
        time, charge = self.time, self.charge
        yield time, charge
        for offer in self.offers:
            time, charge = time + offer.energy * offer.rate, charge + offer.energy
            yield time, charge

    def _charge_by(self, time: float) -> float:
        taken, _ = _split(self.offers, math.inf, time - self.time)
        return self.charge + sum(offer.energy for offer in taken)

    def _take(self, energy: float = math.inf, time: float = math.inf) -> None:
        """Accepts the fastest offers, up to so much energy and so much time."""
        taken, self.offers = _split(self.offers, energy, time)
        for offer in taken:
            self.charge += offer.energy
            self.time += offer.energy * offer.rate

    def _withdraw_beyond(self, energy: float = math.inf, time: float = math.inf) -> None:
        self.offers, _ = _split(self.offers, energy, time)


def energy_during_service(stop: Stop, charger: Charger) -> float:
    return _energy_in(max(0.0, stop.service - charger.delay), charger.rate)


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
