from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network
from evrp_exact.network.vehicle_class import Tables
from evrp_exact.network.vehicle_class import VehicleClass as _VehicleClass
from evrp_exact.network.visits import Visits
from evrp_exact.runtime.budget import Budget

_Bytes = NDArray[np.uint8]
_Bits = NDArray[np.uint64]
_Routes = tuple[Indices, Indices, Floats]  # offsets, visits and costs
_Plan = Sequence[tuple[int, Sequence[int], int | None]]
_Clusters = tuple[list[tuple[float, list[int]]], bool, int]  # FoundClusters
_Rank = tuple[int, float]

LARGEST_NG_SET: int

class VehicleClass:
    def __init__(
        self, source: _VehicleClass, matrices: tuple[Floats | None, ...], tables: Tables, /
    ) -> None: ...
    @property
    def is_bidirectional(self) -> bool: ...
    @property
    def has_resources_only(self) -> bool: ...
    def route_cost(self, visits: Sequence[int], /) -> float: ...
    def place_stations(
        self, customers: Sequence[int], usable: Flags, below: float, budget: Budget, /
    ) -> list[int] | None: ...
    def might_serve_consecutively(
        self, members: Sequence[int], others: Sequence[int], max_labels: int, budget: Budget, /
    ) -> bool: ...
    def find_chains(
        self, problem: object, budget: Budget, /
    ) -> tuple[Indices, Indices, Floats, list[list[int]]] | None: ...

class Surcharge:
    def __init__(self, rule: Callable[[list[int]], float], max_remembered: int, /) -> None: ...
    def __call__(self, customers: Sequence[int], /) -> float: ...

def with_open_shipments(
    vehicle: VehicleClass,
    graph: Graph,
    is_paired: Flags,
    least_time: Floats,
    max_size: int,
    budget: Budget,
    /,
) -> tuple[Indices, Floats, Floats, Floats, Indices, Indices, Indices] | None: ...

class NgSets:
    def __init__(self, remembers: Flags, /) -> None: ...

class Rank1Cuts:
    def __init__(
        self, numerators: _Bytes, memory: Flags, denominators: _Bytes, penalties: Floats, /
    ) -> None: ...

class Pricer:
    """`call` and `heuristic` have the fields of their structs in pricing/problem.hpp."""

    def __init__(
        self, graph: Graph, visits: Visits, parameters: dict[str, float], tables: Tables, /
    ) -> None: ...
    def price(
        self, call: object, heuristic: object, threshold: float, max_routes: int, budget: Budget, /
    ) -> tuple[bool, _Routes, float, int, int, int]: ...
    def price_orders(
        self, call: object, threshold: float, max_routes: int, patience: int, budget: Budget, /
    ) -> tuple[bool, _Routes, float, int, int, int]: ...
    def fix_arcs(
        self,
        call: object,
        gap: float,
        branches: _Bits,
        candidates: _Bits,
        max_labels: int,
        max_routes: int,
        budget: Budget,
        /,
    ) -> tuple[Floats, Floats, _Routes | None] | None: ...

class SetTable:
    MAX_CUSTOMERS: int
    def __init__(
        self, resources: Sequence[object], demand: Sequence[float], capacity: float, /
    ) -> None: ...
    def __len__(self) -> int: ...
    def grow(self, budget: Budget, /) -> None: ...
    @property
    def is_complete(self) -> bool: ...
    @property
    def bytes(self) -> float: ...

class ClusterSearch:
    """`problem` has the fields of its struct in clusters/cluster_search.hpp."""

    def __init__(
        self, tables: tuple[SetTable, ...], weights: list[float], positions: list[list[int]], /
    ) -> None: ...
    def cost(self, cluster: Sequence[int], /) -> float: ...
    def pass_over(self, cluster: Sequence[int], /) -> None: ...
    def improve(
        self, problem: object, starts: Sequence[Sequence[int]], budget: Budget, /
    ) -> _Clusters: ...
    def search(
        self, problem: object, patience: int, is_bounded: bool, budget: Budget, /
    ) -> _Clusters: ...

def best_tours(
    days: Sequence[object], spread: float, below: float, max_bytes: float, budget: Budget, /
) -> tuple[float, list[list[int]], list[int]] | None: ...

