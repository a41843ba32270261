"""The chargers and amounts that cost least, when any amount is allowed.

If a visit could mix its chargers, and plugging in at a customer never held the vehicle up, this
would be a linear program. Branch and bound takes back those liberties where a solution uses them.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, count
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.simplex import AtLeast, Optimum, Terms
from evrp_exact.validation.charging.stops import Charge, Charger, Charges, Stop, continues_visit

# Branches that tie but for the rounding of their data are not searched.
_ROUNDING = 1e-12


class Bill(NamedTuple):
    charges: Charges
    cost: float


class _Chance(NamedTuple):
    """A stop with chargers, or a departure that may be put off, and its variables' numbers."""

    position: int
    stop: Stop
    visit: int  # the position at which the visit begins
    amounts: dict[int, Charger]
    lag: int  # how much later the vehicle leaves than if it never charged

    @property
    def sure_delay(self) -> float:
        """A delay that may be assumed whichever charger is taken, or none."""
        return min([self.stop.service, *(charger.delay for charger in self.stop.chargers)])


def cheapest_amounts(stops: Sequence[Stop], battery: Battery, criteria: Criteria) -> Bill | None:
    """For a route with a chance to charge. None if no amounts keep the limits."""
    program = _Program(stops, battery, criteria)
    root = program.relaxed()
    best: Optimum | None = None
    branches = [(root, frozenset[int]())] if root else []
    while branches:
        optimum, settled = branches.pop()
        if best and optimum.cost >= best.cost * (1 - _ROUNDING):
            continue
        visit = program.unsound_visit(optimum, settled)
        if visit is None:
            best = optimum
            continue
        children = filter(None, map(optimum.subject_to, program.choices(visit)))
        in_order = sorted(children, key=lambda child: child.cost, reverse=True)
        branches += [(child, settled | {visit}) for child in in_order]
    return Bill(program.charges(best), best.cost) if best else None


