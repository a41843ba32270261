"""The times and charges of one vehicle on one route.

The recharge policies only propose amounts. The verdict always comes from replaying them.
"""

import math
import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Recharge, Visit
from evrp_exact.validation.full_recharge import fewest_fills
from evrp_exact.validation.partial_recharge import earliest_amounts
from evrp_exact.validation.stops import Charges, Stop, after_rescue

# Solvers add up in another order. A stop costs them and us a few roundings each.
NOISE_PER_STOP = 16 * sys.float_info.epsilon

Schedule = tuple[Visit, ...]
Limit = tuple[int, Literal["window", "battery"]]  # with the position of its stop


class _Trial(NamedTuple):
    charges: Charges
    schedule: Schedule


_NO_BATTERY = Battery(0.0, 0.0)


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

    @property
    def reserve(self) -> float:
        return self.battery.reserve if self.battery else 0.0

    @property
    def usable_battery(self) -> Battery | None:
        """The part above the reserve, which is all that the recharge policies see."""
        battery, reserve = self.battery, self.reserve
        if battery is None or not reserve:
            return battery
        initial = battery.start_charge - reserve
        return Battery(battery.capacity - reserve, battery.consumption, initial=initial)

    @property
    def has_choice(self) -> bool:
        """Whether the policy leaves more to decide than which plug a station visit takes."""
        return self.battery is not None and any(
            stop.plugs and (stop.is_customer or self.recharge == "partial") for stop in self.stops
        )

    @property
    def charges(self) -> Charges:
        return self._trial.charges

    @property
    def schedule(self) -> Schedule:
        """A feasible schedule if there is one, and otherwise the one that comes closest."""
        return self._trial.schedule

    def exceeded(self, schedule: Schedule, tolerance: float) -> list[Limit]:
        limits: list[Limit] = []
        least_charge = self.reserve - tolerance - self.charge_noise
        for position, (stop, visit) in enumerate(zip(self.stops, schedule, strict=True)):
            late = visit.start - stop.closes
            if late > tolerance and late > tolerance + self.time_noise(stop):
                limits.append((position, "window"))
            if visit.charge is not None and visit.charge < least_charge:
                limits.append((position, "battery"))
        return limits

    def widened(self, tolerance: float = TOLERANCE, *, but: Collection[Limit] = ()) -> list[Stop]:
        """The stops with their limits relaxed."""
        # Some of the noise goes to the proposal, so that the replay has the rest.
        share = 0.5 if tolerance else 0.25
        least_charge = -(tolerance + share * self.charge_noise)
        return [
            stop._replace(
                closes=stop.closes
                + ((at, "window") not in but) * (tolerance + share * self.time_noise(stop)),
                least_charge=((at, "battery") not in but) * least_charge,
            )
            for at, stop in enumerate(self.stops)
        ]

    def replay(self, charges: Charges) -> Schedule:
        battery, reserve = self.usable_battery or _NO_BATTERY, self.reserve
        time, charge = self.stops[0].opens, battery.start_charge
        visits = []
        for position, (stop, load) in enumerate(zip(self.stops, self._loads, strict=True)):
            arrival = time + stop.time
            start = max(arrival, stop.opens)
            time = start + stop.service
            charge -= battery.consumption * stop.distance
            on_arrival, charged, charger = charge, 0.0, None
            if position in charges:
                plug, level = charges[position]
                charge = after_rescue(charge, battery)
                charged = self._without_noise(max(0.0, level - charge))
                charge = max(charge, level)
                if charged:
                    time, charger = max(time, arrival + plug.delay + plug.rate * charged), plug.name
            visits.append(
                Visit(
                    stop=stop.id,
                    arrival=arrival,
                    start=start,
                    departure=time,
                    charge=self._without_noise(on_arrival) + reserve if self.battery else None,
                    charged=charged,
                    load=load,
                    charger=charger,
                )
            )
        return tuple(visits)

    @cached_property
    def _longest_charge(self) -> float:
        slowest = max((plug.rate for stop in self.stops for plug in stop.plugs), default=0.0)
        return slowest * self.battery.capacity if self.battery else 0.0

    @cached_property
    def _trial(self) -> _Trial:
        plain = self._try(self.stops)
        if not self.has_choice or not self.exceeded(plain.schedule, TOLERANCE):
            return plain
        return self._using_tolerance() or plain

    def _try(self, stops: Sequence[Stop]) -> _Trial:
        charges, battery = {}, self.usable_battery
        if battery and any(stop.plugs for stop in stops):
            propose = fewest_fills if self.recharge == "full" else earliest_amounts
            charges = propose(stops, battery)
        return _Trial(charges, self.replay(charges))

    def _using_tolerance(self) -> _Trial | None:
        """Widens every limit, then takes back each one that the route can do without."""
        strict: set[Limit] = set()
        best = self._widened_but_for(strict)
        tried: set[Limit] = set()
        while best and (untried := [x for x in self.exceeded(best.schedule, 0) if x not in tried]):
            tried.add(untried[0])
            if tighter := self._widened_but_for(strict | {untried[0]}):
                best = tighter
                strict.add(untried[0])
        return best

    def _widened_but_for(self, strict: set[Limit]) -> _Trial | None:
        trial = self._try(self.widened(but=strict))
        return None if self.exceeded(trial.schedule, TOLERANCE) else trial

    def _without_noise(self, energy: float) -> float:
        return 0.0 if abs(energy) <= self.charge_noise / 2 else energy

    @cached_property
    def _loads(self) -> list[float]:
        """Summed from the end, so that the vehicle is exactly empty at a reload and at home."""
        loads = [0.0]
        for stop in reversed(self.stops[1:]):
            loads.append(0.0 if stop.reloads else loads[-1] + stop.demand)
        return loads[::-1]
