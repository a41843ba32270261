"""The times, charges and costs with which a vehicle can leave a stop, after given stops before it.

Each class keeps these options in a form of its own, and all have the same methods. Charges are
counted from the reserve. A stay lasts at least `least`, and at least `until` that time.
"""

import math
from typing import NamedTuple

from evrp_exact.problem import Battery
from support.oracle_polyhedra import LACK, NOISE, TIME, at_least, at_most, corners, holds, moved

# The rules forgive 1e-6, and a sum that is just that much over must not fail by rounding.
SLACK = 1e-6 + 4e-11
ALWAYS = (0.0, math.inf)


def charging_for(instance, vehicle):
    """The simplest class that is exact for this vehicle type."""
    if instance.recharge == "full" or vehicle.battery is None:
        return FullCharging(instance, vehicle)
    even = EvenCharging(instance, vehicle)
    offers = {(charger.time_per_energy, even.price(charger)) for charger in _chargers(instance)}
    return even if offers <= {(even.rate, even.depot_price)} else AnyCharging(instance, vehicle)


def _chargers(instance):
    return [charger for station in instance.stations for charger in station.all_chargers]


class Charging:
    def __init__(self, instance, vehicle):
        battery = vehicle.battery or Battery(capacity=0, consumption=0)
        self.consumption = battery.consumption
        self.full = battery.capacity - battery.reserve
        self.first = battery.start_charge - battery.reserve
        self.opens, _ = instance.depot.window or ALWAYS
        self.timed = instance.objective == "vehicles-time"
        self.priced = instance.has_costs
        self.per_distance = vehicle.distance_cost if self.priced else 0 if self.timed else 1
        self.depot_price = instance.depot.energy_price if self.priced else 0.0

    def price(self, charger):
        return charger.price if self.priced and charger.price is not None else self.depot_price


class Point(NamedTuple):
    time: float
    charge: float
    paid: float


class FullCharging(Charging):
    """Every stop fills the battery, which leaves nothing to choose."""

    def start(self):
        return Point(self.opens, self.first, 0.0)

    def beats(self, one, other):
        a, b = one.options, other.options
        return (
            one.distance <= other.distance
            and a.time <= b.time
            and a.charge >= b.charge
            and a.paid <= b.paid
        )

    def drive(self, at, leg, closes):
        time, charge = at.time + leg.time, at.charge - self.consumption * leg.distance
        return Point(time, charge, at.paid) if charge >= -SLACK and time <= closes + SLACK else None

    def stay(self, at, least, until):
        return Point(max(at.time + least, until), at.charge, at.paid)

    def charge(self, at, charger, stop_time, least, until):
        amount = self.full - at.charge
        duration = max(least, stop_time + charger.time_per_energy * amount)
        paid = at.paid + self.price(charger) * amount
        return Point(max(at.time + duration, until), self.full, paid)

    def cost(self, home, distance):
        if self.timed:
            return home.time - self.opens
        refill = self.depot_price * max(0.0, self.first - home.charge)
        return self.per_distance * distance + home.paid + refill


class Line(NamedTuple):
    """It can leave at `time` with `charge` or, by charging for longer before, with up to `most`."""

    time: float
    charge: float
    most: float


class EvenCharging(Charging):
    """Partial recharge where every charger has one rate and the depot's price."""

    def __init__(self, instance, vehicle):
        super().__init__(instance, vehicle)
        self.rate = max((charger.time_per_energy for charger in _chargers(instance)), default=0.0)
        # Running the battery below empty by the tolerance must not shorten a total time.
        self.overdraft = NOISE if self.timed else SLACK

    def start(self):
        return Line(self.opens, self.first, self.first)

    def energy_in(self, duration):
        return duration / self.rate if self.rate else math.inf

    def ready_with(self, at, charge):
        """The earliest time at which it can leave with at least `charge`."""
        return at.time + self.rate * max(0.0, charge - at.charge)

    def beats(self, one, other):
        a, b = one.options, other.options
        return (
            one.distance <= other.distance
            and a.time <= b.time
            and a.most >= b.most
            and self.ready_with(a, b.most) <= self.ready_with(b, b.most)
        )

    def drive(self, at, leg, closes):
        used = self.consumption * leg.distance
        needed = min(used - self.overdraft, at.most)
        time = self.ready_with(at, needed) + leg.time
        if at.most < used - SLACK or time > closes + SLACK:
            return None
        charge = max(at.charge, needed) - used
        most = min(at.most - used, charge + self.energy_in(closes + SLACK - time))
        return Line(time, charge, most)

    def stay(self, at, least, until):
        # Time that would be spent waiting here was better spent charging before.
        wait = max(0.0, until - least - at.time)
        return Line(at.time + wait + least, min(at.most, at.charge + self.energy_in(wait)), at.most)

    def charge(self, at, _charger, stop_time, least, until):
        plugged = at.time + stop_time
        time = max(plugged, at.time + least, until)
        return Line(time, min(self.full, at.charge + self.energy_in(time - plugged)), self.full)

    def cost(self, home, distance):
        if self.timed:
            return home.time - self.opens
        return (self.per_distance + self.depot_price * self.consumption) * distance


class AnyCharging(Charging):
    """Partial recharge at any rates and prices. The options are the corners of a convex set."""

    def start(self):
        return [(self.opens, self.full - self.first, 0.0)]

    def beats(self, one, other):
        a, b = one.options, other.options
        might = all(min(x) <= min(y) + NOISE for x, y in zip(_axes(a), _axes(b), strict=True))
        return might and all(holds(a, point) for point in b)

    def drive(self, points, leg, closes):
        used, cost = self.consumption * leg.distance, self.per_distance * leg.distance
        points = at_most(moved(points, leg.time, used, cost), LACK, self.full, SLACK)
        return at_most(points, TIME, closes, SLACK) or None

    def stay(self, points, least, until):
        return at_least(moved(points, time=least), TIME, until)

    def charge(self, points, charger, stop_time, least, until):
        rate, price = charger.time_per_energy, self.price(charger)
        # More than enough to fill a battery that is overdrawn by the tolerance.
        plenty = 2 * self.full + 1
        points = moved(points, time=max(least, stop_time))
        if least > stop_time and rate:
            meanwhile = min(plenty, (least - stop_time) / rate)
            points = self._with_up_to(meanwhile, points, 0.0, price)
        return corners(at_least(self._with_up_to(plenty, points, rate, price), TIME, until))

    def _with_up_to(self, amount, points, rate, price):
        return at_least(points + moved(points, rate * amount, -amount, price * amount), LACK, 0.0)

    def cost(self, home, _distance):
        if self.timed:
            return min(time for time, _, _ in home) - self.opens
        # Coming home with more than the first charge earns nothing.
        spare = self.full - self.first
        ends = at_least(home, LACK, spare)
        return min(cost + self.depot_price * (lack - spare) for _, lack, cost in ends)


def _axes(points):
    return zip(*points, strict=True)
