"""The times, charges and costs with which a vehicle can leave a stop, after given stops before it.

Each class keeps these options in a form of its own, and all have the same methods. Charges are
counted from the reserve. A stay lasts at least `least`, and at least `until` that time.
The costs include those of the legs driven.
"""

import math
from typing import NamedTuple

from evrp_exact.problem import Battery
from support.oracle_polyhedra import LACK, NOISE, TIME, at_least, at_most, corners, holds, moved

# The rules forgive 1e-6, and a sum that is just that much over must not fail by rounding.
SLACK = 1e-6 + 4e-11
ALWAYS = (0.0, math.inf)


def straight_charging_for(instance, vehicle, depot):
    """The simplest class here, if any, that is exact without taper, periods and negative energy."""
    route = instance, vehicle, depot
    plain = Charging(*route)
    if instance.recharge == "full" or vehicle.battery is None:
        return (FreeFullCharging if plain.may_leave_later else FullCharging)(*route)
    offers = {(charger.time_per_energy, plain.price(charger)) for charger in all_chargers(instance)}
    if offers <= {(plain.rate, plain.depot_price)}:
        return (FreeEvenCharging if plain.may_leave_later else EvenCharging)(*route)
    return None if plain.may_leave_later else AnyCharging(*route)


def all_chargers(instance):
    return [charger for station in instance.stations for charger in station.all_chargers]


class Charging:
    def __init__(self, instance, vehicle, depot):
        battery = vehicle.battery or Battery(capacity=0, consumption=0)
        self.full = battery.capacity - battery.reserve
        self.first = battery.start_charge - battery.reserve
        self.rate = max(
            (charger.time_per_energy for charger in all_chargers(instance)), default=0.0
        )
        self.timed = instance.objective == "vehicles-time"
        self.priced = instance.has_costs
        self.depot_price = depot.energy_price if self.priced else 0.0
        self.time_cost = vehicle.time_cost if self.priced else 0.0
        by_driving = instance.objective == "vehicles-driving-time"
        self.driving_cost = vehicle.driving_cost if self.priced else float(by_driving)
        self.drag_cost = vehicle.drag_cost if self.priced else 0.0

        openings, closings = zip(depot.window or ALWAYS, vehicle.window or ALWAYS, strict=True)
        self.depot_opens, self.opens, self.closes = openings[0], max(openings), min(closings)
        self.longest = math.inf if vehicle.max_duration is None else vehicle.max_duration
        duration_counts = self.time_cost > 0 or self.longest < math.inf
        self.may_leave_later = duration_counts and vehicle.departure == "any"
        if not self.may_leave_later:
            self.closes = min(self.closes, self.opens + self.longest)

    def parts(self, options):
        """What `drive` or `charge` returned, as options that are each followed on their own."""
        return (options,) if options else ()

    def price(self, charger):
        return charger.price if self.priced and charger.price is not None else self.depot_price

    def cost_of_driving(self, distance, time):
        drag = self.drag_cost and distance and self.drag_cost * distance * (distance / time) ** 2
        return self.driving_cost * time + drag

    def cost_of_time(self, back, duration):
        """`back` is the earliest return. Leaving just late enough for a limit never delays it."""
        return back - self.depot_opens if self.timed else self.time_cost * duration


class Point(NamedTuple):
    time: float
    charge: float
    paid: float


class FullCharging(Charging):
    """Every stop fills the battery, which leaves nothing to choose."""

    def start(self):
        return Point(self.opens, self.first, 0.0)

    def beats(self, a, b):
        return a.paid <= b.paid and a.time <= b.time and a.charge >= b.charge

    def drive(self, at, leg, closes):
        time, charge = at.time + leg.time, at.charge - leg.energy
        if charge < -SLACK or time > closes + SLACK:
            return None
        return Point(time, charge, at.paid + leg.cost)

    def stay(self, at, least, until):
        return Point(max(at.time + least, until), at.charge, at.paid)

    def charge(self, at, charger, stop_time, least, until):
        amount = self.full - at.charge
        at = self.stay(at, max(least, stop_time + charger.time_per_energy * amount), until)
        return type(at)(at.time, self.full, at.paid + self.price(charger) * amount, *at[3:])

    def duration(self, home):
        return home.time - self.opens

    def cost(self, home):
        refill = self.depot_price * max(0.0, self.first - home.charge)
        return home.paid + refill + self.cost_of_time(home.time, self.duration(home))


