"""What a route can do between its ends, as tables."""

from dataclasses import dataclass, fields

import numpy as np

from evrp_exact.network.arrays import DEPOT, NONE, Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Visits:
    """A route is a list of rows of this table, which all vehicle classes share.

    Each node has a row under its own number. Then each station at a customer has one for serving
    that customer while charging there.
    """

    first_station: int
    num_nodes: int
    node: Indices
    customer: Indices  # that it serves, or NONE
    station: Indices  # that it uses, counted from 0, or NONE

    @classmethod
    def of(cls, num_customers: int, hosts: list[int]) -> "Visits":
        """`hosts` has the customer that each station is at, or NONE."""
        customers, first = range(1, num_customers + 1), num_customers + 1
        rows = [(DEPOT, NONE, NONE), *((node, node, NONE) for node in customers)]
        rows += [(first + station, NONE, station) for station in range(len(hosts))]
        rows += [(host, host, station) for station, host in enumerate(hosts) if host != NONE]
        return cls(first, first + len(hosts), *np.array(rows, dtype=np.int32).T.copy())

    @property
    def host(self) -> Indices:
        """By node: the customer that a station is at, or NONE."""
        hosts, hosted = np.full(self.num_nodes, NONE, dtype=np.int32), slice(self.num_nodes, None)
        hosts[self.first_station + self.station[hosted]] = self.customer[hosted]
        return hosts


@dataclass(frozen=True, eq=False)
class Stops:
    """The visits of one vehicle class: a row for each charger, and none for a useless station.

    The depot's and the customers' rows come first, under the numbers of their nodes.
    """

    visit: Indices
    node: Indices
    customer: Indices
    station: Indices
    opens: Floats  # these two bound the start of service
    closes: Floats
    service: Floats  # at a station, the least stay
    demand: Floats
    amount: Floats
    aboard: Floats  # all shipments, on leaving; only the copies of shipments.py know that
    partner: Indices
    is_pickup: Flags
    reloads: Flags  # whether the load starts anew here
    charges: Flags
    plug_time: Floats  # from arrival until charging can start
    time_per_energy: Floats  # these three describe the charger
    premium: Floats
    charger: Indices  # in the class's `chargers`

    def take(self, rows: np.ndarray) -> "Stops":
        return Stops(*(getattr(self, column.name)[rows] for column in fields(self)))
