from collections.abc import Sequence
from typing import Literal, Protocol

import numpy as np
from numpy.typing import NDArray

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network, Rate, Vehicle

_Bytes = NDArray[np.uint8]
_Bits = NDArray[np.uint64]
_Routes = tuple[Indices, Indices, Floats, Floats]  # offsets, visits, cost, reduced cost
# Time and energy of the leg; opens, closes, service, plug time; chargers; whether it is a repeat.
_PlannedStop = tuple[float, float, float, float, float, float, Sequence[Rate], bool]

LARGEST_NG_SET: int

class NgSets:
    def __init__(self, remembers: Flags, /) -> None: ...

class Rank1Cuts:
    def __init__(
        self, numerators: _Bytes, memory: Flags, denominators: _Bytes, penalties: Floats, /
    ) -> None: ...

class _PricingCall(Protocol):
    """The fields of PricingProblem in pricing_problem.hpp."""

    ng_sets: NgSets
    cuts: Rank1Cuts
    arcs: Indices
    reduced_cost: Floats
    earliest: Floats
    latest: Floats
    tracks_load: bool
    counted: Flags
    most_visits: int
    main: Literal["time", "load", "visits"]
    has_one_resource: bool
    main_begin: float
    main_end: float
    midpoint: float
    num_buckets: int
    most_labels: int
    scouted: bool
    vectorised: bool
    parallel: bool

class _Shortcuts(Protocol):
    @property
    def most_neighbours(self) -> int: ...
    @property
    def most_parallel(self) -> int: ...
    @property
    def most_per_bucket(self) -> int: ...
    @property
    def weak_dominance(self) -> bool: ...

class Pricer:
    def __init__(
        self,
        graph: Graph,
        vehicle: Vehicle,
        network: Network,
        weight: float,
        needs_frontier: bool,
        stops_clock: bool,
        /,
    ) -> None: ...
    def price(
        self,
        call: _PricingCall,
        shortcuts: _Shortcuts,
        threshold: float,
        most_routes: int,
        seconds: float,
        flag: _Bytes,
    ) -> tuple[bool, _Routes, float, int, int, int]: ...
    def narrow(
        self,
        call: _PricingCall,
        gap: float,
        branches: _Bits,
        candidates: _Bits,
        most_labels: int,
        most_routes: int,
        seconds: float,
        flag: _Bytes,
    ) -> tuple[Floats, Floats, _Routes | None] | None: ...

def find_chains(
    distance: Floats,
    time: Floats,
    first_station: int,
    battery_capacity: float,
    consumption: float,
    time_per_energy: float,
    full_recharge: bool,
    lacks: Floats,
    needs: Floats,
    origins: Indices,
    targets: Indices,
    spare_time: Floats,
    seconds: float,
    flag: _Bytes,
) -> tuple[Indices, Floats, Floats, Indices, Floats, Floats, list[list[int]]] | None: ...
def least_surcharge(
    network: Network, vehicle: Vehicle, depot_opens: float, stops: Sequence[_PlannedStop], /
) -> float: ...
def flow_coefficients(
    offsets: Indices, customers: Indices, tails: _Bytes, heads: _Bytes, /
) -> NDArray[np.int16]: ...
def step_weights(tails: _Bytes, heads: _Bytes, weights: Floats, /) -> Floats: ...
def rank1_coefficients(
    offsets: Indices, customers: Indices, cuts: Rank1Cuts, /
) -> NDArray[np.int16]: ...
def dual_costs(
    offsets: Indices, customers: Indices, step_cost: Floats, cuts: Rank1Cuts, /
) -> Floats: ...
def are_ng_routes(offsets: Indices, customers: Indices, ng_sets: NgSets, /) -> _Bytes: ...
def violated_capacity_sets(
    customers: Indices,
    flow: Floats,
    demand: Floats,
    outsourced: Floats,
    capacity: float,
    least_violation: float,
    seconds: float,
    flag: _Bytes,
) -> list[list[int]]: ...
def violated_rank1_cuts(
    offsets: Indices,
    customers: Indices,
    values: Floats,
    num_owners: int,
    most_rows: int,
    most_cuts: int,
    most_per_customer: int,
    least_violation: float,
    seconds: float,
    flag: _Bytes,
) -> list[tuple[list[int], list[int], int, list[int]]]: ...
