"""What a search is asked to minimise, and what it works with."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from evrp_exact.bpc.clusters.tables import Tables
from evrp_exact.bpc.context import Heuristic
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.ledger import Ledger
from evrp_exact.runtime.precision import UpperBound


@dataclass(frozen=True, eq=False)
class Workspace:
    """What the stages of one run share. A graph serves every stage with the same chargers."""

    ledger: Ledger
    settings: Settings
    heuristic: Heuristic
    graphs: dict[Hashable, Graph | None] = field(default_factory=dict)
    tables: Tables = field(default_factory=Tables)


@dataclass(frozen=True, eq=False)
class Objective:
    """The running costs of a network, plus fixed costs. A new search asks for the latter anew."""

    network: Network
    costs: Callable[[], FixedCosts]
    best: Callable[[], UpperBound]
    on_bound: Callable[[float], None]
    on_plan: Callable[[list[IndexedRoute]], None] = lambda routes: None
    on_root: Callable[[], None] = lambda: None
    has_own_costs: bool = True  # whether `costs` are the network's, less any that are ruled out
