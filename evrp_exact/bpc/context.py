"""What all nodes of one search share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from evrp_exact.bpc.bounds.route_limit import RouteLimit
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import Budget

Routes = Callable[[], list[IndexedRoute]]

# With its queue entries and the slack of growing arrays, and the scout's.
_BYTES_PER_LABEL = 1500


class Assistant(Protocol):
    """A heuristic that is offered turns. It asks for the routes only if it takes one."""

    def pool(self) -> list[IndexedRoute]:
        """Routes to seed a master with."""

    def take_turn(self, routes: Routes) -> None:
        """Between any two steps, with the master's routes."""

    def complete(self, sketch: Routes) -> None:
        """After a master has converged, with a part of a plan that is close to its solution."""


class Unassisted:
    def pool(self) -> list[IndexedRoute]:
        return []

    def take_turn(self, routes: Routes) -> None:
        pass

    def complete(self, sketch: Routes) -> None:
        pass


@dataclass(frozen=True, eq=False)
class Context:
    formulation: Formulation
    incumbent: Incumbent
    route_limit: RouteLimit | None
    settings: Settings
    budget: Budget
    assistant: Assistant

    @property
    def max_labels(self) -> int:
        """As many as fit in memory."""
        share = self.budget.memory_bytes / len(self.formulation.network.classes) / _BYTES_PER_LABEL
        return int(min(share, 2**30))
