"""The most of something, such as charge, that a vehicle can have by each time.

This is a piecewise linear function, which may bend either way and jump. A profile lists the pieces
on which it rises, in order. Between them the vehicle waits.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from evrp_exact.validation.charging.stops import Charge, Stop

TIME, VALUE = 0, 1

Point = tuple[float, float, float]  # time, value, and how far along its source's piece it began
Move = Callable[[float, float], tuple[float, float]]


class Source(NamedTuple):
    """The states in which the vehicle took a decision at a stop: to charge, or else to leave."""

    piece: "Piece"
    position: int
    charge: Charge | None


class Piece(NamedTuple):
    first: Point
    last: Point
    source: Source | None = None

    def where(self, axis: int, place: float) -> Point:
        """The point with this time or value, or else the nearer end."""
        first, last, _ = self
        if place <= first[axis]:
            return first
        if place >= last[axis]:
            return last
        time, value, share = self._along((place - first[axis]) / (last[axis] - first[axis]))
        return (time, place, share) if axis else (place, value, share)

    def since(self, axis: int, place: float) -> "Piece":
        return Piece(self.where(axis, place), self.last, self.source)

    def until(self, time: float) -> "Piece":
        return Piece(self.first, self.where(TIME, time), self.source)

    def deciding(self, position: int, charge: Charge | None = None) -> "Piece":
        """The same piece, which remembers a decision."""
        return Piece((*self.first[:2], 0.0), (*self.last[:2], 1.0), Source(self, position, charge))

    def decisions(self, point: Point) -> Iterator[tuple[int, Charge | None, Point]]:
        """Those that lead to one of its points, last first, each with the state before it."""
        source = self.source
        while source:
            point = source.piece._along(point[2])
            yield source.position, source.charge, point
            source = source.piece.source

    def _along(self, share: float) -> Point:
        if share == 1:
            return self.last
        (time, value, origin), last = self.first, self.last
        return (
            time + share * (last[0] - time),
            value + share * (last[1] - value),
            origin + share * (last[2] - origin),
        )


Profile = list[Piece]


def moved(
    pieces: Iterable[Piece], move: Move, kinks: Sequence[float] = (), axis: int = TIME
) -> list[Piece]:
    """The image under a map that is linear between its kinks."""
    images = []
    for piece in pieces:
        first, last, source = piece
        start = (*move(first[0], first[1]), first[2])
        for kink in kinks:
            if first[axis] < kink < last[axis]:
                time, value, share = piece.where(axis, kink)
                end = (*move(time, value), share)
                images.append(Piece(start, end, source))
                start = end
        end = start if last is first else (*move(last[0], last[1]), last[2])
        images.append(Piece(start, end, source))
    return images


def with_at_least(profile: Profile, value: float) -> Profile:
    """If no state has this value, the first that comes closest."""
    value = min(value, profile[-1].last[VALUE])
    if profile[0].first[VALUE] >= value:
        return profile
    return [piece.since(VALUE, value) for piece in profile if piece.last[VALUE] >= value]


def no_later(profile: Profile, time: float) -> Profile:
    if profile[-1].last[TIME] <= time:
        return profile
    return [piece.until(time) for piece in profile if piece.first[TIME] <= time]


def served(pieces: Iterable[Piece], stop: Stop, busy: float) -> list[Piece]:
    """The states on leaving a stop at which the vehicle is also busy this long from its arrival."""
    stay, ready = max(stop.service, busy), stop.opens + stop.service
    return moved(pieces, lambda time, value: (max(time + stay, ready), value), [ready - stay])


def unbeaten(pieces: Iterable[Piece], noise: float) -> Profile:
    """The profile of these states. To be later, a state must gain more than noise."""
    queue: list[tuple[float, float, float, int, Piece]] = []
    order = count()

    def push(piece: Piece) -> None:
        first, last, source = piece
        if last[VALUE] <= first[VALUE] + noise:
            piece = Piece(first, first, source)
        elif last[TIME] <= first[TIME]:
            piece = Piece(last, last, source)
        first, last, _ = piece
        heappush(queue, (first[TIME], -first[VALUE], -last[VALUE], next(order), piece))

    for piece in pieces:
        push(piece)
    best = [heappop(queue)[-1]]
    while queue:
        new = heappop(queue)[-1]
        time, value, _ = best[-1].last
        if new.first[TIME] < time:
            best[-1], others = _untangled(best[-1], new, noise)
            for piece in others:
                push(piece)
        elif new.last[VALUE] <= value + noise:
            continue
        elif new.first[VALUE] < value:
            push(new.since(VALUE, value))
        else:
            best.append(new)
    return best


def _untangled(old: Piece, new: Piece, noise: float) -> tuple[Piece, list[Piece]]:
    """Of two pieces that overlap in time: the start of the old one, and all else that is left."""
    start, end = new.first[TIME], min(old.last[TIME], new.last[TIME])
    lead = new.first[VALUE] - old.where(TIME, start)[VALUE]
    final_lead = new.where(TIME, end)[VALUE] - old.where(TIME, end)[VALUE]
    beyond = [new.since(TIME, end)] if new.last[TIME] > end else []
    if max(lead, final_lead) <= noise:
        return old, beyond
    crossing = start
    if min(lead, final_lead) < 0:
        crossing = min(end, start + (end - start) * lead / (lead - final_lead))
    if final_lead < 0:
        return old.until(start), [new.until(crossing), old.since(TIME, crossing), *beyond]
    rest = [old.since(TIME, end)] if old.last[TIME] > end else []
    return old.until(crossing), [new.since(TIME, crossing), *rest]
