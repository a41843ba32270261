"""The graph in which one vehicle type's routes of one day are paths."""

from dataclasses import dataclass

from evrp_exact.network.arrays import Flags, Floats, Indices

SOURCE, SINK = 0, 1


@dataclass(frozen=True, eq=False)
class Graph:
    """A multigraph that holds, for every feasible route, a path that is at least as good.

    Vertex 0 is the depot as a start, and vertex 1 the depot as an end. A customer has a plain
    vertex, and a charging vertex for each charger at its site.

    Stations take one of two forms, and neither caps their visits. In the plain case they lie
    inside parallel arcs, one for each Pareto-best chain. Where stations are decisions, reload or
    differ, chains would be too many, and each charger has a waypoint: a vertex that is private to
    the gap after one customer, or after the depot. With reloading, a station that only charges has
    one waypoint for before the gap's reload and one for after it.

    Some best route visits no waypoint twice, unless the network `has_charger_choice` or the
    waypoint only reloads: a route may come back to that one after each charger.
    """

    day: int
    vehicle: int

    # By vertex.
    owner: Indices  # the customer that it serves or, for a waypoint, follows; 0 is the depot
    serves: Flags
    station: Indices  # the one that it uses, counted from 0, or -1
    after_reload: Flags  # whether it is a waypoint at or after a reload in its gap
    visit: Indices  # its number in a Trip
    opens: Floats  # these two bound the start of service
    closes: Floats
    service: Floats
    demand: Floats
    reloads: Flags  # whether the load starts anew here
    charges: Flags  # a station may only reload, and a vehicle may have no battery
    plug_time: Floats  # from arrival until charging can start; a waypoint's `service` includes it
    time_per_energy: Floats  # these two describe the charger, where it charges
    premium: Floats

    # By arc, sorted by tail. Time is for driving and for the stop times inside a chain,
    # and energy is consumption times distance.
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
