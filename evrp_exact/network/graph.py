"""The graph in which the routes of one vehicle class are paths."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.visits import Stops

SOURCE, SINK = 0, 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Graph:
    """A multigraph that holds, for every feasible route, a path that is at least as good.

    The depot is both the source and the sink. A customer has a plain vertex, and a charging vertex
    for each charger at its site. The plain one is left out where a charging one is as good.

    Alternative roads are parallel arcs. Stations take one of two forms, and neither caps their
    visits. In the plain case they lie inside parallel arcs, one for each Pareto-best chain.
    Otherwise each charger has a waypoint: a vertex that is private to the segment after one
    customer, or after the depot. With reloading, a station that only charges has one waypoint for
    before the segment's reload and one for after it, or else lies inside the chains between the
    other vertices.

    Some best route visits no waypoint twice, unless the class `has_charger_choice`, or has a
    `load_cost` and reloads, or the waypoint only reloads: a route may come back to that one after
    each charger.

    For pricing, shipments.py gives each vertex a copy for each set of shipments on board.
    """

    # By vertex.
    stops: Stops  # with their windows narrowed
    customer_node: Indices  # that it serves or, for a waypoint, follows
    serves: Flags
    after_reload: Flags  # whether it is a waypoint at or after a reload in its segment

    # By arc, sorted by tail. Time is for driving and for the stop times inside a chain.
    tail: Indices
    head: Indices
    chain: Indices  # index into `chains`, or NONE for a direct arc
    distance: Floats
    cost: Floats
    time: Floats
    energy: Floats
    energy_to_first: Floats  # these two are 0 on a direct arc
    energy_from_last: Floats

    chains: tuple[tuple[int, ...], ...]  # the station nodes along each

    def take(self, vertices: Indices, arcs: Indices) -> "Graph":
        """With these rows. Tails and heads keep their old numbers."""
        by_vertex = "stops", "customer_node", "serves", "after_reload"
        columns: dict[str, Any] = {
            name: column.take(vertices if name in by_vertex else arcs)
            for name, column in vars(self).items()
            if isinstance(column, np.ndarray | Stops)
        }
        return Graph(chains=self.chains, **columns)

    @property
    def num_vertices(self) -> int:
        return len(self.serves)

    @property
    def num_arcs(self) -> int:
        return len(self.tail)
