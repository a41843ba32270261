"""Numbers for the ways in which a route can use a station that is a decision.

A segment is a customer, or the depot at the start, with all the stops up to the next customer.
A use is a triple of a kind, the customer node that starts a segment, and a station:

- BEFORE: the station is the last stop before that customer.
- AFTER: it is in the segment, before any reload there. Charging at the customer is included.
- AFTER_RELOAD: it is the segment's first reload, or comes after that.
- RELOAD_AGAIN: it only reloads, and the route has reloaded since the customer before this stop.
  A route may come back to such a station after each charger.

Where chargers differ in rate or price, a best route may come back to a station any number of times
within a segment. AFTER is then only for charging at the customer, and the other stops are:

- FIRST: it is the segment's first stop.
- LATER: it is any other. No count bounds these, so the tree branches on a station that has them.
"""

import numpy as np

from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.network.arrays import DEPOT, NONE, Flags, Indices
from evrp_exact.network.graph import SOURCE, Graph
from evrp_exact.network.network import Network

BEFORE, AFTER, AFTER_RELOAD, RELOAD_AGAIN, FIRST, LATER = _KINDS = range(6)


class StationUses:
    """The numbers are below `none`, which stands for no use."""

    def __init__(self, network: Network) -> None:
        self._visits = network.visits
        self._shape = len(_KINDS), network.first_station, network.num_stations
        self.exist = bool(network.is_decision.any())
        self._has_choice = any(vehicle.has_charger_choice for vehicle in network.classes)
        self.none = int(np.prod(self._shape)) if self.exist else 0
        charges, reloads = np.zeros((2, network.num_stations), dtype=bool)
        for stops in (vehicle.stops for vehicle in network.classes):
            charges[stops.station[stops.charges]] = reloads[stops.station[stops.reloads]] = True
        # By station, with a last entry that the index NONE reads.
        self._is_decision = np.append(network.is_decision, False)
        self._only_reloads = np.append(~charges, False)
        self._reloads = np.append(reloads, False)

    def triples(self, uses: np.ndarray) -> tuple[np.ndarray, ...]:
        """The kinds, customer nodes and stations of these uses."""
        return np.unravel_index(uses, self._shape)

    def max_count(self, uses: np.ndarray, max_routes: int) -> np.ndarray:
        """How often a day of some best plan has each use, unless that is LATER."""
        kind, node, _ = self.triples(uses)
        num_stations = self._shape[-1]
        segments = np.where(node == DEPOT, max_routes, 1)  # each route has one at the depot
        return segments * np.where(kind == RELOAD_AGAIN, num_stations, 1)

    def of_arcs(self, graph: Graph) -> tuple[Indices, Indices]:
        """The two uses that each arc of a pricing graph may have."""
        tail, head, station = graph.tail, graph.head, graph.stops.station
        node, has_reloaded = graph.customer_node[head], graph.after_reload
        if self._has_choice:
            kind = _kind_with_choice(graph.serves[head], graph.serves[tail] | (tail == SOURCE))
        else:
            kind = self._kind(station[head], has_reloaded[head], has_reloaded[tail])
        return (
            self._number(kind, node, station[head]),
            self._before(node, station[tail], ~graph.serves[tail] & graph.serves[head]),
        )

    def of_routes(self, visits: Ragged) -> Ragged:
        """The uses of each route: the same as those of the arcs into its visits."""
        if not self.exist:
            return Ragged(np.zeros_like(visits.offsets), np.zeros(0, dtype=np.int32))
        # Each array has an entry for each visit, route after route.
        customer = self._visits.customer[visits.values]
        station = self._visits.station[visits.values]
        serves = customer != NONE
        is_first = visits.previous(np.zeros_like(serves), at_start=True)
        segment_start = _latest(serves | is_first)
        node = np.where(serves, customer, DEPOT)[segment_start]
        has_reloaded = _latest(self._reloads[station]) >= segment_start
        had_reloaded = visits.previous(has_reloaded, at_start=False)
        follows_station = serves & visits.previous(~serves, at_start=False)

        if self._has_choice:
            kind = _kind_with_choice(serves, visits.previous(serves, at_start=True))
        else:
            kind = self._kind(station, has_reloaded, had_reloaded)
        in_segment = self._number(kind, node, station)
        before = self._before(node, visits.previous(station, at_start=NONE), follows_station)
        uses = np.column_stack([in_segment, before]).ravel()  # two for each visit
        return Ragged(2 * visits.offsets, uses).mapped(uses, uses != self.none)

    def _kind(self, station: Indices, has_reloaded: Flags, had_reloaded: Flags) -> np.ndarray:
        """Of the use at a stop. The flags are for this stop and for the one before it."""
        kind = np.where(has_reloaded, AFTER_RELOAD, AFTER)
        kind[had_reloaded & self._only_reloads[station]] = RELOAD_AGAIN
        return kind

    def _before(self, node: Indices, station: Indices, applies: Flags) -> Indices:
        return self._number(BEFORE, node, np.where(applies, station, NONE))

    def _number(self, kind: int | np.ndarray, node: Indices, station: Indices) -> Indices:
        _, num_nodes, num_stations = self._shape
        number = (kind * num_nodes + node) * num_stations + station
        return np.where(self._is_decision[station], number, self.none).astype(np.int32)


def _kind_with_choice(serves: Flags, starts_segment: Flags) -> np.ndarray:
    return np.where(serves, AFTER, np.where(starts_segment, FIRST, LATER))


def _latest(flags: Flags) -> np.ndarray:
    """For each position, the last one up to it whose flag is set, or -1."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))
