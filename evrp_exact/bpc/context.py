"""What all nodes of one search share."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Protocol

from evrp_exact.bpc.bounds.arc_costs import RouteLimit
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.pricing.pricer import Pricer
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import Budget

Routes = Callable[[], list[IndexedRoute]]

# With its queue entries and the slack of growing arrays, and those for completion bounds.
_BYTES_PER_LABEL = 1500


class Heuristic(Protocol):
    """A primal heuristic that is offered turns. It asks for the routes only if it takes one."""

    def pool(self) -> list[IndexedRoute]:
        """Routes to seed a master with."""
        return []

    def take_turn(self, routes: Routes) -> None:
        """Between two rounds of pricing, with the master's routes."""
        return

    def complete(self, partial_plan: Routes, /) -> None:
        """After a master has converged, with a rounding of its solution."""
        return

    def plan_for(
        self, network: Network, vehicles: int, stations: Set[int], budget: Budget, enough: float
    ) -> list[IndexedRoute] | None:
        """A quick plan for another network, with no more than this fleet and these stations.

        The search ends early with a plan whose routes and carrier cost less than `enough`.
        """
        return None


class NoHeuristic(Heuristic):
    """Takes no turn."""


@dataclass(frozen=True, eq=False)
class Context:
    """A node refers to none of this, so another process can build its own."""

    formulation: Formulation
    pricers: Sequence[Pricer]  # by vehicle class
    incumbent: Incumbent
    route_limit: RouteLimit | None
    settings: Settings
    budget: Budget
    heuristic: Heuristic
    on_lp: Callable[[LpSolution], None] = lambda lp: None  # before each round of pricing

    @property
    def max_labels(self) -> int:
        """As many as fit in memory."""
        share = self.budget.memory_bytes / len(self.pricers) / _BYTES_PER_LABEL
        return int(min(share, 2**30))
