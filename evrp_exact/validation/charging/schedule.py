"""The times and charges of one vehicle on one route.

The recharge policies only propose amounts. The verdict always comes from replaying them.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from evrp_exact.problem import TOLERANCE, Battery, Recharge, Visit
from evrp_exact.problem.tolerance import NOISE_PER_STOP, Tolerance
from evrp_exact.validation.charging.curved_amounts import earliest_curved_amounts
from evrp_exact.validation.charging.full_recharge import fewest_fills
from evrp_exact.validation.charging.partial_recharge import earliest_amounts
from evrp_exact.validation.charging.stops import Charges, Stop, after_rescue, loads_of

Leeway = Literal["noise", "tolerance", "threshold"]
Schedule = tuple[Visit, ...]
Limit = tuple[int, Literal["window", "battery"]]  # with the position of its stop


class _Trial(NamedTuple):
    charges: Charges
    schedule: Schedule


NO_BATTERY = Battery(0.0, 0.0)


def duration_of(schedule: Schedule) -> float:
    """The clock runs from the `start` at the depot, where the vehicle may still wait."""
    return schedule[-1].arrival - schedule[0].start


def _slack(by: Leeway, threshold: float, noise: float) -> float:
    if by == "threshold":
        return threshold - noise / 2
    return TOLERANCE + noise / 2 if by == "tolerance" else noise / 4


@dataclass(frozen=True)
class VehicleRoute:
    """A route as one vehicle drives it, with a battery or without one.

    Its own `schedule` leaves at the opening and takes no heed of `max_duration`.
    """

    stops: Sequence[Stop]
    battery: Battery | None
    recharge: Recharge
    tolerance: Tolerance
    max_duration: float = math.inf

    @property
    def reserve(self) -> float:
        return self.battery.reserve if self.battery else 0.0

    @cached_property
    def usable_battery(self) -> Battery | None:
        """The part above the reserve, which is all that the recharge policies see."""
        battery, reserve = self.battery, self.reserve
        if battery is None or not reserve:
            return battery
        initial = battery.start_charge - reserve
        return replace(battery, capacity=battery.capacity - reserve, initial=initial, reserve=0.0)

    @property
    def has_choice(self) -> bool:
        """Whether the policy leaves more to decide than which charger a station visit takes."""
        return self.battery is not None and any(
            stop.chargers and (stop.is_customer or self.recharge == "partial")
            for stop in self.stops
        )

    @cached_property
    def is_curved(self) -> bool:
        """Whether a time or a charge is not linear in those before, but for waits at windows."""
        for stop in self.stops:
            if stop.traffic or stop.energy < 0:
                return True
            for charger in stop.chargers:
                if charger.taper and self.battery:
                    return True
        return False

    @property
    def charges(self) -> Charges:
        return self._trial.charges

    @property
    def schedule(self) -> Schedule:
        """A feasible schedule if there is one, and otherwise the one that comes closest."""
        return self._trial.schedule

    def exceeded(self, schedule: Schedule, *, strictly: bool = False) -> list[Limit]:
        """The limits that it breaks: by more than the tolerance or, `strictly`, than noise."""
        limits: list[Limit] = []
        min_charge = self.reserve - (self._charge_noise if strictly else self._charge_tolerance)
        spare_time = self._time_noise if strictly else self.tolerance.on_time
        for position, (stop, visit) in enumerate(zip(self.stops, schedule, strict=True)):
            late = visit.start - stop.closes
            if late > 0 and late > spare_time(stop.closes):
                limits.append((position, "window"))
            if visit.charge is not None and visit.charge < min_charge:
                limits.append((position, "battery"))
        return limits

    def widened(self, by: Leeway = "threshold", *, but: Collection[Limit] = ()) -> list[Stop]:
        """The stops with their limits relaxed, less some noise that is left for the replay."""
        stops, min_charge = [], -_slack(by, self._charge_tolerance, self._charge_noise)
        for at, stop in enumerate(self.stops):
            closes = stop.closes
            if closes < math.inf and (at, "window") not in but:
                closes += _slack(by, self.tolerance.on_time(closes), self._time_noise(closes))
            least = 0.0 if (at, "battery") in but else min_charge
            stops.append(stop._replace(closes=closes, min_charge=least))
        return stops

    def is_too_long(self, duration: float) -> bool:
        return duration > self.max_duration + self.tolerance.on_duration(self.max_duration)

    def longest(self, by: Leeway = "threshold") -> float:
        """The limit on the duration, relaxed like those of `widened`."""
        limit, tolerance = self.max_duration, self.tolerance
        if limit == math.inf:
            return limit
        noise = self._time_noise(tolerance.horizon + limit)
        return limit + _slack(by, tolerance.on_duration(limit), noise)

    def replay(
        self, charges: Charges, delay: float = 0.0, waits: Mapping[int, float] | None = None
    ) -> Schedule:
        """`delay` and `waits` are those of a `Timing`."""
        battery, reserve = self.usable_battery or NO_BATTERY, self.reserve
        time, charge = self.stops[0].opens + delay, battery.start_charge
        visits = []
        for position, (stop, load) in enumerate(zip(self.stops, self.loads, strict=True)):
            arrival = stop.arrival(time) if stop.traffic else time + stop.time
            start = max(arrival, stop.opens)
            time = start + stop.service
            charge -= stop.energy
            if stop.energy < 0:
                charge = min(charge, battery.capacity)
            on_arrival, charged, name = charge, 0.0, None
            if position in charges:
                charger, level = charges[position]
                charge = after_rescue(charge, battery)
                charged = self._without_noise(max(0.0, level - charge))
                if charged:
                    time = max(time, arrival + charger.delay + charger.time(charge, charged))
                    name = charger.name
                charge = max(charge, level)
            if waits:
                time = max(time, waits.get(position, time))
            visits.append(
                Visit(
                    stop=stop.id,
                    arrival=arrival,
                    start=start,
                    departure=time,
                    charge=self._without_noise(on_arrival) + reserve if self.battery else None,
                    charged=charged,
                    load=load,
                    charger=name,
                    road=stop.road,
                    speed=stop.speed,
                )
            )
        return tuple(visits)

    def noise(self, magnitude: float) -> float:
        return NOISE_PER_STOP * min(len(self.stops), self.tolerance.max_stops) * magnitude

    def _time_noise(self, closes: float) -> float:
        return self.noise(closes + self.tolerance.longest_charge)

    @cached_property
    def _charge_noise(self) -> float:
        return self.noise(self.battery.capacity + TOLERANCE) if self.battery else 0.0

    @cached_property
    def _charge_tolerance(self) -> float:
        return self.tolerance.on_amount(self.battery.capacity) if self.battery else 0.0

    @cached_property
    def _trial(self) -> _Trial:
        plain = self._try(self.stops)
        if not self.has_choice or not self.exceeded(plain.schedule):
            return plain
        return self._using("tolerance") or self._using("threshold") or plain

    def _try(self, stops: Sequence[Stop]) -> _Trial:
        charges, battery = {}, self.usable_battery
        if battery and any(stop.chargers for stop in stops):
            amounts = earliest_curved_amounts if self.is_curved else earliest_amounts
            propose = fewest_fills if self.recharge == "full" else amounts
            charges = propose(stops, battery)
        return _Trial(charges, self.replay(charges))

    def _using(self, leeway: Leeway) -> _Trial | None:
        """Widens every limit, then takes back each one that the route can do without."""
        strict: set[Limit] = set()
        best = self._widened_but_for(strict, leeway)
        tried: set[Limit] = set()
        while best and (
            untried := [x for x in self.exceeded(best.schedule, strictly=True) if x not in tried]
        ):
            tried.add(untried[0])
            if tighter := self._widened_but_for(strict | {untried[0]}, leeway):
                best = tighter
                strict.add(untried[0])
        return best

    def _widened_but_for(self, strict: set[Limit], leeway: Leeway) -> _Trial | None:
        trial = self._try(self.widened(leeway, but=strict))
        return None if self.exceeded(trial.schedule) else trial

    def _without_noise(self, energy: float) -> float:
        return 0.0 if abs(energy) <= self._charge_noise / 2 else energy

    @cached_property
    def loads(self) -> list[float]:
        return loads_of(self.stops)
