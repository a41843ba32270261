"""Chargers as one vehicle class meets them."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from evrp_exact.problem import Battery, Depot, Instance, Station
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


def base_price(instance: Instance, depot: Depot) -> float:
    """What all energy that is used costs at least."""
    batteries = (kind.battery for kind in instance.vehicle_types if kind.battery)
    # Filling a battery that started part-charged can buy more than the route uses.
    if instance.recharge == "full" and any(b.start_charge < b.capacity for b in batteries):
        return 0.0
    prices = [c.price for s in instance.stations for c in s.all_chargers if c.price is not None]
    return min([depot.energy_price, *prices]) * instance.has_costs


def facilities(
    instance: Instance, depot: Depot, battery: Battery | None, empty: float, base: float
) -> tuple[Facility, ...]:
    """By station. Charges count from `empty`, and premiums from the price `base`."""

    def chargers(station: Station, capacity: float) -> Iterator[Charger]:
        for given in station.all_chargers:
            price = depot.energy_price if given.price is None else given.price
            charger = Charger(given.time_per_energy, price * instance.has_costs - base)
            for share, multiple in given.taper:
                level, rate = share * capacity - empty, multiple * given.time_per_energy
                if level <= 0:
                    charger = charger._replace(time_per_energy=rate)
                elif rate > charger.slowest:
                    charger = charger._replace(taper=(*charger.taper, (level, rate)))
            yield charger

    return tuple(
        Facility(
            best_chargers(chargers(s, battery.capacity) if battery else ()),
            s.stop_time,
            s.reload_time,
        )
        for s in instance.stations
    )


def best_chargers(chargers: Iterable[Charger]) -> tuple[Charger, ...]:
    """Leaves out each charger that another beats."""
    best: list[Charger] = []
    for charger in sorted(chargers):
        if not any(other.beats(charger) for other in best):
            best.append(charger)
    return tuple(best)
