"""How distances and travel times come about."""

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

from evrp_exact.problem._checks import LARGEST_NUMBER, Fields, checked_number, require_unique

Rounding = Literal["none", "nearest", "truncate1"]
Matrix = tuple[tuple[float | None, ...], ...]

# Keeps a length such as 2.3, which a double holds as 2.2999…, from being truncated to 2.2.
TRUNCATION_GUARD = 1e-9


@dataclass(frozen=True, kw_only=True)
class Travel:
    """Euclidean distances, or matrices over `ids` in which None is a missing arc.

    `rounding` applies to distances. Without a `time` matrix, time is distance over `speed`.
    """

    speed: float = 1.0
    rounding: Rounding = "none"
    ids: tuple[str, ...] | None = field(default=None, repr=False)
    distance: Matrix | None = field(default=None, repr=False)
    time: Matrix | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        fields = Fields(self, "travel")
        fields.number("speed", positive=True)
        fields.choice("rounding", get_args(Rounding))
        if (self.ids is None) != (self.distance is None):
            fields.fail("ids and distance must be given together")
        if self.ids is None:
            if self.time is not None:
                fields.fail("a time matrix needs ids and a distance matrix")
            return
        fields.sequence("ids", str)
        require_unique(self.ids, "the ids of travel")
        _check_matrix(fields, "distance", self.ids)
        if self.time is not None:
            _check_matrix(fields, "time", self.ids)

    def rounded(self, length: float) -> float:
        if self.rounding == "nearest":
            return float(math.floor(length + 0.5))
        if self.rounding == "truncate1":
            return math.floor(length * 10 + TRUNCATION_GUARD) / 10
        return length


def _check_matrix(fields: Fields, name: str, ids: tuple[str, ...]) -> None:
    rows = fields.sequence(name)
    if len(rows) != len(ids):
        fields.fail(f"{name} has {len(rows)} rows for {len(ids)} ids")
    checked = []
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
                if cell is None or (type(cell) is float and 0 <= cell <= LARGEST_NUMBER)
                else checked_number(cell, f"travel: {name} from {origin!r} to {target!r}")
                for target, cell in zip(ids, cells, strict=True)
            )
        )
    fields.store(name, tuple(checked))
