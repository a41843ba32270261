"""The costs of vehicles, stations, depots and the carrier, and how huge ones are split off exactly.

No LP can tell routes of 100 apart beside penalties of 1e12. So the large prices are written as
multiples of one unit, plus remainders. A search of its own finds the least number of units that a
plan pays, which is whole and therefore exact. That much becomes a constant. What is left is the
routing, the remainders, and the units in excess of that number: an objective that ranks plans as
the original does, and is far smaller. This is repeated for as long as it is too large.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, depots_of, fleet_of, stations_of, unserved
from evrp_exact.runtime.precision import UpperBound

# A plan pays at most this many units, so that no solver's tolerance can hide one.
_MAX_UNITS = 10_000


class Item(NamedTuple):
    """Something that a plan pays for a whole number of times."""

    kind: Literal["vehicle", "station", "depot", "carrier", "excess"]
    number: int  # of the vehicle type, station, depot, customer or tier
    day: int = 0


class Tier(NamedTuple):
    """Every plan of interest pays `least` units or more."""

    unit: Fraction
    multiples: Mapping[Item, int]
    least: int = 0

    def units(self, counts: Mapping[Item, int]) -> int:
        return sum(multiple * counts.get(item, 0) for item, multiple in self.multiples.items())


@dataclass(frozen=True, eq=False)
class FixedCosts:
    """A plan of interest costs `paid`, plus the `prices` of its items, plus its running costs."""

    prices: Mapping[Item, Fraction]
    limits: Mapping[Item, int] = field(default_factory=dict)  # on what such a plan can afford
    tiers: tuple[Tier, ...] = ()
    paid: Fraction = Fraction(0)
    last_split: float = math.inf  # the size of the objective that the last tier was taken from

    @classmethod
    def of(cls, network: Network) -> "FixedCosts":
        return cls({item: Fraction(price) for item, price in _prices(network)})

    def remaining(self, best: UpperBound) -> UpperBound:
        """The same, less what is paid."""
        if not self.paid or math.isinf(best.value):
            return best
        return best._replace(value=max(0.0, float(Fraction(best.value) - self.paid)))

    def total(self, remaining: float | Fraction) -> float:
        return (
            float(self.paid + Fraction(remaining)) if math.isfinite(remaining) else float(remaining)
        )

    def affordable(self, best: UpperBound) -> "FixedCosts":
        """Rules out the items that alone cost more than the best plan, and so needs no price."""
        most = self.remaining(best).value + best.slack
        ruled_out = [item for item, price in self.prices.items() if price > most]
        return replace(
            self,
            prices={**self.prices, **dict.fromkeys(ruled_out, Fraction(0))},
            limits={**self.limits, **dict.fromkeys(ruled_out, 0)},
        )

    def next_tier(self, best: UpperBound, finest_gap: float) -> Tier | None:
        """The units to count first, if a search to this relative gap could not prove `best`."""
        size = self.remaining(best).value
        if not best.slack < finest_gap * size < finest_gap * self.last_split / 2:
            return None
        grain = size / _MAX_UNITS
        large = {item: p for item, p in self.affordable(best).prices.items() if p > grain}
        if not large:
            return None
        unit = _common_unit(set(large.values()), grain)
        return Tier(unit, {item: price // unit for item, price in large.items()})

    def needs_counting(self, tier: Tier, found: float, best: UpperBound, finest_gap: float) -> bool:
        """Whether it still pays to raise `tier.least`, now that a plan has only `found` units."""
        size = self.remaining(best).value
        is_too_large = finest_gap * (size - tier.unit * tier.least) > best.slack
        return tier.least < found and is_too_large and tier.unit * found >= size / 2

    def counting(self, tier: Tier) -> "FixedCosts":
        """The costs under which the same plans pay 1 for each unit."""
        prices = {item: Fraction(tier.multiples.get(item, 0)) for item in self.prices}
        return replace(self, prices=prices, paid=Fraction(0))

    def less(self, tier: Tier, best: UpperBound) -> "FixedCosts":
        size = self.remaining(best).value
        if tier.least == 0:
            return replace(self, last_split=size)
        excess = Item("excess", len(self.tiers))
        prices = {
            item: p - tier.unit * tier.multiples.get(item, 0) for item, p in self.prices.items()
        }
        max_units = (Fraction(size) + Fraction(best.slack)) // tier.unit
        return FixedCosts(
            prices={**prices, excess: tier.unit},
            limits={**self.limits, excess: max_units - tier.least},
            tiers=(*self.tiers, tier),
            paid=self.paid + tier.unit * tier.least,
            last_split=size,
        ).affordable(best)

    def equations(self) -> Iterator[tuple[dict[Item, int], int]]:
        """The coefficients and right-hand side of the row that defines each tier's excess."""
        for number, tier in enumerate(self.tiers):
            yield {**tier.multiples, Item("excess", number): -1}, tier.least

    def with_excess(self, counts: Mapping[Item, int]) -> dict[Item, int]:
        counts = dict(counts)
        for number, tier in enumerate(self.tiers):
            counts[Item("excess", number)] = tier.units(counts) - tier.least
        return counts


def items_of(network: Network, routes: Sequence[IndexedRoute]) -> dict[Item, int]:
    """How often the plan of these routes pays for each item."""
    counts = {Item("vehicle", kind): size for kind, size in enumerate(fleet_of(network, routes))}
    counts |= {Item("station", s): 1 for route in routes for s in stations_of(network, route)}
    counts |= {Item("depot", depot): 1 for depot in depots_of(network, routes)}
    for day, customers in enumerate(unserved(network, routes)):
        counts |= {Item("carrier", customer, day): 1 for customer in customers}
    return counts


def _prices(network: Network) -> Iterator[tuple[Item, float]]:
    for number, vehicle in enumerate(network.vehicle_types):
        yield Item("vehicle", number), vehicle.fixed_cost
    for station in np.flatnonzero(network.is_decision).tolist():
        yield Item("station", station), network.opening_cost[station]
    for number, depot in enumerate(network.depots):
        if depot.opening_cost:
            yield Item("depot", number), depot.opening_cost
    for day, orders in enumerate(network.days):
        for customer in orders.customers.tolist():
            if math.isfinite(price := network.carrier_cost[customer]):
                yield Item("carrier", customer, day), orders.weight * price


def _common_unit(prices: set[Fraction], grain: float) -> Fraction:
    """The largest unit of which all prices are multiples to within `grain`, or else that."""
    values = np.array([float(price) for price in prices])
    for parts in range(1, int(values.min() / grain) + 1):
        multiples = np.round(values / values.min() * parts)
        if (values - multiples * (values / multiples).min()).max() <= grain:
            return min(price / int(k) for price, k in zip(prices, multiples, strict=True))
    return Fraction(grain)