class FreePoint(NamedTuple):
    """Having left the depot at any d up to `latest`, it is ready at max(time, d + duration)."""

    time: float
    charge: float
    paid: float
    duration: float
    latest: float


class FreeFullCharging(FullCharging):
    """Full recharge, or no battery, where the departure is chosen to shorten the route."""

    def start(self):
        return FreePoint(*super().start(), 0.0, math.inf)

    def beats(self, a, b):
        return super().beats(a, b) and a.duration <= b.duration and a.latest >= b.latest

    def drive(self, at, leg, closes):
        there, duration = super().drive(at, leg, closes), at.duration + leg.time
        if there is None or duration > self.longest + SLACK:
            return None
        # The tolerance forgives a late arrival, but buys no later departure.
        return FreePoint(*there, duration, min(at.latest, max(closes, there.time) - duration))

    def stay(self, at, least, until):
        duration = max(at.duration + least, until - at.latest)
        return FreePoint(*super().stay(at, least, until), duration, at.latest)

    def duration(self, home):
        return home.duration


class Line(NamedTuple):
    """It can leave at `time` with `charge` or, by charging for longer before, with up to `most`."""

    time: float
    charge: float
    most: float
    paid: float


class EvenCharging(Charging):
    """Partial recharge where every charger has one rate and the depot's price."""

    def __init__(self, instance, vehicle, depot):
        super().__init__(instance, vehicle, depot)
        # Running the battery below empty by the tolerance must not shorten a time that counts.
        self.overdraft = NOISE if self.timed or self.time_cost else SLACK

    def start(self):
        return Line(self.opens, self.first, self.first, 0.0)

    def energy_in(self, duration):
        return duration / self.rate if self.rate else math.inf

    def ready_with(self, at, charge):
        """The earliest time at which it can leave with at least `charge`."""
        return at.time + self.rate * max(0.0, charge - at.charge)

    def beats(self, a, b):
        return (
            a.paid <= b.paid
            and a.time <= b.time
            and a.most >= b.most
            and self.ready_with(a, b.most) <= self.ready_with(b, b.most)
        )

    def drive(self, at, leg, closes):
        used = leg.energy
        needed = min(used - self.overdraft, at.most)
        time = self.ready_with(at, needed) + leg.time
        if at.most < used - SLACK or time > closes + SLACK:
            return None
        charge = max(at.charge, needed) - used
        most = min(at.most - used, charge + self.energy_in(closes + SLACK - time))
        return Line(time, charge, most, at.paid + leg.cost + self.depot_price * used)

    def stay(self, at, least, until):
        # Time that would be spent waiting here was better spent charging before.
        wait = max(0.0, until - least - at.time)
        charge = min(at.most, at.charge + self.energy_in(wait))
        return Line(at.time + wait + least, charge, at.most, at.paid)

    def charge(self, at, _charger, stop_time, least, until):
        plugged = at.time + stop_time
        time = max(plugged, at.time + least, until)
        charge = min(self.full, at.charge + self.energy_in(time - plugged))
        return Line(time, charge, self.full, at.paid)

    def cost(self, home):
        return home.paid + self.cost_of_time(home.time, home.time - self.opens)


class Sheet(NamedTuple):
    """Having left the depot at d, it can leave here with a charge that takes c to load, at

        max(time, time_at_0 + c, d + duration, d + duration_at_0 + c)

    provided that d <= latest, d + c <= latest_at_0, and the charge is from 0 to `most`.
    """

    time: float
    time_at_0: float
    duration: float
    duration_at_0: float
    latest: float
    latest_at_0: float
    most: float
    paid: float


