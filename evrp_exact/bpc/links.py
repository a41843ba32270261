"""Numbers for the ways in which a route can need a station that is a decision.

A link is a station in the gap after an owner (charging at the owner included), or the last
station before a customer. A reload starts a second part of its gap, with links of its own. Some best
plan has each link at most once a route, provided that no choice of chargers rewards a loop.
"""

import numpy as np

from evrp_exact.bpc.ragged import Ragged
from evrp_exact.network.arrays import Indices
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network

_BEFORE, _AFTER = 0, 1  # and 2 for after a reload


class Links:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.exist = bool(network.is_decision.any())
        self.none = 3 * network.first_station * network.num_stations if self.exist else 0
        self._is_decision = np.append(network.is_decision, False)  # so that -1 is none

    def station(self, links: np.ndarray) -> np.ndarray:
        return links % self._network.num_stations

    def follow_depot(self, links: np.ndarray) -> np.ndarray:
        return links // self._network.num_stations % self._network.first_station == 0

    def of_arcs(self, graph: Graph) -> tuple[Indices, Indices]:
        """The two links that each arc may have; `none` where it has not."""
        from_waypoint = ~graph.serves[graph.tail] & graph.serves[graph.head]
        left = np.where(from_waypoint, graph.station[graph.tail], -1)
        owner = graph.owner[graph.head]
        return (
            self._number(_AFTER + graph.after_reload[graph.head], owner, graph.station[graph.head]),
            self._number(_BEFORE, owner, left),
        )

    def of_routes(self, visits: Ragged, customer: Indices, station: Indices) -> Ragged:
        """`customer` (0 for none) and `station` (-1 for none) describe each visit."""
        if not self.exist:
            return Ragged(np.zeros_like(visits.offsets), np.zeros(0, dtype=np.int32))
        position = np.arange(len(customer))
        is_first = position == np.repeat(visits.offsets[:-1], visits.lengths)
        gap_start = np.maximum.accumulate(np.where(is_first | (customer > 0), position, 0))
        reloads = np.append(self._network.reloads, False)[station]
        after_reload = np.maximum.accumulate(np.where(reloads, position, -1)) >= gap_start
        owner = customer[gap_start]
        at_waypoint = np.where(customer == 0, station, -1)
        left = np.where((customer > 0) & ~is_first, np.roll(at_waypoint, 1), -1)
        both = [
            self._number(_AFTER + after_reload, owner, station),
            self._number(_BEFORE, owner, left),
        ]
        links = np.stack(both, axis=1).ravel()
        return Ragged(2 * visits.offsets, links).mapped(links, links != self.none)

    def _number(self, side: int | np.ndarray, owner: Indices, station: Indices) -> Indices:
        network = self._network
        number = (side * network.first_station + owner) * network.num_stations + station
        return np.where(self._is_decision[station], number, self.none).astype(np.int32)
