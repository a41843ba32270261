from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from evrp_exact.network.network import Network

_Rank = tuple[int, float]
_Trip = tuple[int, int, Sequence[int]]
_Flag = NDArray[np.uint8]

class Problem:
    @staticmethod
    def of(
        network: Network,
        metric: bool,
        symmetric: bool,
        time_per_energy: float,
        distance_costs: Sequence[float],
        seconds: float,
        flag: _Flag,
        /,
    ) -> Problem | None: ...
    def rank(self, trips: Sequence[_Trip], /) -> _Rank: ...
    def length(self, visits: Sequence[int], /) -> float: ...
    def place_stations(
        self,
        day: int,
        vehicle: int,
        customers: Sequence[int],
        usable: Sequence[bool],
        bound: float,
        seconds: float,
        flag: _Flag,
        /,
    ) -> list[int] | None: ...

class Searcher:
    def __init__(self, problem: Problem, enabled: set[str], seed: int, /) -> None: ...
    def construct(self, seconds: float, flag: _Flag, /) -> None: ...
    def run(
        self,
        iterations: int,
        temperature: float,
        until_feasible: bool,
        seconds: float,
        flag: _Flag,
        /,
    ) -> int: ...
    def shrink_fleet(self, seconds: float, flag: _Flag, /) -> None: ...
    def complete(self, trips: Sequence[_Trip], seconds: float, flag: _Flag, /) -> None: ...
    def load(self, trips: Sequence[_Trip], /) -> None: ...
    def confine(self, days: Sequence[int], /) -> None: ...
    def current(self) -> list[_Trip]: ...
    def best(self) -> list[_Trip]: ...
    def routes(self, most: int, /) -> list[tuple[_Rank, float, _Trip]]: ...
    @property
    def best_rank(self) -> _Rank: ...
    @property
    def missing(self) -> int: ...
    @property
    def is_feasible(self) -> bool: ...
    @property
    def fleet(self) -> int: ...
