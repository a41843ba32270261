"""The graph in which one vehicle type's routes of one day are paths."""

from dataclasses import dataclass

from evrp_exact.network.arrays import Flags, Floats, Indices

SOURCE, SINK = 0, 1


@dataclass(frozen=True, eq=False)
class Graph:
    """A multigraph that holds, for every feasible route, a path that is at least as good.

    Vertex 0 is the depot as a start, and vertex 1 the depot as an end. A customer has a plain
    vertex, and a charging vertex for each station at its site.

    Stations take one of two forms, and neither caps their visits. Where no station is a decision,
    they lie inside parallel arcs, one for each Pareto-best chain. Otherwise chains would be too
    many, and each station has a waypoint: a charging vertex that is private to the gap after one
    customer, or after the depot.
    """

    day: int
    vehicle: int

    # By vertex.
    owner: Indices  # the customer that it serves or, for a waypoint, follows; 0 is the depot
    serves: Flags
    station: Indices  # where it charges, counted from 0, or -1
    visit: Indices  # its number in a Trip
    opens: Floats  # these two bound the start of service
    closes: Floats
    service: Floats
    demand: Floats

    # By arc, sorted by tail. Time is for driving only, and energy is consumption times distance.
    tail: Indices
    head: Indices
    distance: Floats
    time: Floats
    chain: Indices  # index into `chains`, or -1 for a direct arc
    distance_to_first: Floats  # these two are 0 on a direct arc
    distance_from_last: Floats

    chains: tuple[tuple[int, ...], ...]  # the station nodes along each

    @property
    def num_vertices(self) -> int:
        return len(self.owner)

    @property
    def num_arcs(self) -> int:
        return len(self.tail)

    def visits_along(self, arcs: list[int]) -> tuple[int, ...]:
        """The visits of the trip that takes these arcs from vertex 0 to vertex 1."""
        visits: list[int] = []
        for chain, visit in zip(
            self.chain[arcs].tolist(), self.visit[self.head[arcs]].tolist(), strict=True
        ):
            if chain >= 0:
                visits += self.chains[chain]
            visits.append(visit)
        return tuple(visits[:-1])
