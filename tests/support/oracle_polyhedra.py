"""Convex sets of (time, lack, cost), where `lack` is the room left in the battery.

Less is better on every axis. A list of points stands for all their mixtures and everything worse.
A list may hold points that add nothing: dropping those saves time and changes no answer.
"""

from collections import defaultdict
from itertools import chain, product

TIME, LACK, COST = range(3)
NOISE = 1e-9


def moved(points, time=0.0, lack=0.0, cost=0.0):
    return [(t + time, e + lack, c + cost) for t, e, c in points]


def at_most(points, axis, level, slack):
    """The part of the set that keeps a limit."""
    inside = [point for point in points if point[axis] <= level + slack]
    if len(inside) == len(points):
        return points
    return _unbeaten(inside + _on_plane(_section(points, axis, level), axis, level))


def at_least(points, axis, level):
    """The set with every lower value raised to `level`, as by waiting."""
    above = [point for point in points if point[axis] > level]
    if len(above) == len(points):
        return points
    return _unbeaten(above + _on_plane(_section(points, axis, level), axis, level))


def sum_at_most(points, level):
    """The part of the set in which time plus lack keeps a limit."""
    excess = {point: point[TIME] + point[LACK] - level for point in points}
    inside = [point for point in points if excess[point] <= 0]
    if len(inside) == len(points):
        return points
    crossings = [
        tuple(a + (b - a) * under / (under - over) for a, b in zip(low, high, strict=True))
        for (low, under), (high, over) in product(excess.items(), repeat=2)
        if under <= 0 < over
    ]
    return corners(inside + crossings)


def holds(points, point):
    """Whether some mixture of `points` is as good as `point` on every axis."""
    time, lack, cost = (value + NOISE for value in point)
    if any(t <= time and e <= lack and c <= cost for t, e, c in points):
        return True
    return any(c <= cost for _, c in _up_to(_section(points, LACK, lack), time))


def thinned(points):
    """The same set without the points that others of the same lack hold, which is quickly done."""
    by_lack = defaultdict(list)
    for time, lack, cost in points:
        by_lack[lack].append((time, cost))
    fronts = (_on_plane(_convex_front(pairs), LACK, lack) for lack, pairs in by_lack.items())
    return _unbeaten(chain(*fronts))


def corners(points):
    """The same set without the points that the others hold."""
    kept = _unbeaten(points)
    for point in list(kept) if len(kept) > 2 else ():
        kept.remove(point)
        if not holds(kept, point):
            kept.append(point)
    return kept


def _section(points, axis, level):
    """The corners of the set on the plane where TIME or LACK is `level`, as (other axis, cost)."""
    other = LACK if axis == TIME else TIME
    below = [point for point in points if point[axis] <= level]
    pairs = [(point[other], point[COST]) for point in below]
    for high in points:
        if high[axis] > level:
            for low in below:
                share = (level - low[axis]) / (high[axis] - low[axis])
                x = low[other] + share * (high[other] - low[other])
                pairs.append((x, low[COST] + share * (high[COST] - low[COST])))
    return _convex_front(pairs)


def _on_plane(pairs, axis, level):
    return [(level, x, cost) if axis == TIME else (x, level, cost) for x, cost in pairs]


def _convex_front(pairs):
    """The lower left hull, from left to right."""
    front = []
    for x, y in sorted(pairs):
        if front and y >= front[-1][1]:
            continue
        while len(front) > 1:
            (x0, y0), (x1, y1) = front[-2:]
            if (y1 - y0) * (x - x0) < (y - y0) * (x1 - x0):
                break
            front.pop()
        front.append((x, y))
    return front


def _up_to(front, limit):
    """The corners of a front that is cut off at x = `limit`."""
    for index, (x, y) in enumerate(front):
        if x > limit:
            if index:
                x0, y0 = front[index - 1]
                yield limit, y0 + (y - y0) * (limit - x0) / (x - x0)
            return
        yield x, y


def _unbeaten(points):
    kept = []
    for time, lack, cost in sorted(points):
        if not any(e <= lack + NOISE and c <= cost + NOISE for _, e, c in kept):
            kept.append((time, lack, cost))
    return kept
