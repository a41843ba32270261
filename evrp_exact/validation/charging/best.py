"""The charging that is best for the objective: the cheapest, or the one that is back first.

Like the solvers, it may use the tolerance, or else no bound could meet the cost of a plan.
"""

from collections.abc import Sequence
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.cheapest_amounts import cheapest_amounts
from evrp_exact.validation.charging.full_recharge import cheapest_fills, earliest_fills
from evrp_exact.validation.charging.partial_recharge import earliest_amounts
from evrp_exact.validation.charging.schedule import Journey, Schedule
from evrp_exact.validation.charging.stops import Charges, Stop


class Outcome(NamedTuple):
    """`value` is the best within the tolerance. The schedule may forgo that last millionth."""

    schedule: Schedule
    value: float


def earliest_return(journey: Journey) -> Outcome:
    """The time from the depot's opening to the return."""
    battery, known = journey.usable_battery, journey.schedule
    if battery and journey.has_choice and not journey.exceeded(known):
        propose = earliest_fills if journey.recharge == "full" else earliest_amounts
        charges = propose(journey.widened(), battery)
        best = journey.replay(charges)
        if not journey.exceeded(best):
            shown = best
            if journey.recharge == "partial":
                strict = earliest_amounts(_same_plugs(journey, charges, best), battery)
                shown = _if_sound(journey, strict) or best
            return Outcome(shown, _duration(best))
    return Outcome(known, _duration(known))


def min_energy_cost(journey: Journey, depot_price: float) -> Outcome:
    """What the energy costs, on the way and at the depot afterwards."""
    battery, known = journey.usable_battery, journey.schedule
    if battery is None:
        return Outcome(known, 0.0)
    same_price = all(plug.price == depot_price for stop in journey.stops for plug in stop.plugs)
    may_gain = journey.recharge == "full" and battery.start_charge < battery.capacity
    if same_price and not (may_gain and depot_price):
        used = battery.consumption * sum(stop.distance for stop in journey.stops)
        return Outcome(known, depot_price * used)
    if any(stop.plugs for stop in journey.stops) and not journey.exceeded(known):
        cheapest = _cheapest_full if journey.recharge == "full" else _cheapest_partial
        if outcome := cheapest(journey, battery, depot_price):
            return outcome
    return _bill(journey, journey.charges, depot_price)


def _cheapest_full(journey: Journey, battery: Battery, depot_price: float) -> Outcome | None:
    best = _bill(journey, cheapest_fills(journey.widened(), battery, depot_price), depot_price)
    return None if journey.exceeded(best.schedule) else best


def _cheapest_partial(journey: Journey, battery: Battery, depot_price: float) -> Outcome | None:
    bill = cheapest_amounts(journey.widened(), battery, depot_price)
    if bill is None or not (best := _if_sound(journey, bill.charges)):
        return None
    if journey.exceeded(best, strictly=True) and any(visit.charged for visit in best):
        strict = cheapest_amounts(_same_plugs(journey, bill.charges, best), battery, depot_price)
        best = (strict and _if_sound(journey, strict.charges)) or best
    return Outcome(best, bill.cost)


def _same_plugs(journey: Journey, charges: Charges, schedule: Schedule) -> Sequence[Stop]:
    """The stops without the tolerance, and with only the plugs that the schedule uses."""
    return [
        stop._replace(plugs=(charges[at].plug,) if schedule[at].charged else ())
        for at, stop in enumerate(journey.widened("noise"))
    ]


def _if_sound(journey: Journey, charges: Charges) -> Schedule | None:
    schedule = journey.replay(charges)
    return None if journey.exceeded(schedule) else schedule


def _duration(schedule: Schedule) -> float:
    return schedule[-1].arrival - schedule[0].arrival


def _bill(journey: Journey, charges: Charges, depot_price: float) -> Outcome:
    schedule = journey.replay(charges)
    bought = sum(plug.price * schedule[at].charged for at, (plug, _) in charges.items())
    refill = max(0.0, (schedule[0].charge or 0.0) - (schedule[-1].charge or 0.0))
    return Outcome(schedule, bought + depot_price * refill)
