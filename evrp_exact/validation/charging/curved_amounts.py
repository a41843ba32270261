"""How much to charge where for the earliest return, under taper, slopes or traffic.

One pass carries the highest charge by each time along the route, and one reads the amounts off it.
"""

import math
import sys
from bisect import bisect_right
from collections.abc import Sequence

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.profile import (
    TIME,
    VALUE,
    Piece,
    Profile,
    moved,
    no_later,
    served,
    unbeaten,
    with_at_least,
)
from evrp_exact.validation.charging.stops import (
    Charge,
    Charger,
    Charges,
    Stop,
    after_rescue,
    charge_needed,
    visit_at,
)


def earliest_curved_amounts(stops: Sequence[Stop], battery: Battery) -> Charges:
    """The earliest return, without energy that it does not need.

    If no amounts keep every limit, the battery comes first, then each window in its turn.
    """
    home = _returns(stops, battery)[0]
    taken = {at: (charge, state[VALUE]) for at, charge, state in home.decisions(home.first)}
    charges, level = {}, -math.inf
    for position in reversed(range(len(stops))):
        charge, brought = taken.get(position, (None, 0.0))
        if charge:
            charges[position] = Charge(charge.charger, min(level, battery.capacity))
            level = min(level, brought)
        level = max(level, stops[position].min_charge) + stops[position].energy
    return charges


def _returns(stops: Sequence[Stop], battery: Battery) -> Profile:
    start = stops[0].opens, battery.start_charge, 0.0
    profile, needs = [Piece(start, start)], charge_needed(stops)
    for position, stop in enumerate(stops[1:], start=1):
        if (visit := visit_at(stops, position))[0] < position:
            continue
        profile = with_at_least(_driven(profile, stop, battery), needs[position])
        profile = no_later(profile, max(stop.closes, profile[0].first[TIME]))
        pieces = served(profile, stop, 0.0) if stop.is_customer or not stop.chargers else []
        for charger in stop.chargers:
            own = profile
            for at in visit:
                own = _charged(own, stop, at, charger, battery)
            pieces += own
        is_shifted = not stop.chargers and profile[0].first[TIME] >= stop.opens
        profile = pieces if is_shifted else _unbeaten(pieces, battery)
    return profile


def _driven(profile: Profile, stop: Stop, battery: Battery) -> Profile:
    first, last, capacity = profile[0].first[TIME], profile[-1].last[TIME], battery.capacity
    kinks = stop.traffic.kinks(first, last) if stop.traffic else ()
    pieces = moved(profile, lambda time, charge: (stop.arrival(time), charge - stop.energy), kinks)
    if pieces[-1].last[VALUE] <= capacity:
        return pieces
    capped = moved(pieces, lambda time, charge: (time, min(charge, capacity)), [capacity], VALUE)
    return _unbeaten(capped, battery)


def _charged(
    profile: Profile, stop: Stop, position: int, charger: Charger, battery: Battery
) -> Profile:
    """Measured by the time that this charger needs for it, the charge grows as fast as time."""
    lowest = after_rescue(profile[0].first[VALUE], battery)
    levels = charger.levels(lowest, battery.capacity)
    times = [charger.time(lowest, level - lowest) for level in levels]
    in_service, ready = max(0.0, stop.service - charger.delay), stop.opens + stop.service
    plugged = moved(
        (piece.deciding(position, Charge(charger, battery.capacity)) for piece in profile),
        lambda time, charge: (time, _interpolated(charge, levels, times) + in_service),
        levels,
        VALUE,
    )
    pieces, lead = served(plugged, stop, charger.delay), -math.inf
    for first, last, source in plugged:
        for time, done, share in (first, last):
            if done - time > lead and done < times[-1]:
                lead, start = done - time, time + max(stop.service, charger.delay)
                end = start + (times[-1] - done), times[-1], share
                onward = Piece((start, done, share), end, source)
                pieces.append(onward.since(TIME, ready))
    pieces = moved(
        pieces,
        lambda time, done: (max(time, ready), _interpolated(done, times, levels)),
        times,
        VALUE,
    )
    return _unbeaten(pieces, battery)


def _interpolated(place: float, places: Sequence[float], values: Sequence[float]) -> float:
    """Constant beyond the ends."""
    after = bisect_right(places, place)
    if after in (0, len(places)):
        return values[-1 if after else 0]
    share = (place - places[after - 1]) / (places[after] - places[after - 1])
    return values[after - 1] + share * (values[after] - values[after - 1])


def _unbeaten(pieces: list[Piece], battery: Battery) -> Profile:
    return unbeaten(pieces, 2 * sys.float_info.epsilon * battery.capacity)
