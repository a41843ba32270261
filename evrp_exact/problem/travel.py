"""How distances and travel times come about."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from numbers import Real
from typing import Literal, NamedTuple, get_args

from evrp_exact.problem._checks import LARGEST_NUMBER, Fields, checked_number, require_unique
from evrp_exact.problem.errors import InputError

Rounding = Literal["none", "nearest", "truncate1"]
Matrix = tuple[tuple[float | None, ...], ...]

# Keeps a length such as 2.3, which a double holds as 2.2999…, from being truncated to 2.2.
TRUNCATION_GUARD = 1e-9

EARTH_RADIUS = 6371.0088  # km

_SIGNED = "energy", "energy_per_load"


class Road(NamedTuple):
    """One way to drive a leg. `number` is 0 for the main road, and counts alternatives from 1."""

    number: int
    distance: float
    time: float
    toll: float


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """Another road for each leg, as matrices over the `ids` of its travel. `cost` has its tolls."""

    distance: Matrix = field(repr=False)
    time: Matrix = field(repr=False)
    cost: Matrix | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Period:
    """From this time on, speeds are `factor` times the plain ones. In a file, `from_` is `from`.

    The factor may be a matrix over the `ids` of its travel.
    """

    from_: float
    factor: float | Matrix

    def __post_init__(self) -> None:
        start = checked_number(self.from_, "period: from")
        fields = Fields(self, f"period from {start:g}")
        fields.store("from_", start)
        if isinstance(self.factor, Real | str | None):
            fields.number("factor", positive=True)


@dataclass(frozen=True, kw_only=True)
class Travel:
    """Distances from coordinates, or matrices over `ids` in which None is a missing arc.

    On the globe, a distance is the great circle in km, times `detour`. `rounding` applies to
    distances. Without a `time` matrix, time is distance over `speed`. `cost` has the tolls.
    Each leg takes the main road or one of the `alternatives`. `periods` make speeds depend on the
    time of day.

    `energy` takes the place of the distance for a battery's `consumption`, and `energy_per_load`
    for its `load_consumption`. Both may be negative, as downhill.
    """

    speed: float = 1.0
    rounding: Rounding = "none"
    ids: tuple[str, ...] | None = field(default=None, repr=False)
    distance: Matrix | None = field(default=None, repr=False)
    time: Matrix | None = field(default=None, repr=False)
    cost: Matrix | None = field(default=None, repr=False)
    alternatives: tuple[Alternative, ...] = field(default=(), repr=False)
    detour: float = 1.0
    energy: Matrix | None = field(default=None, repr=False)
    energy_per_load: Matrix | None = field(default=None, repr=False)
    periods: tuple[Period, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        fields = Fields(self, "travel")
        fields.number("speed", positive=True)
        fields.choice("rounding", get_args(Rounding))
        if (self.ids is None) != (self.distance is None):
            fields.fail("ids and distance must be given together")
        fields.number("detour", positive=True)
        fields.sequence("alternatives", Alternative)
        fields.sequence("periods", Period)
        for before, after in pairwise(period.from_ for period in self.periods):
            if after <= before:
                fields.fail(f"periods must be in order, but {after:g} follows {before:g}")
        by_arc = [period for period in self.periods if not isinstance(period.factor, float)]
        if self.ids is None:
            for name, part in {
                "a time matrix": self.time,
                "a cost matrix": self.cost,
                "an alternative": self.alternatives or None,
                "an energy matrix": self.energy,
                "energy_per_load": self.energy_per_load,
                "a matrix of factors": by_arc or None,
            }.items():
                if part is not None:
                    fields.fail(f"{name} needs ids and a distance matrix")
            return
        if self.detour != 1:
            fields.fail("detour is for distances from lat and lon, so it takes no distance matrix")
        fields.sequence("ids", str)
        require_unique(self.ids, "the ids of travel")
        _check_matrices(self, "travel", self.ids)
        for period in by_arc:
            _check_factors(period, self)
        for name in (*_SIGNED, "periods"):
            if self.alternatives and getattr(self, name):
                fields.fail(f"alternatives do not combine with {name}")
        for number, alternative in enumerate(self.alternatives, start=1):
            label = f"travel: alternative {number}"
            if alternative.distance is None or alternative.time is None:
                raise InputError(f"{label}: distance and time must both be given")
            _check_matrices(alternative, label, self.ids)

    @cached_property
    def index(self) -> dict[str, int]:
        """The row and column of each of the `ids`."""
        return {name: index for index, name in enumerate(self.ids or ())}

    def rounded(self, length: float) -> float:
        if self.rounding == "nearest":
            return float(math.floor(length + 0.5))
        if self.rounding == "truncate1":
            return math.floor(length * 10 + TRUNCATION_GUARD) / 10
        return length


def great_circle(lat: float, lon: float, other_lat: float, other_lon: float) -> float:
    """In km, by a formula that keeps its precision both nearby and at the antipodes."""
    north, east = math.radians(other_lat - lat) / 2, math.radians(other_lon - lon) / 2
    mean = math.radians(lat + other_lat) / 2
    near = math.hypot(math.sin(north) * math.cos(east), math.cos(mean) * math.sin(east))
    far = math.hypot(math.cos(north) * math.cos(east), math.sin(mean) * math.sin(east))
    return 2 * EARTH_RADIUS * math.atan2(near, far)


def instant_leg(travel: Travel) -> tuple[str, str] | None:
    """The ends of a road that has a length and takes no time, if there is one."""
    roads: tuple[Travel | Alternative, ...] = travel, *travel.alternatives
    for road in roads:
        for origin, target, time in _on_roads(road.time, road.distance, travel.ids or ()):
            if time == 0 and road.distance:
                length = road.distance[travel.index[origin]][travel.index[target]]
                if travel.rounded(length or 0.0) > 0:
                    return origin, target
    return None


def _check_matrices(owner: Travel | Alternative, label: str, ids: tuple[str, ...]) -> None:
    fields = Fields(owner, label)
    for name in ("distance", "time", "cost", *_SIGNED):
        if getattr(owner, name, None) is not None:
            _check_matrix(fields, label, name, ids)
    for name in ("cost", *_SIGNED):
        for origin, target, cell in _on_roads(getattr(owner, name, None), owner.distance, ids):
            if cell is None:
                fields.fail(f"{name} from {origin!r} to {target!r} is null, but that road exists")


def _check_factors(period: Period, travel: Travel) -> None:
    label, ids = f"travel: period from {period.from_:g}", travel.ids or ()
    fields = Fields(period, label)
    _check_matrix(fields, label, "factor", ids)
    assert not isinstance(period.factor, float)
    for origin, target, cell in _on_roads(period.factor, travel.distance, ids):
        if not cell:
            fields.fail(f"factor from {origin!r} to {target!r} must be above 0")


def _on_roads(
    matrix: Matrix | None, distance: Matrix | None, ids: tuple[str, ...]
) -> Iterator[tuple[str, str, float | None]]:
    """The cells that have a distance, off the diagonal, with their two ids."""
    for origin, lengths, cells in zip(ids, distance or (), matrix or (), strict=False):
        for target, length, cell in zip(ids, lengths, cells, strict=True):
            if length is not None and origin != target:
                yield origin, target, cell


def _check_matrix(fields: Fields, label: str, name: str, ids: tuple[str, ...]) -> None:
    rows = fields.sequence(name)
    if len(rows) != len(ids):
        fields.fail(f"{name} has {len(rows)} rows for {len(ids)} ids")
    checked, signed = [], name in _SIGNED
    least = -LARGEST_NUMBER if signed else 0
    for origin, row in zip(ids, rows, strict=True):
        if isinstance(row, str) or not hasattr(row, "__iter__"):
            fields.fail(f"{name} row of {origin!r} must be a list, not {row!r}")
        cells = tuple(row)
        if len(cells) != len(ids):
            fields.fail(f"{name} row of {origin!r} has {len(cells)} entries for {len(ids)} ids")
        checked.append(
            tuple(
                cell
                # The common case comes first, because a matrix can have millions of cells.
                if cell is None or (type(cell) is float and least <= cell <= LARGEST_NUMBER)
                else checked_number(
                    cell, f"{label}: {name} from {origin!r} to {target!r}", signed=signed
                )
                for target, cell in zip(ids, cells, strict=True)
            )
        )
    fields.store(name, tuple(checked))
