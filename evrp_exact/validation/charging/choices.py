"""The best roads and full charges for a route whose departure may be free, by best-first search.

For given choices, a vehicle that leaves at t is ready at max(t + busy, ready), as long as t is no
later than `latest`. So three numbers stand for all departures.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from operator import le
from typing import NamedTuple

from evrp_exact.problem import Battery
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.stops import Charge, Charges, Stop

# Bounds that differ only by rounding tie, so that the search dives and does not fan out.
_ROUNDING = 1e-14


class Way(NamedTuple):
    """A stop as one of the roads leads to it, and the cost of that road."""

    stop: Stop
    cost: float = 0.0


class Choice(NamedTuple):
    stops: tuple[Stop, ...]
    charges: Charges


class _Label(NamedTuple):
    """The state on leaving the last stop of `choice`."""

    cost: float  # without that of time
    distance: float
    busy: float
    ready: float
    latest: float
    charge: float
    choice: Choice


class _Rest(NamedTuple):
    """The best that the route after a stop can do, in each respect on its own."""

    cost: float = 0.0
    cost_with_time: float = 0.0
    distance: float = 0.0
    busy: float = 0.0
    back: float = 0.0
    deadline: float = math.inf  # for leaving the stop


def best_choice(
    ways: Sequence[Sequence[Way]], battery: Battery | None, criteria: Criteria
) -> Choice | None:
    """`ways` are by position. None if no choice keeps the limits."""
    depot, rests = ways[0][0].stop, _rests(ways, criteria)
    latest = math.inf if criteria.may_leave_later else depot.opens
    charge = battery.start_charge if battery else 0.0
    labels = [_Label(0.0, 0.0, 0.0, depot.opens, latest, charge, Choice((depot,), {}))]
    queue = [(0.0, -1, 0, 0.0, 0)]
    settled: list[list[tuple[float, ...]]] = [[] for _ in ways]
    while queue:
        least, *_, index = heapq.heappop(queue)
        label = labels[index]
        position, resources = len(label.choice.stops), _resources(label, criteria)
        if position == len(ways):
            return label.choice
        if any(all(map(le, other, resources)) for other in reversed(settled[position])):
            continue
        settled[position].append(resources)
        extended = (x for way in ways[position] for x in _extended(label, way, battery, criteria))
        for onward in extended:
            bound = _bound(onward, rests[position], criteria)
            if battery and position == len(ways) - 1:
                bound += criteria.depot_price * max(0.0, battery.start_charge - onward.charge)
            if bound < math.inf:
                bound = least if bound <= least * (1 + _ROUNDING) else bound
                fills = len(onward.choice.charges)
                heapq.heappush(queue, (bound, -position, fills, onward.distance, len(labels)))
                labels.append(onward)
    return None


def _rests(ways: Sequence[Sequence[Way]], criteria: Criteria) -> list[_Rest]:
    rests = [_Rest()]
    for roads in reversed(ways[1:]):
        rest, stop, time = rests[-1], roads[0].stop, min(way.stop.time for way in roads)
        with_time = min(
            way.cost + criteria.time_cost * (way.stop.time + stop.service) for way in roads
        )
        rests.append(
            _Rest(
                cost=rest.cost + min(way.cost for way in roads),
                cost_with_time=rest.cost_with_time + with_time,
                distance=rest.distance + min(way.stop.distance for way in roads),
                busy=rest.busy + time + stop.service,
                back=max(rest.back, stop.opens + stop.service + rest.busy),
                deadline=min(stop.closes, rest.deadline - stop.service) - time,
            )
        )
    return rests[::-1]


def _extended(
    label: _Label, way: Way, battery: Battery | None, criteria: Criteria
) -> Iterator[_Label]:
    stop, (stops, charges) = way.stop, label.choice
    arrival, busy = label.ready + stop.time, label.busy + stop.time
    charge = label.charge - stop.energy
    if arrival > stop.closes or charge < stop.min_charge:
        return
    served = _Label(
        cost=label.cost + way.cost,
        distance=label.distance + stop.distance,
        busy=busy + stop.service,
        ready=max(arrival, stop.opens) + stop.service,
        latest=min(label.latest, stop.closes - busy),
        charge=charge,
        choice=Choice((*stops, stop), charges),
    )
    if not battery or not stop.chargers or stop.is_customer:
        yield served
    if battery:
        for charger in stop.chargers:
            amount = battery.capacity - charge
            charging = charger.delay + charger.rate * amount
            fill = {len(stops): Charge(charger, battery.capacity)}
            yield served._replace(
                cost=served.cost + charger.price * amount * criteria.counts_prices,
                busy=max(served.busy, busy + charging),
                ready=max(served.ready, arrival + charging),
                charge=battery.capacity,
                choice=Choice(served.choice.stops, charges | fill),
            )


def _bound(label: _Label, rest: _Rest, criteria: Criteria) -> float:
    """The least that the whole route can cost. It is infinite if a limit cannot be kept."""
    latest = min(label.latest, rest.deadline - label.busy)
    back = max(label.ready + rest.busy, rest.back)
    duration = max(label.busy + rest.busy, back - latest)
    if (
        label.ready > rest.deadline
        or duration > criteria.max_duration
        or label.distance + rest.distance > criteria.max_distance
    ):
        return math.inf
    so_far = max(label.busy, label.ready - latest)
    ahead = max(
        rest.cost + criteria.time_cost * duration, rest.cost_with_time + criteria.time_cost * so_far
    )
    return label.cost + ahead + criteria.return_cost * back


def _resources(label: _Label, criteria: Criteria) -> tuple[float, ...]:
    """All that matters for the rest of the route. Less of each is better."""
    resources = [label.ready, label.cost, -label.charge]
    if criteria.max_distance < math.inf:
        resources.append(label.distance)
    if criteria.may_leave_later and criteria.counts_duration:
        resources += label.busy, -label.latest
    return tuple(resources)
