"""The best departure and charging for a route whose duration has a price or a limit.

The searches propose only the charging. The departure that suits it follows from a replay.
"""

import math
from collections.abc import Sequence

from evrp_exact.validation.charging.best import Outcome, energy_bill, same_chargers
from evrp_exact.validation.charging.cheapest_amounts import cheapest_amounts
from evrp_exact.validation.charging.choices import Way, best_choice
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.schedule import Schedule, VehicleRoute, duration_of
from evrp_exact.validation.charging.stops import Charges, Stop


def best_departure(route: VehicleRoute, criteria: Criteria) -> Outcome:
    """The value is that of energy and time. A route that lasts too long is as short as can be."""
    can_charge = route.battery and any(stop.chargers for stop in route.stops)
    # Leaving later mends neither a window nor the battery.
    if not can_charge or route.exceeded(route.schedule):
        return _timed(route, criteria, route.charges)
    best = _optimum(route, criteria)
    if best is None:
        haste = Criteria(
            time_cost=1.0, counts_prices=False, may_leave_later=criteria.may_leave_later
        )
        proposals = (_proposal(route, route.widened(by), haste) for by in ("noise", "threshold"))
        return _timed(route, criteria, next((p for p in proposals if p is not None), route.charges))
    if best.schedule[0].departure > route.stops[0].opens:
        early = _optimum(route, criteria._replace(may_leave_later=False))
        if early and early.value <= best.value * (1 + 1e-12):
            return early
    return best


def _optimum(route: VehicleRoute, criteria: Criteria) -> Outcome | None:
    charges = _proposal(route, route.widened(), criteria._replace(max_duration=route.longest()))
    if charges is None or not (best := if_sound(route, criteria, charges)):
        return None
    if route.recharge == "partial" and any(visit.charged for visit in best.schedule):
        stops = same_chargers(route, charges, best.schedule)
        strict = _proposal(route, stops, criteria._replace(max_duration=route.longest("noise")))
        if strict and (shown := if_sound(route, criteria, strict)):
            return Outcome(shown.schedule, best.value)
    return best


def _proposal(route: VehicleRoute, stops: Sequence[Stop], criteria: Criteria) -> Charges | None:
    battery = route.usable_battery
    if battery and route.recharge == "partial":
        bill = cheapest_amounts(stops, battery, criteria)
        return bill.charges if bill else None
    choice = best_choice([[Way(stop)] for stop in stops], battery, criteria)
    return choice.charges if choice else None


def if_sound(route: VehicleRoute, criteria: Criteria, charges: Charges) -> Outcome | None:
    """With the best departure for these charges, or None if that breaks a limit."""
    outcome = _timed(route, criteria, charges)
    is_long = route.is_too_long(duration_of(outcome.schedule))
    return None if is_long or route.exceeded(outcome.schedule) else outcome


def _timed(route: VehicleRoute, criteria: Criteria, charges: Charges) -> Outcome:
    """With the earliest departure that is best for these charges."""
    schedule, energy = energy_bill(route, charges, criteria.depot_price)
    total = shortest = duration_of(schedule)
    if criteria.may_leave_later:
        delay = _useful_delay(route.stops, schedule, charges)
        most = _useful_delay(route.widened(), schedule, charges)
        shortest -= most
        if not criteria.time_cost:
            delay = min(delay, max(0.0, total - route.max_duration))
        if route.is_too_long(total - delay) and not route.is_too_long(shortest):
            delay = min(most, total - route.longest())
        schedule = route.replay(charges, delay)
    return Outcome(schedule, energy + criteria.time_cost * shortest + criteria.return_cost * total)


def _useful_delay(stops: Sequence[Stop], schedule: Schedule, charges: Charges) -> float:
    """How much later the vehicle can leave, and be neither late nor back any later for it."""
    idle, spare = 0.0, math.inf
    for position, (stop, visit) in enumerate(zip(stops, schedule, strict=True)):
        spare = min(spare, idle + max(stop.closes, visit.start) - visit.arrival)
        waiting = visit.start - visit.arrival
        if visit.charged:
            charger = charges[position].charger
            waiting -= max(0.0, charger.delay + charger.rate * visit.charged - stop.service)
        idle += max(0.0, waiting)
    return min(spare, idle)
