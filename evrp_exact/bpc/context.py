"""What all nodes of one search share."""

from collections.abc import Callable
from dataclasses import dataclass

from evrp_exact.bpc.formulation import Formulation
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.trip import Trip
from evrp_exact.runtime.budget import Budget

Assistant = Callable[[Callable[[], list[Trip]]], None]
"""Called between steps, so that a heuristic can take a turn. It may ask for the master's routes."""

# With its queue entries and the slack of growing arrays.
_BYTES_PER_LABEL = 1200


@dataclass(frozen=True, eq=False)
class Context:
    formulation: Formulation
    incumbent: Incumbent
    settings: Settings
    budget: Budget
    assistant: Assistant

    @property
    def most_labels(self) -> int:
        """As many as fit in memory."""
        share = self.budget.memory_bytes / len(self.formulation.graphs) / _BYTES_PER_LABEL
        return int(min(share, 2**30))
