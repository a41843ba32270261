"""The charging that is best for the objective: the cheapest, or the one that is back first.

Like the solvers, it may use the tolerance, or else no bound could meet the cost of a plan.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.cheapest_amounts import cheapest_amounts
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.full_recharge import cheapest_fills, earliest_fills
from evrp_exact.validation.charging.partial_recharge import earliest_amounts
from evrp_exact.validation.charging.schedule import Schedule, VehicleRoute, duration_of
from evrp_exact.validation.charging.stops import Charges, Stop


class Outcome(NamedTuple):
    """`value` is the best within the tolerance. The schedule may forgo that last millionth."""

    schedule: Schedule
    value: float


def earliest_return(route: VehicleRoute) -> Outcome:
    """The time from the first moment at which the vehicle may leave to its return."""
    battery, known = route.usable_battery, route.schedule
    if battery and route.has_choice and not route.exceeded(known):
        propose = earliest_fills if route.recharge == "full" else earliest_amounts
        charges = propose(route.widened(), battery)
        best = route.replay(charges)
        if not route.exceeded(best):
            shown = best
            if route.recharge == "partial":
                strict = earliest_amounts(same_chargers(route, charges, best), battery)
                shown = _if_sound(route, strict) or best
            return Outcome(shown, duration_of(best))
    return Outcome(known, duration_of(known))


def min_energy_cost(route: VehicleRoute, depot_price: float) -> Outcome:
    """What the energy costs, on the way and at the depot afterwards."""
    battery, known = route.usable_battery, route.schedule
    if battery is None:
        return Outcome(known, 0.0)
    same_price = all(
        charger.price == depot_price for stop in route.stops for charger in stop.chargers
    )
    may_gain = route.recharge == "full" and battery.start_charge < battery.capacity
    if same_price and not (may_gain and depot_price):
        return Outcome(known, depot_price * math.fsum(stop.energy for stop in route.stops))
    if any(stop.chargers for stop in route.stops) and not route.exceeded(known):
        cheapest = _cheapest_full if route.recharge == "full" else _cheapest_partial
        if outcome := cheapest(route, battery, depot_price):
            return outcome
    return energy_bill(route, route.charges, depot_price)


def _cheapest_full(route: VehicleRoute, battery: Battery, depot_price: float) -> Outcome | None:
    best = energy_bill(route, cheapest_fills(route.widened(), battery, depot_price), depot_price)
    return None if route.exceeded(best.schedule) else best


def _cheapest_partial(route: VehicleRoute, battery: Battery, depot_price: float) -> Outcome | None:
    criteria = Criteria(depot_price)
    bill = cheapest_amounts(route.widened(), battery, criteria)
    if bill is None or not (best := _if_sound(route, bill.charges)):
        return None
    if route.exceeded(best, strictly=True) and any(visit.charged for visit in best):
        strict = cheapest_amounts(same_chargers(route, bill.charges, best), battery, criteria)
        best = (strict and _if_sound(route, strict.charges)) or best
    return Outcome(best, bill.cost)


def same_chargers(route: VehicleRoute, charges: Charges, schedule: Schedule) -> Sequence[Stop]:
    """The stops without the tolerance, and with only the chargers that the schedule uses."""
    return [
        stop._replace(chargers=(charges[at].charger,) if schedule[at].charged else ())
        for at, stop in enumerate(route.widened("noise"))
    ]


def _if_sound(route: VehicleRoute, charges: Charges) -> Schedule | None:
    schedule = route.replay(charges)
    return None if route.exceeded(schedule) else schedule


def energy_bill(route: VehicleRoute, charges: Charges, depot_price: float) -> Outcome:
    schedule = route.replay(charges)
    return Outcome(schedule, bill_of(schedule, charges, depot_price))


def bill_of(schedule: Schedule, charges: Charges, depot_price: float) -> float:
    bought = sum(charger.price * schedule[at].charged for at, (charger, _) in charges.items())
    refill = max(0.0, (schedule[0].charge or 0.0) - (schedule[-1].charge or 0.0))
    return bought + depot_price * refill
