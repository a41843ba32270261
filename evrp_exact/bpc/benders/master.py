"""The Benders master: the fleet and the stations, with each day's cost bounded by cuts."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Indices
from evrp_exact.network.network import Network
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.precision import FINEST_GAP

Stations = frozenset[int]

_PATIENCE = 3000  # nodes in which to improve on a design that is below the target already


class Design(NamedTuple):
    """What the days share: the size of the fleet, and the open stations among the decisions."""

    vehicles: int
    stations: Stations

    def is_within(self, other: "Design") -> bool:
        return self.vehicles <= other.vehicles and self.stations <= other.stations

    def with_stations(self, more: Stations) -> "Design":
        return Design(self.vehicles, self.stations | more)


@dataclass(frozen=True)
class Cut:
    """Within `design`, the day costs at least `bound`. That is infinite in a cover cut."""

    day: int
    design: Design
    bound: float
    decisions: Stations

    @cached_property
    def stations(self) -> Indices:
        """Those of which any one takes a plan out of the cut."""
        return np.array(sorted(self.decisions - self.design.stations), dtype=np.int32)

    def implies(self, other: "Cut") -> bool:
        return self.bound >= other.bound and other.design.is_within(self.design)


class Master:
    """Keeps a bound for each size of fleet, and searches the stations for one size at a time."""

    def __init__(self, network: Network, min_vehicles: int) -> None:
        self._network = network
        self._cuts: list[list[Cut]] = [[] for _ in network.days]
        (fleet,) = network.vehicle_types
        self._vehicle_cost, most = fleet.fixed_cost, min(fleet.count, network.max_vehicles)
        self.largest = Design(most, Stations(np.flatnonzero(network.is_decision).tolist()))
        fewest = min(min_vehicles, most) if fleet.fixed_cost else most
        self._bounds = {size: size * fleet.fixed_cost for size in range(fewest, most + 1)}
        self._site = np.arange(network.num_stations, dtype=np.int32)
        for site in network.sites:
            self._site[list(site)] = site[0]

    @property
    def bound(self) -> float:
        """On all plans."""
        return min(self._bounds.values())

    @property
    def covers(self) -> list[Cut]:
        distinct = {c.design: c for day in self._cuts for c in day if c.bound == math.inf}
        return list(distinct.values())

    def add(self, day: int, design: Design, bound: float) -> None:
        cut, cuts = Cut(day, design, bound, self.largest.stations), self._cuts[day]
        if not any(other.implies(cut) for other in cuts):
            cuts[:] = [*(other for other in cuts if not cut.implies(other)), cut]

    def day_bound(self, day: int, design: Design) -> float:
        return max((c.bound for c in self._cuts[day] if design.is_within(c.design)), default=0.0)

    def investment(self, design: Design) -> float:
        opening = self._network.opening_cost[list(design.stations)]
        return math.fsum([design.vehicles * self._vehicle_cost, *opening])

    def cost(self, design: Design) -> float:
        """What a plan that pays for this design costs at least."""
        days = (self.day_bound(day, design) for day in range(len(self._cuts)))
        return math.fsum([self.investment(design), *days])

    def below(self, target: float, budget: Budget) -> Design | None:
        """A design that the cuts leave cheaper than the target. Without one, `bound` reaches it."""
        network, rounding = self._network, FINEST_GAP * target
        limits = network.max_open, len(network.days)
        while self.bound < target - rounding:
            vehicles = min(self._bounds, key=self._bounds.__getitem__)
            paid = vehicles * self._vehicle_cost
            cuts = [cut for day in self._cuts for cut in day if cut.design.vehicles >= vehicles]
            cuts.sort(key=lambda cut: (cut.bound, len(cut.stations)))
            stations, cost, is_best = _kernels.choose_stations(
                network.opening_cost, self._site, *limits, cuts, target - paid, _PATIENCE, budget
            )
            if is_best:
                proved = (target if stations is None else paid + cost) - rounding
                self._bounds[vehicles] = max(self._bounds[vehicles], proved)
            is_lowest = self._bounds[vehicles] == self.bound
            if stations is not None and is_lowest:
                return Design(vehicles, self._with_free_stations(stations))
            budget.check()
        return None

    def _with_free_stations(self, stations: list[int]) -> Stations:
        taken = {self._site[station]: station for station in stations}
        for station in sorted(self.largest.stations):
            if self._network.opening_cost[station] == 0 and len(taken) < self._network.max_open:
                taken.setdefault(self._site[station], station)
        return Stations(taken.values())