class FreeEvenCharging(Charging):
    """One rate and price, where the departure and the amounts are chosen together."""

    def start(self):
        never, first = -math.inf, self.first
        return self.tight(Sheet(self.opens, never, 0.0, never, math.inf, math.inf, first, 0.0))

    def tight(self, at):
        """The same options, with each term as high and each limit as low as the others allow.

        The terms in c then also say how long it takes to charge beyond the limits, from here.
        """
        all_of_it = self.rate * at.most
        latest = min(at.latest, at.latest_at_0)
        latest_at_0 = min(at.latest_at_0, latest + all_of_it)
        time = max(at.time, at.time_at_0)
        time_at_0 = max(at.time_at_0, time - all_of_it)
        duration = max(at.duration, at.duration_at_0, time - latest)
        duration_at_0 = max(
            at.duration_at_0, duration - all_of_it, time_at_0 - latest, time - latest_at_0
        )
        return Sheet(
            time, time_at_0, duration, duration_at_0, latest, latest_at_0, at.most, at.paid
        )

    def beats(self, a, b):
        return (
            a.paid <= b.paid
            and all(x <= y + NOISE for x, y in zip(a[:4], b[:4], strict=True))
            and all(x >= y - NOISE for x, y in zip(a[4:7], b[4:7], strict=True))
        )

    def drive(self, at, leg, closes):
        used = leg.energy
        loading = self.rate * used
        time_at_0 = at.time_at_0 + leg.time + loading
        duration_at_0 = at.duration_at_0 + leg.time + loading
        time, duration = max(at.time + leg.time, time_at_0), at.duration + leg.time
        most, paid = at.most - used, at.paid + leg.cost + self.depot_price * used
        if most < -SLACK or time > closes + SLACK:
            return None
        # The tolerance forgives a late arrival, but buys no later departure and no charge.
        closes = max(closes, time)
        latest = min(at.latest, closes - duration)
        latest_at_0 = min(at.latest_at_0 - loading, closes - duration_at_0)
        most = min(most, (closes - time_at_0) / self.rate) if self.rate else most
        there = self.tight(
            Sheet(time, time_at_0, duration, duration_at_0, latest, latest_at_0, most, paid)
        )
        return there if there.duration <= self.longest + SLACK else None

    def stay(self, at, least, until):
        return self.tight(self.delayed(at, least, least, until))

    def charge(self, at, _charger, stop_time, least, until):
        # Charging runs alongside the rest of the stay, so only the stop time comes on top of it.
        at = self.delayed(at, max(least, stop_time), stop_time, until)
        return self.tight(at._replace(latest_at_0=math.inf, most=self.full))

    def delayed(self, at, plain, charging, until):
        time, duration = max(at.time + plain, until), at.duration + plain
        return Sheet(time, at.time_at_0 + charging, duration, at.duration_at_0 + charging, *at[4:])

    def cost(self, home):
        return home.paid + self.cost_of_time(home.time, home.duration)


class AnyCharging(Charging):
    """Partial recharge at any rates and prices. The options are the corners of a convex set."""

    def start(self):
        return [(self.opens, self.full - self.first, 0.0)]

    def beats(self, a, b):
        might = all(min(x) <= min(y) + NOISE for x, y in zip(_axes(a), _axes(b), strict=True))
        return might and all(holds(a, point) for point in b)

    def drive(self, points, leg, closes):
        used = leg.energy
        points = at_most(moved(points, leg.time, used, leg.cost), LACK, self.full, SLACK)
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

    def cost(self, home):
        # Coming home with more than the first charge earns nothing.
        spare = self.full - self.first
        ends = at_least(home, LACK, spare)
        return min(
            cost + self.depot_price * (lack - spare) + self.cost_of_time(time, time - self.opens)
            for time, lack, cost in ends
        )


def _axes(points):
    return zip(*points, strict=True)
