"""Cover cuts: with at most so many vehicles, one of these stations must open."""

import math
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from evrp_exact.bpc.benders.day import Day
from evrp_exact.bpc.benders.lifting import SHORTFALL, add_lifted
from evrp_exact.bpc.benders.master import Design, Master, Stations
from evrp_exact.bpc.settings import Settings
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.network import Network
from evrp_exact.network.placement import place_stations
from evrp_exact.runtime.budget import Budget, OutOfBudget

_CENTRES = 12
_REGION_SIZES = 0.2, 0.3, 0.45  # as shares of all decisions
_FIRST_SECONDS = 2.0
_MAX_DAYS = 5  # that give cuts for one design
_MAX_WASTE = 0.3  # the share of the time for regions that give no cut
_TRIAL = 3.0  # seconds that one design may waste beyond that


class CoverSeparator:
    """Each method adds the cuts that it finds to the master, and returns whether there are any."""

    def __init__(
        self, network: Network, master: Master, days: list[Day], settings: Settings
    ) -> None:
        self._master, self._settings = master, settings
        self._seconds = dict.fromkeys(days, 0.0)  # of each day's last test, if that refuted
        has_regions = network.is_decision.sum() >= max(1, settings.region_covers)
        self._regions = _regions(network) if has_regions else []
        self._spent = self._wasted = 0.0
        self._last_lifting = 0, 0.0  # the stations that it opened, and its seconds

    def by_orders(self, design: Design, budget: Budget) -> bool:
        """The cuts that take no LP, since some order cannot be served even on its own.

        Where no detour saves anything, a route stays feasible when it serves just one of its
        customers, and only stops at the stations of the others.
        """
        largest, count = self._master.largest, 0
        others = sorted(largest.stations - design.stations)
        for day in self._seconds:
            network, (vehicle,) = day.network, day.network.classes
            if not (self._settings.order_covers and vehicle.is_metric):
                break
            usable = network.usable(design.stations)
            for customer in budget.polling(vehicle.orders.customers.tolist()):
                is_optional = math.isfinite(network.carrier_cost[customer])
                if is_optional or place_stations(network, 0, [customer], usable, budget):
                    continue
                trip = _kernels.Witness(vehicle.kernel, [[customer]], [1.0], 1.0)
                guess = design.stations.union(trip.harmless(math.inf, usable, others, 0, budget))
                if not place_stations(network, 0, [customer], network.usable(guess), budget):
                    self._master.add(day.number, Design(largest.vehicles, guess), math.inf)
                    count += 1
        self._settings.uses["order_covers"] += count
        return count > 0

    def by_days(self, design: Design, budget: Budget) -> bool:
        """The cuts from days that cannot be routed under the design."""
        refuting = self._refuting(design, budget)
        first = next(refuting, None)
        if first is None:
            return False
        if not self._pays_to_lift(design, first):
            return True
        has_small_cut, started = False, budget.elapsed
        if self._regions and self._wasted <= _MAX_WASTE * self._spent:
            for day in chain([first], islice(refuting, _MAX_DAYS - 1)):
                if self._by_regions(day, design, budget):
                    has_small_cut = True
                elif self._wasted + budget.elapsed - started > _MAX_WASTE * self._spent + _TRIAL:
                    break
        if not has_small_cut:
            self._wasted += budget.elapsed - started
            larger = add_lifted(self._master, first, design, math.inf, budget)
            self._last_lifting = len(larger.stations), budget.elapsed - started
        self._spent += budget.elapsed - started
        return True

    def _pays_to_lift(self, design: Design, day: Day) -> bool:
        """Whether the last lifting cut off designs of this size faster than testing each would."""
        opened, seconds = self._last_lifting
        return not opened or seconds / self._seconds[day] < math.comb(opened, len(design.stations))

    def _refuting(self, design: Design, budget: Budget) -> Iterator[Day]:
        """A day that is barely feasible, or barely not, takes long. So it waits for the others."""
        waiting, has_refuted = sorted(self._seconds, key=self._seconds.__getitem__), False
        seconds = _FIRST_SECONDS + 2 * min(day.seconds for day in waiting)
        while waiting and not has_refuted:
            for day in list(waiting):
                share = budget.within(seconds if len(waiting) > 1 or has_refuted else math.inf)
                started, self._seconds[day] = budget.elapsed, math.inf
                try:
                    is_refuted = day.refutes(self._master, design, share)
                except OutOfBudget:
                    budget.check()
                    continue
                waiting.remove(day)
                if is_refuted:
                    has_refuted, self._seconds[day] = True, budget.elapsed - started
                    yield day
            seconds *= 3

    def _by_regions(self, day: Day, design: Design, budget: Budget) -> bool:
        """Opens all but one region's other stations. Such covers are small, and so are strong."""
        master = self._master
        for regions in self._regions:
            covered = Stations()
            for closed in (region - design.stations for region in regions):
                trial = Design(design.vehicles, master.largest.stations - closed)
                if len(closed & covered) > len(closed) / 3:
                    continue
                if master.cost(trial) == math.inf:
                    covered |= closed
                elif day.refutes(master, trial, budget, SHORTFALL):
                    self._settings.uses["region_covers"] += 1
                    add_lifted(master, day, trial, math.inf, budget)
                    covered |= closed
            if covered:
                return True
        return False


def _regions(network: Network) -> list[list[Stations]]:
    """For each size, the decisions around centres that lie far apart."""
    stations = np.flatnonzero(network.is_decision)
    nodes, distance = network.first_station + stations, network.classes[0].distance
    between = distance[np.ix_(nodes, nodes)]
    centres = [int(np.argmax(distance[DEPOT, nodes]))]
    while len(centres) < min(_CENTRES, len(stations)):
        centres.append(int(np.argmax(between[centres].min(axis=0))))
    nearest = stations[np.argsort(between[centres], axis=1, kind="stable")].tolist()
    sizes = (math.ceil(share * len(stations)) for share in _REGION_SIZES)
    return [[Stations(row[:size]) for row in nearest] for size in sizes]
