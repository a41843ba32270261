"""Chargers as one vehicle class meets them."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from evrp_exact.problem.places import Taper


class Charger(NamedTuple):
    """`premium` is what its energy costs beyond the base price.

    `time_per_energy` is that of an empty battery. `taper` has pairs of a charge and the slower
    rate from there upwards.
    """

    time_per_energy: float
    premium: float
    taper: Taper = ()

    @property
    def slowest(self) -> float:
        return self.rate_at(math.inf)

    def rate_at(self, charge: float) -> float:
        return max([self.time_per_energy, *(rate for level, rate in self.taper if level <= charge)])

    def curve(self, capacity: float) -> list[tuple[float, float]]:
        """The charges at which it bends or ends, each with its time from an empty battery."""
        points = [(0.0, 0.0)]
        for level in (*(level for level, _ in self.taper), capacity):
            below, time = points[-1]
            points.append((level, time + self.rate_at(below) * (level - below)))
        return points

    def beats(self, other: "Charger") -> bool:
        """Whether it is as cheap, and as fast at every charge."""
        levels = 0.0, *(level for level, _ in self.taper)
        return self.premium <= other.premium and all(
            self.rate_at(level) <= other.rate_at(level) for level in levels
        )


class Facility(NamedTuple):
    """What a station offers to one vehicle class."""

    chargers: tuple[Charger, ...]  # fastest first
    stop_time: float
    reload_time: float | None


def tapered(rate: float, premium: float, steps: Iterable[tuple[float, float]]) -> Charger:
    """`steps` are charges and multiples of the rate. Some may lie below an empty battery."""
    charger = Charger(rate, premium)
    for level, multiple in steps:
        if level <= 0:
            charger = Charger(rate * multiple, premium)
        elif rate * multiple > charger.slowest:
            charger = charger._replace(taper=(*charger.taper, (level, rate * multiple)))
    return charger


def best_chargers(chargers: Iterable[Charger]) -> tuple[Charger, ...]:
    """Leaves out each charger that another beats."""
    best: list[Charger] = []
    for charger in sorted(chargers):
        if not any(other.beats(charger) for other in best):
            best.append(charger)
    return tuple(best)