class Witness:
    def __init__(
        self,
        vehicle: VehicleClass,
        orders: Sequence[Sequence[int]],
        shares: Sequence[float],
        weight: float,
        /,
    ) -> None: ...
    def beats(self, level: float, usable: Flags, /) -> bool: ...
    def harmless(
        self, level: float, usable: Flags, others: Sequence[int], damage: float, budget: Budget, /
    ) -> list[int]: ...

def choose_stations(
    opening_cost: Floats,
    site: Indices,
    max_open: int,
    num_days: int,
    cuts: Sequence[object],
    cutoff: float,
    patience: int,
    budget: Budget,
    /,
) -> tuple[list[int] | None, float, bool]: ...
def flow_coefficients(
    offsets: Indices, customers: Indices, tails: _Bytes, heads: _Bytes, /
) -> NDArray[np.int16]: ...
def arc_weights(tails: _Bytes, heads: _Bytes, weights: Floats, /) -> Floats: ...
def rank1_coefficients(
    offsets: Indices, customers: Indices, cuts: Rank1Cuts, /
) -> NDArray[np.int16]: ...
def dual_costs(
    offsets: Indices, customers: Indices, arc_cost: Floats, cuts: Rank1Cuts, /
) -> Floats: ...
def are_ng_routes(offsets: Indices, customers: Indices, ng_sets: NgSets, /) -> _Bytes: ...
def violated_capacity_sets(
    customers: Indices,
    flow: Floats,
    demand: Floats,
    outsourced: Floats,
    capacity: float,
    min_violation: float,
    budget: Budget,
    /,
) -> list[list[int]]: ...
def violated_rank1_cuts(
    offsets: Indices,
    customers: Indices,
    values: Floats,
    num_customer_nodes: int,
    max_rows: int,
    max_cuts: int,
    max_per_customer: int,
    min_violation: float,
    budget: Budget,
) -> list[tuple[list[int], list[int], int, list[int]]]: ...

class Problem:
    @staticmethod
    def of(
        network: Network,
        views: Sequence[tuple[object, ...]],
        metric: bool,
        symmetric: bool,
        budget: Budget,
        /,
    ) -> Problem | None: ...
    def rank(self, routes: _Plan, /) -> _Rank: ...

class Searcher:
    def __init__(self, problem: Problem, enabled: list[str], seed: int, /) -> None: ...
    def construct(self, budget: Budget, /) -> None: ...
    def run(
        self, iterations: int, temperature: float, until_feasible: bool, budget: Budget, /
    ) -> int: ...
    def shrink_fleet(self, budget: Budget, /) -> None: ...
    def use_depots(self, is_open: Sequence[bool], budget: Budget, /) -> None: ...
    def shed_station(self, fleet: int, budget: Budget, /) -> None: ...
    def complete(self, routes: _Plan, budget: Budget, /) -> None: ...
    def load(self, routes: _Plan, /) -> None: ...
    def confine(self, days: Sequence[int], /) -> None: ...
    def current(self) -> _Plan: ...
    def best(self) -> _Plan: ...
    def routes(self, most: int, /) -> tuple[list[_Rank], _Plan]: ...
    @property
    def best_rank(self) -> _Rank: ...
    @property
    def missing(self) -> int: ...
    @property
    def is_feasible(self) -> bool: ...
    @property
    def fleet(self) -> int: ...

class ConsistentProblem:
    def __init__(
        self,
        network: Network,
        is_plain: Sequence[bool],
        requests: Sequence[object],
        usual_load: float,
        usual_time: float,
        /,
    ) -> None: ...

class Annealer:
    def __init__(self, problem: ConsistentProblem, seed: int, /) -> None: ...
    def construct(self, budget: Budget, /) -> None: ...
    def adopt(self, routes: _Plan, /) -> None: ...
    def restart(self) -> None: ...
    def shrink_fleet(self, budget: Budget, /) -> None: ...
    def run(
        self, iterations: int, temperature: float, until_feasible: bool, budget: Budget, /
    ) -> int: ...
    def best(self) -> _Plan: ...
    @property
    def best_rank(self) -> _Rank: ...
    @property
    def is_feasible(self) -> bool: ...
    @property
    def fleet(self) -> int: ...
