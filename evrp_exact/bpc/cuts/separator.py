"""What a separator is, and the lists of those in use."""

from collections.abc import Iterable, Set
from typing import Protocol

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts.capacity import capacity_cuts
from evrp_exact.bpc.cuts.depots import depot_covers, depot_links
from evrp_exact.bpc.cuts.linking import linking_rows
from evrp_exact.bpc.cuts.rank1 import rank1_cuts
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.rows import Row


class Separator(Protocol):
    """Finds cuts that `lp` violates. On the `enumerated` days, no cut makes pricing harder."""

    def __call__(self, context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterable[Row]: ...


LAZY: list[Separator] = [linking_rows, depot_links]
"""Rows of the formulation. They are separated until none is violated."""

ROBUST: list[Separator] = [capacity_cuts, depot_covers]
"""Cuts whose duals only change the costs of arcs."""

NON_ROBUST: list[Separator] = [rank1_cuts]
"""Cuts that add a resource to the labels. A round of them is taken back if it is too hard."""