class _Program:
    def __init__(self, stops: Sequence[Stop], battery: Battery, criteria: Criteria) -> None:
        self._stops, self._battery, self._criteria = stops, battery, criteria
        self._used = list(accumulate(stop.energy for stop in stops))
        self._waits, self._slacks, self._duration = _without_charging(stops)
        self._chances: list[_Chance] = []
        numbers, visit = count(), 0
        for position, stop in enumerate(stops):
            visit = visit if position and continues_visit(stops, position) else position
            if stop.chargers or (position == 0 and criteria.may_leave_later):
                amounts = {next(numbers): charger for charger in stop.chargers}
                self._chances.append(_Chance(position, stop, visit, amounts, next(numbers)))
        self._refill = next(numbers)  # what the depot adds after the route

    def relaxed(self) -> Optimum | None:
        """Of the cheapest solutions, the one that leaves first, with the least energy and lag."""
        prices = {at: charger.price for c in self._chances for at, charger in c.amounts.items()}
        energy = dict.fromkeys(prices, 1.0)
        criteria, variables = self._criteria, self._refill + 1
        costs = {**prices, self._refill: criteria.depot_price} if criteria.counts_prices else {}
        constraints = [
            *self._battery_limits(),
            AtLeast({**energy, self._refill: 1.0}, self._used[-1]),
            *self._time_limits(),
        ]
        ties: list[Terms] = [energy, {self._chances[-1].lag: 1.0}]
        if criteria.counts_duration:
            return_lag, duration, variables = variables, variables + 1, variables + 2
            costs |= {return_lag: criteria.return_cost, duration: criteria.time_cost}
            constraints += self._duration_limits(return_lag, duration)
        if criteria.may_leave_later:
            ties.insert(0, {self._chances[0].lag: 1.0})
        return Optimum.at_zero(variables, [costs, *ties]).subject_to(constraints)

    def unsound_visit(self, optimum: Optimum, settled: frozenset[int]) -> int | None:
        """A visit that mixes chargers, or is spared some of its charger's delay."""
        taken: dict[int, Charger] = {}
        for chance in self._chances:
            for amount, charger in chance.amounts.items():
                if chance.visit in settled or not optimum.value(amount):
                    continue
                if (
                    taken.setdefault(chance.visit, charger) != charger
                    or charger.delay > chance.sure_delay
                ):
                    return chance.visit
        return None

    def choices(self, visit: int) -> Iterator[list[AtLeast]]:
        """The constraints for each charger that a visit may take, and for taking none."""
        indices = [index for index, chance in enumerate(self._chances) if chance.visit == visit]
        amounts = {at: charger for i in indices for at, charger in self._chances[i].amounts.items()}
        stop = self._stops[visit]
        if all(charger.delay > stop.service for charger in stop.chargers):
            yield [AtLeast(dict.fromkeys(amounts, -1.0), 0.0)]
        for charger in stop.chargers:
            no_other = AtLeast({at: -1.0 for at, other in amounts.items() if other != charger}, 0.0)
            yield [
                no_other,
                *(row for i in indices for row in self._charging_lag(i, charger.delay)),
            ]

    def charges(self, optimum: Optimum) -> Charges:
        charges, supply = {}, self._battery.start_charge
        for chance in self._chances:
            for variable, charger in chance.amounts.items():
                if amount := optimum.value(variable):
                    supply += amount
                    charges[chance.position] = Charge(charger, supply - self._used[chance.position])
        return charges

    def _stretches(self) -> Iterator[tuple[_Chance, range]]:
        """Each chance, with the positions after it up to and including the next one."""
        ends = [chance.position + 1 for chance in self._chances[1:]] + [len(self._stops)]
        for chance, end in zip(self._chances, ends, strict=True):
            yield chance, range(chance.position + 1, end)

    def _battery_limits(self) -> Iterator[AtLeast]:
        start, so_far = self._battery.start_charge, list[int]()
        for chance, onward in self._stretches():
            so_far += chance.amounts
            needed = max(self._used[at] + self._stops[at].min_charge for at in onward) - start
            room = self._battery.capacity - start + self._used[chance.position]
            yield AtLeast(dict.fromkeys(so_far, 1.0), needed)
            yield AtLeast(dict.fromkeys(so_far, -1.0), -room)

    def _time_limits(self) -> Iterator[AtLeast]:
        for index, (chance, onward) in enumerate(self._stretches()):
            yield from self._charging_lag(index, chance.sure_delay)
            waits = list(accumulate(self._waits[at] for at in onward))
            most = min(self._slacks[at] + wait for at, wait in zip(onward, waits, strict=True))
            if most < math.inf:
                yield AtLeast({chance.lag: -1.0}, -most)
            if index + 1 < len(self._chances):
                yield AtLeast({self._chances[index + 1].lag: 1.0, chance.lag: -1.0}, -waits[-1])

    def _duration_limits(self, return_lag: int, duration: int) -> Iterator[AtLeast]:
        first, last = self._chances[0], self._chances[-1]
        yield AtLeast({return_lag: 1.0, last.lag: -1.0}, -sum(self._waits[last.position + 1 :]))
        put_off = {first.lag: 1.0} if self._criteria.may_leave_later else {}
        yield AtLeast({duration: 1.0, return_lag: -1.0, **put_off}, self._duration)
        if self._criteria.max_duration < math.inf:
            yield AtLeast({duration: -1.0}, -self._criteria.max_duration)

    def _charging_lag(self, index: int, delay: float) -> Iterator[AtLeast]:
        """Charging starts on arrival, which is late by the last lag less the waiting since."""
        chance = self._chances[index]
        terms = {chance.lag: 1.0, **{at: -charger.rate for at, charger in chance.amounts.items()}}
        least = delay - chance.stop.service - self._waits[chance.position]
        yield AtLeast(terms, least)
        if index:
            last = self._chances[index - 1]
            waiting = sum(self._waits[last.position + 1 : chance.position])
            yield AtLeast({**terms, last.lag: -1.0}, least - waiting)


def _without_charging(stops: Sequence[Stop]) -> tuple[list[float], list[float], float]:
    """For a vehicle that never charges: each wait, each start's slack, and the duration."""
    waits, slacks, time = [], [], stops[0].opens
    for stop in stops:
        arrival = time + stop.time
        start = max(arrival, stop.opens)
        waits.append(start - arrival)
        slacks.append(stop.closes - start)
        time = start + stop.service
    return waits, slacks, time - stops[0].opens
