"""The vertices of a graph."""

from dataclasses import dataclass, fields

import numpy as np

from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network, Orders, Rate, Vehicle


@dataclass(frozen=True, eq=False)
class Vertices:
    """See Graph for the fields. `node` is where a vertex lies."""

    node: Indices
    owner: Indices
    serves: Flags
    station: Indices
    after_reload: Flags
    opens: Floats
    closes: Floats
    service: Floats
    demand: Floats
    reloads: Flags
    charges: Flags
    plug_time: Floats
    time_per_energy: Floats
    premium: Floats

    def __add__(self, other: "Vertices") -> "Vertices":
        names = (field.name for field in fields(self))
        return Vertices(*(np.append(getattr(self, name), getattr(other, name)) for name in names))


class Uses:
    """The ways in which a vehicle can use stations: one for each charger, or for reloading alone.

    Number -1 stands for using none.
    """

    def __init__(self, network: Network, vehicle: Vehicle) -> None:
        uses: list[tuple[int, Rate | None]] = []
        for station, rates in enumerate(network.chargers):
            if vehicle.has_battery and rates:
                uses += [(station, rate) for rate in rates]
            elif network.reloads[station]:
                uses.append((station, None))
        self.count = len(uses)
        uses.append((-1, None))
        self.station = np.array([station for station, _ in uses], dtype=np.int32)
        self.charges = np.array([rate is not None for _, rate in uses])
        self.time_per_energy, self.premium = np.array([rate or (0.0, 0.0) for _, rate in uses]).T
        self.host = np.append(network.host, 0)[self.station]
        self.reloads = np.append(network.reloads, False)[self.station]
        self.stop_time = np.append(network.stop_time, 0.0)[self.station]
        self.duration = self.stop_time + np.append(network.reload_time, 0.0)[self.station]
        self.nodes = network.first_station + np.unique(self.station[:-1])

    def vertices(self, use: np.ndarray, **columns: np.ndarray) -> Vertices:
        for name in ("node", "owner"):
            columns[name] = columns[name].astype(np.int32)
        return Vertices(
            station=self.station[use],
            reloads=self.reloads[use],
            charges=self.charges[use],
            plug_time=self.stop_time[use],
            time_per_energy=self.time_per_energy[use],
            premium=self.premium[use],
            **columns,
        )


def stop_vertices(
    orders: Orders, uses: Uses, customers: Indices, opens: Floats, closes: Floats
) -> Vertices:
    """The depot's two ends, the customers, and the customers again for each charger there."""
    hosted = np.flatnonzero(np.isin(uses.host, customers))
    owner = np.concatenate([[0, 0], customers, uses.host[hosted]])
    return uses.vertices(
        np.concatenate([np.full(2 + len(customers), -1), hosted]),
        node=owner,
        owner=owner,
        serves=owner > 0,
        after_reload=np.zeros(len(owner), dtype=bool),
        opens=opens[owner],
        closes=closes[owner],
        service=orders.service[owner],
        demand=orders.demand[owner],
    )


def waypoint_vertices(
    network: Network, uses: Uses, owners: Indices, ready: Floats, latest: Floats
) -> Vertices:
    """`ready` is when each owner can be left at the earliest, and `latest` is by node."""
    every = np.arange(uses.count)
    early = every[~uses.reloads[every]]
    use = np.concatenate([early, every if uses.reloads.any() else every[:0]])
    after_reload = np.arange(len(use)) >= len(early)
    node = network.first_station + uses.station[use]
    time = shortest_paths(network.time, via=uses.nodes)
    opens = ready[owners, None] + time[np.ix_(owners, node)]
    closes = latest[node] - uses.duration[use]
    usable = np.isfinite(opens) & (opens <= closes)
    if not network.has_charger_choice:
        # Charging throughout the stay beats coming back to a station at the same customer.
        usable &= (uses.host[use] != owners[:, None]) | (uses.host[use] == 0) | after_reload
    row, column = np.nonzero(usable)
    return uses.vertices(
        use[column],
        node=node[column],
        owner=owners[row],
        serves=np.zeros(len(row), dtype=bool),
        after_reload=after_reload[column],
        opens=opens[usable],
        closes=closes[column],
        service=uses.duration[use[column]],
        demand=np.zeros(len(row)),
    )
