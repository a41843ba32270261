"""What column generation and the tree ask of a pricing subproblem."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, Protocol

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.pricing.pricer import Pricer
from evrp_exact.network.arrays import Flags
from evrp_exact.runtime.budget import Budget

Defect = Literal["much overload", "any overload", "cycles", "surcharge"]
"""What a relaxed subproblem's routes may have, and real routes have not."""


class PricingHeuristic(NamedTuple):
    """Limits on labeling; see native/pricing/problem.hpp. It is exact with the defaults only."""

    max_neighbours: int = 0
    max_parallel: int = 0
    max_per_bucket: int = 0
    weak_dominance: bool = False


EXACT = PricingHeuristic()


class Effort(NamedTuple):
    """What one call of the kernel may use."""

    budget: Budget
    max_labels: int
    parallel: bool = False
    heuristic: PricingHeuristic = EXACT


class Enumeration(NamedTuple):
    """The terms on which fixing may list the routes that are left.

    A listed route replaces the more expensive ones over its customers, as long as they have the
    same flow in the `branches` and need all of its `undecided` stations.
    """

    max_routes: int
    branches: Sequence[Flow] = ()
    undecided: Sequence[int] = ()


class Priced(NamedTuple):
    columns: Columns
    min_reduced_cost: float  # a lower bound on all of them if pricing was exact
    labels: int
    work: int


class Subproblem(Protocol):
    """The routes that one vehicle class still has at a node, or a relaxation of them.

    It is plain data. What stays the same throughout a search is in the class's `Pricer`.
    """

    @property
    def routes(self) -> Columns | None:
        """All of its routes, if they have been enumerated."""

    @property
    def num_arcs(self) -> int:
        """The size of the graph on which it runs labeling."""

    def price(self, pricer: Pricer, prices: Prices, threshold: float, effort: Effort) -> Priced:
        """Some routes whose reduced cost is below the threshold."""

    def fixed(
        self, pricer: Pricer, prices: Prices, gap: float, effort: Effort, terms: Enumeration
    ) -> "Subproblem":
        """Reduced-cost fixing: the same, less routes whose reduced cost exceeds the gap."""

    def without_arcs(self, pricer: Pricer, flow: Flow) -> "Subproblem": ...

    def without_stations(self, pricer: Pricer, stations: Sequence[int]) -> "Subproblem": ...

    def tightened(
        self, pricer: Pricer, lp: LpSolution, defect: Defect, budget: Budget
    ) -> "tuple[Subproblem, Flags] | None":
        """A tighter relaxation if the LP exploits this one, and which of all columns obey it."""
        return None
