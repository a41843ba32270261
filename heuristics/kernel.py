"""The network and its trips, as the compiled search takes and gives them."""

import math
from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

from evrp_exact.heuristics._alns import Problem
from evrp_exact.network.network import Network
from evrp_exact.network.trip import Trip

# The fleet where the objective puts it first (else 0), and the cost. Less is better.
Rank = tuple[int, float]
NO_PLAN: Rank = (1 << 30, math.inf)

_NOISE = 1e-9
_problems: WeakKeyDictionary[Network, Problem] = WeakKeyDictionary()


def problem_of(network: Network) -> Problem:
    if network not in _problems:
        travel = network.instance.travel
        # Rounding breaks the triangle inequality, but by too little to matter to a heuristic.
        # Only station placement, which is exact, has to mind it.
        exact_geometry = travel.rounding == "none" or network.num_stations == 0
        _problems[network] = Problem(network, metric=travel.ids is None and exact_geometry)
    return _problems[network]


def as_trips(rows: Iterable[tuple[int, int, Sequence[int]]]) -> list[Trip]:
    return [Trip(day, vehicle, tuple(visits)) for day, vehicle, visits in rows]


def beats(rank: Rank, other: Rank) -> bool:
    return (rank[0], rank[1] + _NOISE) < other
