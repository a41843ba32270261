"""When to leave each stop at the least cost, where the charges to choose from are few.

For each charge that the vehicle can have, a profile has the least cost by each time, negated. A
free departure enters it as the wage that it saves.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from evrp_exact.problem import Battery
from evrp_exact.problem.tolerance import NOISE_PER_STOP
from evrp_exact.validation.charging.criteria import Criteria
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
    Charges,
    Stop,
    Timing,
    after_rescue,
    charge_needed,
)


def cheapest_times(
    stops: Sequence[Stop],
    battery: Battery,
    criteria: Criteria,
    fixed: Charges | None,
    enough: float = -math.inf,
) -> tuple[Charges, Timing]:
    """The first return that costs least, or no more than `enough`. It ignores `max_duration`.

    Unless the charges are `fixed`, they fill the battery. If no choice keeps every limit, the
    battery comes first, then each window in its turn.
    """
    opens, per_time = stops[0].opens, criteria.time_cost + criteria.return_cost
    returns = []
    for charge, profile in _returns(stops, battery, criteria, fixed).items():
        refill = criteria.depot_price * max(0.0, battery.start_charge - charge)
        returns += _paying(profile, refill, per_time, opens)
    best = with_at_least(_unbeaten(returns, criteria), -enough)[0]
    charges, waits = {}, dict[int, float]()
    for position, taken, state in best.decisions(best.first):
        if taken:
            charges[position] = taken
        else:
            waits.setdefault(position, state[TIME])
    delay = waits.pop(0, opens) - opens if criteria.may_leave_later else 0.0
    return charges, Timing(delay, waits)


def _returns(
    stops: Sequence[Stop], battery: Battery, criteria: Criteria, fixed: Charges | None
) -> dict[float, Profile]:
    profiles, needs = {battery.start_charge: [_departures(stops, criteria)]}, charge_needed(stops)
    for position, stop in enumerate(stops[1:], start=1):
        needed = min(needs[position], battery.capacity, max(profiles) - stop.energy)
        arrivals = [
            (
                min(battery.capacity, charge - stop.energy),
                _driven(profile, stop, position, criteria),
            )
            for charge, profile in profiles.items()
            if charge - stop.energy >= needed
        ]
        closes = max(stop.closes, min(profile[0].first[TIME] for _, profile in arrivals))
        leaving: dict[float, list[Piece]] = defaultdict(list)
        for charge, profile in arrivals:
            if in_time := no_later(profile, closes):
                for option in _options(stop, position, battery, fixed):
                    level, busy, paid = _stay(option, charge, battery)
                    pieces = in_time
                    if option:
                        pieces = [piece.deciding(position, option) for piece in pieces]
                        pieces = _paying(pieces, paid * criteria.counts_prices)
                    leaving[level] += served(pieces, stop, busy)
        profiles = {charge: _unbeaten(pieces, criteria) for charge, pieces in leaving.items()}
    return profiles


def _departures(stops: Sequence[Stop], criteria: Criteria) -> Piece:
    opens = latest = stops[0].opens
    if criteria.may_leave_later and criteria.time_cost:
        changes = (stop.traffic.changes[-1] for stop in stops if stop.traffic)
        latest = max([*(stop.opens for stop in stops), *changes])  # and then nothing changes
    saved = criteria.time_cost * (latest - opens)
    return Piece((opens, 0.0, 0.0), (latest, saved, 0.0)).deciding(0)


def _driven(profile: Profile, stop: Stop, position: int, criteria: Criteria) -> Profile:
    traffic, first, last = stop.traffic, profile[0].first[TIME], profile[-1].last[TIME]
    if traffic is None:
        return moved(profile, lambda time, value: (time + stop.time, value))

    def drive(time: float, value: float) -> tuple[float, float]:
        driving = traffic.driving(time)
        return time + driving, value - criteria.driving_cost * driving

    if not criteria.driving_cost:
        return moved(profile, drive, traffic.kinks(first, last))
    last = max(first, min(stop.closes, max(last, traffic.changes[-1])))
    profile = no_later(profile, last)
    pieces = list(profile)
    for piece, end in zip(profile, [*(p.first[TIME] for p in profile[1:]), last], strict=True):
        if end > piece.last[TIME]:
            waiting = Piece(piece.last, (end, *piece.last[1:]), piece.source)
            pieces.append(waiting.deciding(position - 1))
    return _unbeaten(moved(pieces, drive, traffic.kinks(first, last)), criteria)


def _options(
    stop: Stop, position: int, battery: Battery, fixed: Charges | None
) -> list[Charge | None]:
    if fixed is not None:
        return [fixed.get(position)]
    fills = [Charge(charger, battery.capacity) for charger in stop.chargers]
    return [None, *fills] if stop.is_customer or not fills else [*fills]


def _stay(option: Charge | None, charge: float, battery: Battery) -> tuple[float, float, float]:
    """The charge afterwards, the time that it takes, and what it costs."""
    if option is None:
        return charge, 0.0, 0.0
    (charger, level), charge = option, after_rescue(charge, battery)
    if level <= charge:
        return charge, 0.0, 0.0
    amount = level - charge
    return level, charger.delay + charger.time(charge, amount), charger.price * amount


def _paying(profile: Profile, once: float, rate: float = 0.0, since: float = 0.0) -> list[Piece]:
    return moved(profile, lambda time, value: (time, value - once - rate * (time - since)))


def _unbeaten(pieces: list[Piece], criteria: Criteria) -> Profile:
    per_time = criteria.time_cost + criteria.return_cost + criteria.driving_cost
    size = max(per_time * abs(piece.first[TIME]) + abs(piece.first[VALUE]) for piece in pieces)
    size = max(size, per_time * abs(pieces[-1].last[TIME]))
    return unbeaten(pieces, NOISE_PER_STOP * size)
