"""The times and charges of one vehicle on one route.

The recharge policies only propose amounts. The verdict always comes from replaying them.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from evrp_exact.problem import TOLERANCE, Battery, Recharge, Visit
from evrp_exact.validation.full_recharge import full_levels
from evrp_exact.validation.partial_recharge import partial_levels
from evrp_exact.validation.stops import Stop, after_rescue

# Solvers add up in another order. A stop costs them and us a few roundings each.
NOISE_PER_STOP = 16 * sys.float_info.epsilon

Schedule = tuple[Visit, ...]
Limit = tuple[int, Literal["window", "battery"]]  # with the position of its stop


@dataclass(frozen=True)
class Journey:
    """A route's stops, driven with a given battery or without one."""

    stops: Sequence[Stop]
    battery: Battery | None
    recharge: Recharge

    def noise(self, magnitude: float) -> float:
        return NOISE_PER_STOP * len(self.stops) * magnitude

    def time_noise(self, stop: Stop) -> float:
        return self.noise(stop.closes + self._longest_charge) if stop.closes < math.inf else 0.0

    @cached_property
    def charge_noise(self) -> float:
        return self.noise(self.battery.capacity + TOLERANCE) if self.battery else 0.0

    def schedule(self) -> Schedule:
        """A feasible schedule if there is one, and otherwise the one that comes closest."""
        plain = self._replay(self._levels(self.stops))
        if not self._has_choice or not self.exceeded(plain, TOLERANCE):
            return plain
        return self._using_tolerance() or plain

    def exceeded(self, schedule: Schedule, tolerance: float) -> list[Limit]:
        limits: list[Limit] = []
        for position, (stop, visit) in enumerate(zip(self.stops, schedule, strict=True)):
            late = visit.start - stop.closes
            if late > tolerance and late > tolerance + self.time_noise(stop):
                limits.append((position, "window"))
            if visit.charge is not None and visit.charge < -tolerance - self.charge_noise:
                limits.append((position, "battery"))
        return limits

    @cached_property
    def _longest_charge(self) -> float:
        slowest = max(stop.rate or 0.0 for stop in self.stops)
        return slowest * self.battery.capacity if self.battery else 0.0

    @property
    def _has_choice(self) -> bool:
        return self.battery is not None and any(
            stop.rate is not None and (stop.is_customer or self.recharge == "partial")
            for stop in self.stops
        )

    def _using_tolerance(self) -> Schedule | None:
        """Widens every limit, then takes back each one that the route can do without."""
        strict: set[Limit] = set()
        best = self._widened_but_for(strict)
        tried: set[Limit] = set()
        while best and (untried := [x for x in self.exceeded(best, 0.0) if x not in tried]):
            tried.add(untried[0])
            if tighter := self._widened_but_for(strict | {untried[0]}):
                best = tighter
                strict.add(untried[0])
        return best

    def _widened_but_for(self, strict: set[Limit]) -> Schedule | None:
        # Half of the noise goes to the proposal, so that the replay has the other half.
        stops = [
            stop._replace(
                closes=stop.closes
                + ((at, "window") not in strict) * (TOLERANCE + self.time_noise(stop) / 2),
                least_charge=((at, "battery") not in strict) * -(TOLERANCE + self.charge_noise / 2),
            )
            for at, stop in enumerate(self.stops)
        ]
        schedule = self._replay(self._levels(stops))
        return None if self.exceeded(schedule, TOLERANCE) else schedule

    def _levels(self, stops: Sequence[Stop]) -> dict[int, float]:
        if self.battery is None or all(stop.rate is None for stop in stops):
            return {}
        return (full_levels if self.recharge == "full" else partial_levels)(stops, self.battery)

    def _replay(self, levels: Mapping[int, float]) -> Schedule:
        battery = self.battery or Battery(0.0, 0.0)
        time, charge = self.stops[0].opens, battery.start_charge
        visits = []
        for position, (stop, load) in enumerate(zip(self.stops, self._loads, strict=True)):
            arrival = time + stop.time
            start = max(arrival, stop.opens)
            time = start + stop.service
            charge -= battery.consumption * stop.distance
            on_arrival, charged = charge, 0.0
            if stop.rate is not None:
                charge = after_rescue(charge, battery)
                charged = max(0.0, levels.get(position, charge) - charge)
                charge += charged
                time = max(time, arrival + stop.rate * charged)
            visits.append(
                Visit(
                    stop=stop.id,
                    arrival=arrival,
                    start=start,
                    departure=time,
                    charge=self._without_noise(on_arrival) if self.battery else None,
                    charged=self._without_noise(charged),
                    load=load,
                )
            )
        return tuple(visits)

    def _without_noise(self, energy: float) -> float:
        return 0.0 if abs(energy) <= self.charge_noise / 2 else energy

    @cached_property
    def _loads(self) -> list[float]:
        """Summed from the end, so that the vehicle comes home exactly empty."""
        loads = [0.0]
        for stop in reversed(self.stops[1:]):
            loads.append(loads[-1] + stop.demand)
        return loads[::-1]
