"""A route's charge between the moments that its schedule lists."""

import math
from collections.abc import Collection
from itertools import pairwise

from evrp_exact.problem import Charger, Instance, Station, Travel, Visit
from evrp_exact.validation.charging import stops

Point = tuple[float, float]  # time and charge


def while_charging(
    instance: Instance, visit: Visit, capacity: float, opened: Collection[str]
) -> list[Point]:
    """From the end of plugging in until the amount is in. The vehicle may then stay on."""
    assert visit.charge is not None
    low, high = visit.charge, visit.charge + visit.charged
    is_station = isinstance(instance.places.get(visit.stop), Station)
    plugged = visit.start if is_station else visit.arrival
    curves = [
        _curve(charger, capacity, low, high, plugged, station.stop_time)
        for station in instance.stations
        if station.id == visit.stop
        or (station.at == visit.stop and (not station.is_candidate or station.id in opened))
        for charger in station.all_chargers
        if visit.charger == (charger.id if station.chargers else None)
    ]
    # A schedule does not say which of several stations at a customer was used.
    curve = min(curves, key=lambda points: points[-1], default=[(plugged, low), (math.inf, high)])
    return [(min(time, visit.departure), level) for time, level in curve]


def _curve(
    charger: Charger, capacity: float, low: float, high: float, start: float, stop_time: float
) -> list[Point]:
    if charger.time_per_energy == 0:  # a swap, which is all that the stop's time is for
        return [(start, low), (start + stop_time, high)]
    taper = tuple((share * capacity, multiple) for share, multiple in charger.taper)
    own = stops.Charger(charger.time_per_energy, taper=taper)
    return [(start + stop_time + own.time(low, to - low), to) for to in own.levels(low, high)]


def while_driving(instance: Instance, travel: Travel, before: Visit, after: Visit) -> list[Point]:
    """Where the speed changes on the way. Energy is spread evenly over the length of a leg."""
    assert before.charge is not None and after.charge is not None
    changes = [p.from_ for p in travel.periods if before.departure < p.from_ < after.arrival]
    if not changes:
        return []
    covered = [0.0]
    for begin, end in pairwise([before.departure, *changes, after.arrival]):
        factor = next((p.factor for p in reversed(travel.periods) if p.from_ <= begin), 1.0)
        if not isinstance(factor, float):
            row, column = (travel.index[instance.site(v.stop).id] for v in (before, after))
            factor = factor[row][column] or 1.0
        covered.append(covered[-1] + factor * (end - begin))
    level = before.charge + before.charged
    return [
        (time, level + (after.charge - level) * length / covered[-1])
        for time, length in zip(changes, covered[1:], strict=False)
    ]
