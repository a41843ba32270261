"""The best departure, waiting and charging for a route with taper, slopes or traffic.

The searches only propose. Every schedule and every value comes from a replay.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.best import Outcome, bill_of, same_chargers
from evrp_exact.validation.charging.cheapest_times import cheapest_times
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.curved_amounts import earliest_curved_amounts
from evrp_exact.validation.charging.curved_program import cheapest_on_curves
from evrp_exact.validation.charging.schedule import NO_BATTERY, VehicleRoute, duration_of
from evrp_exact.validation.charging.stops import Charges, Stop, Timing

_Choice = tuple[Charges, Timing]

_AT_ONCE = Timing(0.0, {})
_ROUNDING = 1e-12


def best_on_curves(route: VehicleRoute, criteria: Criteria) -> Outcome | None:
    """The value is that of energy, time and driving in traffic.

    A route that lasts too long is as short as can be. None if a battery meets a `max_duration`
    that binds and that a later departure eases.
    """
    has_traffic = any(stop.traffic for stop in route.stops)
    criteria = criteria._replace(
        driving_cost=criteria.driving_cost * has_traffic,
        may_leave_later=criteria.may_leave_later and (has_traffic or _may_wait(route)),
    )
    haste = Criteria(counts_prices=False, time_cost=1.0, may_leave_later=criteria.may_leave_later)
    known = without_idling(route, criteria)
    is_short = duration_of(known.schedule) <= route.max_duration
    if is_short and not known.value:
        return known
    if route.exceeded(known.schedule):
        # Neither waiting nor leaving later mends a window or the battery.
        battery, aim = route.usable_battery or NO_BATTERY, criteria if is_short else haste
        choice = cheapest_times(route.stops, battery, aim, route.charges)
        timed = _outcome(route, criteria, choice)
        return known if is_short and route.is_too_long(duration_of(timed.schedule)) else timed
    if found := _optimum(route, criteria):
        best = found[1]
        return Outcome(known.schedule, best.value) if is_short and _ties(known, best) else best
    found = _optimum(replace(route, max_duration=math.inf), haste)
    if found is None:
        return known
    choice, shortest = found
    is_eased = haste.may_leave_later and not route.is_too_long(shortest.value)
    if route.battery and is_eased and route.max_duration < math.inf:
        return None
    return _outcome(route, criteria, choice)


def without_idling(route: VehicleRoute, criteria: Criteria) -> Outcome:
    """The vehicle leaves at the opening, and waits only for windows to open."""
    return _outcome(route, criteria, (route.charges, _AT_ONCE))


def _may_wait(route: VehicleRoute) -> bool:
    time = route.stops[0].opens
    for stop in route.stops:
        if time + stop.time < stop.opens:
            return True
        time += stop.time + stop.service
    return False


def _optimum(route: VehicleRoute, criteria: Criteria) -> tuple[_Choice, Outcome] | None:
    """The choice is the one to show, which forgoes the tolerance if it can."""
    # A slow period after a fast one magnifies rounding, which may then need a wider margin.
    for leeway in ("threshold", "tolerance", "noise"):
        limited = criteria._replace(max_duration=route.longest(leeway))
        if not (choice := _proposal(route, route.widened(leeway), limited)):
            return None
        if _is_sound(route, best := _outcome(route, criteria, choice)):
            break
    else:
        return None
    longest = route.longest("noise")
    if route.exceeded(best.schedule, strictly=True) or duration_of(best.schedule) > longest:
        stops = same_chargers(route, choice[0], best.schedule)
        strict = _proposal(route, stops, criteria._replace(max_duration=longest))
        if strict and _is_sound(route, shown := _outcome(route, criteria, strict)):
            return strict, Outcome(shown.schedule, best.value)
    return choice, best


def _proposal(route: VehicleRoute, stops: Sequence[Stop], criteria: Criteria) -> _Choice | None:
    longest, opens = criteria.max_duration, stops[0].opens
    unlimited = criteria._replace(max_duration=math.inf)
    if not criteria.may_leave_later:
        home = stops[-1]._replace(closes=min(stops[-1].closes, opens + longest))
        return _within_windows(route, [*stops[:-1], home], unlimited)
    choice = _within_windows(route, stops, unlimited)
    if longest == math.inf:
        return choice
    best = _outcome(route, criteria, choice)
    if duration_of(best.schedule) <= longest:
        return choice
    early = _proposal(route, stops, criteria._replace(may_leave_later=False))
    if early and _is_sound(route, other := _outcome(route, criteria, early)) and _ties(other, best):
        return early
    return None if route.battery else _within_duration(route, stops, criteria)


def _within_duration(
    route: VehicleRoute, stops: Sequence[Stop], criteria: Criteria
) -> _Choice | None:
    """For a vehicle without a battery, whose departure is free."""
    opens, longest = stops[0].opens, criteria.max_duration
    haste = Criteria(time_cost=1.0, may_leave_later=True)
    _, timing = cheapest_times(stops, NO_BATTERY, haste, {}, enough=longest)
    schedule = route.replay({}, *timing)
    if route.is_too_long(duration_of(schedule)):
        return None
    delay = min(timing.delay, max(0.0, schedule[-1].arrival - longest - opens))
    if not (criteria.driving_cost and (found := cheapest_on_curves(stops, None, criteria))):
        return {}, Timing(timing.delay if criteria.time_cost else delay, {})
    later = [stops[0]._replace(opens=opens + found.delay), *stops[1:]]
    choice = _proposal(route, later, criteria._replace(may_leave_later=False))
    assert choice
    waits = dict(choice[1].waits)
    return {}, Timing(waits.pop(0) - opens, waits)


def _within_windows(route: VehicleRoute, stops: Sequence[Stop], criteria: Criteria) -> _Choice:
    battery = route.usable_battery
    if battery is None or route.recharge == "full":
        return cheapest_times(stops, battery or NO_BATTERY, criteria, None if battery else {})
    charges = earliest_curved_amounts(stops, battery)
    may_gain_by_waiting = criteria.driving_cost or (criteria.may_leave_later and criteria.time_cost)
    if not may_gain_by_waiting and _has_least_bill(route, battery, charges, criteria):
        return charges, _AT_ONCE
    if any(stop.chargers for stop in stops):
        found = cheapest_on_curves(stops, battery, criteria)
        charges = found.charges if found else charges
    return cheapest_times(stops, battery, criteria, charges)


def _has_least_bill(
    route: VehicleRoute, battery: Battery, charges: Charges, criteria: Criteria
) -> bool:
    """No bill is below the lowest price of what a vehicle that never charged would lack at home."""
    depot_price = criteria.depot_price
    prices = [depot_price, *(charger.price for stop in route.stops for charger in stop.chargers)]
    if not (criteria.counts_prices and any(prices)):
        return True
    lacking = max(0.0, (route.schedule[0].charge or 0.0) - (route.replay({})[-1].charge or 0.0))
    least = min(prices) * (lacking + route.noise(battery.capacity))
    return bill_of(route.replay(charges), charges, depot_price) <= least


def _outcome(route: VehicleRoute, criteria: Criteria, choice: _Choice) -> Outcome:
    charges, timing = choice
    schedule = route.replay(charges, *timing)
    value = bill_of(schedule, charges, criteria.depot_price) * criteria.counts_prices
    value += criteria.time_cost * duration_of(schedule)
    value += criteria.return_cost * (schedule[-1].arrival - route.stops[0].opens)
    if criteria.driving_cost:
        legs = zip(schedule, route.stops[1:], strict=False)
        times = (stop.traffic.driving(visit.departure) for visit, stop in legs if stop.traffic)
        value += criteria.driving_cost * math.fsum(times)
    return Outcome(schedule, value)


def _is_sound(route: VehicleRoute, outcome: Outcome) -> bool:
    schedule = outcome.schedule
    return not (route.exceeded(schedule) or route.is_too_long(duration_of(schedule)))


def _ties(outcome: Outcome, best: Outcome) -> bool:
    return outcome.value <= best.value * (1 + _ROUNDING)
