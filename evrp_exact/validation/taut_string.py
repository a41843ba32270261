"""The shortest line through a row of gates, in the plane of distance and time.

Its slopes are paces, which are times per distance. Of all lines between the same ends it has the
least sum of any convex function of the pace, so it is the cheapest way to keep a route's windows.
An end that is free to move has the pace at which a unit of time is worth what it costs.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Gate(NamedTuple):
    distance: float  # from the gate before
    earliest: float
    latest: float


class Line(NamedTuple):
    paces: list[float]  # towards each gate
    duration: float


def best_start(gates: Sequence[Gate], pace: float) -> float:
    """The earliest time from 0 at which the line can keep this pace for as long as possible."""
    driven, earliest, latest = 0.0, 0.0, math.inf
    for gate in gates:
        driven += gate.distance
        if gate.earliest - pace * driven > latest:
            return latest
        if gate.latest - pace * driven < earliest:
            break
        earliest = max(earliest, gate.earliest - pace * driven)
        latest = min(latest, gate.latest - pace * driven)
    return earliest


def taut_line(gates: Sequence[Gate], start: float, pace: float, least_pace: float) -> Line:
    """It ends at `pace` if it can, and passes a gate late rather than go below `least_pace`."""
    paces: list[float] = []
    time = start
    while ahead := gates[len(paces) :]:
        count, slope = _straight(ahead, time, pace) if ahead[0].distance else (1, pace)
        slope = max(slope, least_pace)
        time += slope * math.fsum(gate.distance for gate in ahead[:count])
        time = max(time, ahead[count - 1].earliest)  # a wait, after a leg without length
        paces += [slope] * count
    return Line(paces, time - start)


def _straight(gates: Sequence[Gate], start: float, pace: float) -> tuple[int, float]:
    """Through how many gates the line runs before it bends, and at what pace."""
    driven, least, most = 0.0, -math.inf, math.inf
    at_least = at_most = len(gates)
    for count, gate in enumerate(gates, start=1):
        driven += gate.distance
        low, high = (gate.earliest - start) / driven, (gate.latest - start) / driven
        if low > most:
            return at_most, most
        if high < least:
            return at_least, least
        if low >= least:
            at_least, least = count, low
        if high <= most:
            at_most, most = count, high
    if pace < least:
        return at_least, least
    return (at_most, most) if pace > most else (len(gates), pace)
