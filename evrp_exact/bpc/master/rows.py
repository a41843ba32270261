"""The kinds of row that the master has."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from evrp_exact.network.arrays import Flags


@dataclass(frozen=True, eq=False)
class Flow:
    """Counts a route's steps from one of the `tails` straight on to one of the `heads`."""

    tails: Flags
    heads: Flags

    @classmethod
    def between(cls, num_owners: int, tails: Iterable[int], heads: Iterable[int] | None) -> "Flow":
        """Without `heads`, any head counts."""
        into = np.ones(num_owners, dtype=bool) if heads is None else mask(num_owners, heads)
        return cls(mask(num_owners, tails), into)

    @property
    def depends_on_order(self) -> bool:
        return not self.heads.all()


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
class Link:
    """Counts how often a route has one link; see links.py."""

    link: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Row:
    """lower ≤ (`term`, over the routes of `graphs`) + (`variables`, by coefficient) ≤ upper.

    A cut holds for every plan and can be dropped again. The zero solution satisfies it.
    """

    role: Literal["base", "cut", "branch"]
    lower: float = -math.inf
    upper: float = math.inf
    term: Flow | Rank1 | Link | None = None
    graphs: tuple[int, ...] = ()
    variables: Mapping[int, float] = field(default_factory=dict)


def mask(size: int, members: Iterable[int]) -> Flags:
    flags = np.zeros(size, dtype=bool)
    flags[list(members)] = True
    return flags
