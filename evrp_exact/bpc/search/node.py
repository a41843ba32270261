"""A node of the search tree, while it waits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import Snapshot
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.pricing.smoothing import Centre
from evrp_exact.bpc.pricing.subproblem import Subproblem


@dataclass(frozen=True, eq=False)
class Node:
    """Its plans are those that satisfy its rows. `bound` holds for those of interest."""

    master: Snapshot
    subproblems: tuple[Subproblem, ...]
    bound: float = 0.0
    depth: int = 0
    narrowed_at: float = math.inf  # the gap at the last fixing
    centre: Centre = field(default_factory=Centre)
    work: float = math.inf  # of the last exact pricing
    fallback: "Node | None" = None  # itself before a round of cuts that has yet to converge

    def child(self, branch: Row) -> "Node":
        master = replace(self.master, rows=(*self.master.rows, branch))
        return replace(self, master=master, depth=self.depth + 1)


def decided_stations(formulation: Formulation, rows: Sequence[Row]) -> dict[int, bool]:
    """The stations that branching has opened or closed."""
    station_of = {variable: station for station, variable in formulation.opened.items()}
    decided: dict[int, bool] = {}
    for row in rows:
        if row.role == "branch" and row.variables and row.variables.keys() <= station_of.keys():
            if row.upper == 0:
                decided |= {station_of[variable]: False for variable in row.variables}
            elif row.lower == len(row.variables):
                decided |= {station_of[variable]: True for variable in row.variables}
    return decided


def restricted(formulation: Formulation, subproblem: Subproblem, row: Row) -> Subproblem:
    """Without the routes that a branch rules out. Its row would do that too, but more slowly."""
    if row.role != "branch" or row.upper != 0:
        return subproblem
    if isinstance(row.term, Flow) and subproblem.pricer.number in row.graphs:
        return subproblem.without_steps(row.term)
    closed = list(decided_stations(formulation, [row]))
    return subproblem.without_stations(closed) if closed else subproblem
