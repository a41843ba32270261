"""What the master asks of each of its blocks."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, Protocol

from evrp_exact.bpc.master.rows import Row
from evrp_exact.network.route import IndexedRoute

Priority = Literal["total", "design", "routing"]
"""When a candidate for branching is tried: always, before decisions on routes, or with those."""


class MasterBlock(Protocol):
    """The integer variables for one kind of `Item` of fixed costs. `Formulation` lists them."""

    upper: Mapping[int, float]  # the upper bound of each of its variables

    def rows(self) -> Iterable[Row]:
        """The rows that every node has."""
        return ()

    def branches(self) -> Iterable[tuple[Priority, Iterable[int]]]:
        """The sets of variables on whose sums the tree may branch."""

    def allows(self, routes: Sequence[IndexedRoute]) -> bool:
        """Whether a plan with these routes can keep the block's limits."""
        return True
