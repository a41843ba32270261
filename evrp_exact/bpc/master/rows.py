"""The kinds of row that the master has."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from evrp_exact.network.arrays import Flags, Floats

MIN_VIOLATION = 0.02  # of a cut that is worth adding


@dataclass(frozen=True, eq=False)
class Flow:
    """Counts a route's arcs from one of the `tails` to one of the `heads`, all customer nodes."""

    tails: Flags
    heads: Flags

    @classmethod
    def between(cls, size: int, tails: Iterable[int], heads: Iterable[int]) -> "Flow":
        return cls(mask(size, tails), mask(size, heads))

    @classmethod
    def leaving(cls, size: int, node: int) -> "Flow":
        return cls(mask(size, [node]), np.ones(size, dtype=bool))

    @classmethod
    def entering(cls, size: int, node: int) -> "Flow":
        return cls(np.ones(size, dtype=bool), mask(size, [node]))

    @property
    def depends_on_order(self) -> bool:
        return not self.heads.all()


@dataclass(frozen=True, eq=False)
class Load:
    """Sums the `weights` of a route's customers, which are by customer node."""

    weights: Floats


@dataclass(frozen=True, eq=False)
class Rank1:
    """Rounds down a route's sum of fractions, which starts anew on leaving the `memory`."""

    numerators: NDArray[np.uint8]
    denominator: int
    memory: Flags

    @property
    def key(self) -> tuple[bytes, int]:
        return self.numerators.tobytes(), self.denominator


@dataclass(frozen=True)
class StationUse:
    """Counts how often a route has one use of a station; see station_uses.py."""

    use: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Row:
    """lower ≤ (`term`, over the routes of `classes`) + (`variables`, by coefficient) ≤ upper.

    A cut holds for every plan and can be dropped again. The zero solution satisfies it.
    """

    role: Literal["base", "cut", "branch"] = "base"
    lower: float = -math.inf
    upper: float = math.inf
    term: Flow | Load | Rank1 | StationUse | None = None
    classes: tuple[int, ...] = ()
    variables: Mapping[int, float] = field(default_factory=dict)

    @property
    def forbids(self) -> bool:
        """Whether it is a branch that allows none of what it counts."""
        return self.role == "branch" and self.upper == 0


def mask(size: int, members: Iterable[int]) -> Flags:
    flags = np.zeros(size, dtype=bool)
    flags[list(members)] = True
    return flags
