"""Numbers for the ways in which a route can need a station that is a decision.

A link is the last station before a customer, or a station in the gap after an owner, charging at
the owner included. There, the stops from the first reload on have links of their own, and so have
later stops that only reload: a route may come back to those after each charger.
"""

import numpy as np

from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.network.arrays import DEPOT, NONE, Flags, Indices
from evrp_exact.network.graph import Graph
from evrp_exact.network.network import Network

_BEFORE, _AFTER, _AFTER_RELOAD, _RELOAD_AGAIN = _KINDS = range(4)


class Links:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.exist = bool(network.is_decision.any())
        self.none = len(_KINDS) * network.first_station * network.num_stations if self.exist else 0
        charges, reloads = np.zeros((2, network.num_stations), dtype=bool)
        for stops in (vehicle.stops for vehicle in network.classes):
            charges[stops.station[stops.charges]] = reloads[stops.station[stops.reloads]] = True
        self._is_decision = np.append(network.is_decision, False)  # so that -1 is none
        self._only_reloads = np.append(~charges, False)
        self._reloads = np.append(reloads, False)

    def station(self, links: np.ndarray) -> np.ndarray:
        return np.asarray(links % self._network.num_stations)

    def max_uses(self, links: np.ndarray, max_routes: int) -> np.ndarray:
        """How often a day of some best plan has each link, given one charging rate and price."""
        network = self._network
        kind, owner = np.divmod(links // network.num_stations, network.first_station)
        # All routes share the gap after the depot.
        routes = np.where(owner == DEPOT, max_routes, 1)
        return routes * np.where(kind == _RELOAD_AGAIN, network.num_stations, 1)

    def of_arcs(self, graph: Graph) -> tuple[Indices, Indices]:
        """The two links that each arc may have; `none` where it has not."""
        from_waypoint = ~graph.serves[graph.tail] & graph.serves[graph.head]
        left = np.where(from_waypoint, graph.stops.station[graph.tail], NONE)
        owner = graph.owner[graph.head]
        station, after_reload = graph.stops.station[graph.head], graph.after_reload
        kind = self._kind(station, after_reload[graph.head], after_reload[graph.tail])
        return (
            self._number(kind, owner, station),
            self._number(_BEFORE, owner, left),
        )

    def of_routes(self, visits: Ragged, customer: Indices, station: Indices) -> Ragged:
        """`customer` and `station` describe each visit."""
        if not self.exist:
            return Ragged(np.zeros_like(visits.offsets), np.zeros(0, dtype=np.int32))
        position, serves = np.arange(len(customer)), customer != NONE
        is_first = position == np.repeat(visits.offsets[:-1], visits.lengths)
        gap_start = np.maximum.accumulate(np.where(is_first | serves, position, 0))
        reloads = self._reloads[station]
        after_reload = np.maximum.accumulate(np.where(reloads, position, -1)) >= gap_start
        owner = np.where(serves, customer, DEPOT)[gap_start]
        at_waypoint = np.where(serves, NONE, station)
        left = np.where(serves & ~is_first, np.roll(at_waypoint, 1), NONE)
        both = [
            self._number(
                self._kind(station, after_reload, np.roll(after_reload, 1) & ~is_first),
                owner,
                station,
            ),
            self._number(_BEFORE, owner, left),
        ]
        links = np.stack(both, axis=1).ravel()
        return Ragged(2 * visits.offsets, links).mapped(links, links != self.none)

    def _kind(self, station: Indices, after_reload: Flags, had_reloaded: Flags) -> np.ndarray:
        kind = np.where(after_reload, _AFTER_RELOAD, _AFTER)
        return np.where(had_reloaded & self._only_reloads[station], _RELOAD_AGAIN, kind)

    def _number(self, kind: int | np.ndarray, owner: Indices, station: Indices) -> Indices:
        network = self._network
        number = (kind * network.first_station + owner) * network.num_stations + station
        return np.where(self._is_decision[station], number, self.none).astype(np.int32)
