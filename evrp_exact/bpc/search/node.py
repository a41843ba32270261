"""A node of the branch-and-bound tree, and what comes of processing one. Both are plain data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Generic, NamedTuple, TypeVar

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.restricted_master import Snapshot
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.pricing.column_generation import State
from evrp_exact.bpc.pricing.enumerated_routes import EnumeratedRoutes
from evrp_exact.bpc.pricing.ruled_routes import all_routes
from evrp_exact.bpc.pricing.subproblem import Subproblem
from evrp_exact.network.route import IndexedRoute


@dataclass(frozen=True, eq=False)
class Node:
    """Its plans are those that satisfy its rows. `bound` holds for those within the cutoff."""

    state: State
    bound: float = 0.0
    depth: int = 0
    gap_at_fixing: float = math.inf  # at the last reduced-cost fixing
    before_cuts: State | None = None  # while a round of cuts has yet to converge

    @classmethod
    def root(
        cls, context: Context, routes: Sequence[IndexedRoute], penalty: float | None = None
    ) -> "Node":
        """`penalty` is the first cost of the artificial variables."""
        f = context.formulation
        master = Snapshot(tuple(f.base_rows()), f.columns_of(routes), penalty or f.plan_cost / 2)
        subproblems = (
            all_routes(pricer) if f.max_routes(k) else EnumeratedRoutes(f.columns_of([]))
            for k, pricer in enumerate(context.pricers)
        )
        return cls(State(master, tuple(subproblems)))

    def child(self, branch: Row) -> "Node":
        master = replace(self.state.master, rows=(*self.state.master.rows, branch))
        return replace(self, state=replace(self.state, master=master), depth=self.depth + 1)


AnyNode = TypeVar("AnyNode")


class Outcome(NamedTuple, Generic[AnyNode]):
    """The children hold all of the node's plans within the cutoff, if there are any children.

    A node that was not branched on is its own child, with the progress that it has made.
    """

    bound: float
    children: list[AnyNode]
    plans: list[list[IndexedRoute]]
    is_interrupted: bool  # by the end of the budget


def restricted(
    context: Context, subproblems: Sequence[Subproblem], row: Row
) -> Iterator[Subproblem]:
    """Without the routes that a branch rules out. Enumeration counts on that for a station."""
    closed = context.formulation.stations.decided_by([row]) if row.forbids else []
    depots = context.formulation.depots.closed_by(row)
    for pricer, subproblem in zip(context.pricers, subproblems, strict=True):
        if pricer.vehicle.depot in depots:
            yield EnumeratedRoutes(context.formulation.columns_of([]))
        elif row.forbids and isinstance(row.term, Flow) and pricer.vehicle_class in row.classes:
            yield subproblem.without_arcs(pricer, row.term)
        else:
            yield subproblem.without_stations(pricer, closed) if closed else subproblem
