"""Builds the graph of a day and a vehicle type, leaving out only what no route can use."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.closure import only_at, shortest_from, shortest_paths
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.runtime.budget import Budget, OutOfBudget

# A generous figure for the Pareto-best chains between two customers, by number of stations.
_CHAINS_PER_STATION = 0.6


class _Arcs(NamedTuple):
    tail: Indices
    head: Indices
    distance: Floats
    time: Floats
    chain: Indices
    distance_to_first: Floats
    distance_from_last: Floats


@dataclass(frozen=True)
class _Vertices:
    node: Indices
    owner: Indices
    serves: Flags
    station: Indices
    opens: Floats
    closes: Floats
    service: Floats
    demand: Floats


def has_waypoints(network: Network, vehicle: int) -> bool:
    return network.vehicles[vehicle].has_battery and bool(network.is_decision.any())


def estimated_arcs(network: Network, day: int, vehicle: int) -> int:
    """About how many arcs the graph has before windows and range thin it out."""
    ends = len(network.days[day].customers) + 1
    stations = network.num_stations if network.vehicles[vehicle].has_battery else 0
    if has_waypoints(network, vehicle):
        vertices = ends + int(np.count_nonzero(network.host))
        return vertices**2 + ends * stations * (vertices + stations)
    return int(ends**2 * (1 + _CHAINS_PER_STATION * stations))


def build_graph(network: Network, day: int, vehicle: int, budget: Budget | None = None) -> Graph:
    builder = _Builder(network, day, vehicle, budget or Budget())
    vertices = builder.vertices
    parts = [builder.direct_arcs()]
    chains: tuple[tuple[int, ...], ...] = ()
    if builder.stations.size and not has_waypoints(network, vehicle):
        through_stations, chains = builder.chain_arcs()
        parts.append(through_stations)
    arcs = _Arcs(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    order = np.lexsort((arcs.distance, arcs.head, arcs.tail)) if chains else slice(None)
    charges_while_serving = vertices.serves & (vertices.station >= 0)
    return Graph(
        day=day,
        vehicle=vehicle,
        owner=vertices.owner,
        serves=vertices.serves,
        station=vertices.station,
        visit=np.where(charges_while_serving, network.num_nodes + vertices.station, vertices.node),
        opens=vertices.opens,
        closes=vertices.closes,
        service=vertices.service,
        demand=vertices.demand,
        chains=chains,
        **{name: column[order] for name, column in arcs._asdict().items()},
    )


class _Builder:
    def __init__(self, network: Network, day: int, vehicle: int, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self.orders, self.vehicle = network.days[day], network.vehicles[vehicle]
        self.waypoints = has_waypoints(network, vehicle)
        size = network.num_nodes
        last = size if self.vehicle.has_battery else network.first_station
        self.stations = np.arange(network.first_station, last, dtype=np.int32)

        start, end = self.orders.opens[0], self.orders.closes[0]
        self.earliest = shortest_from(network.time, only_at(size, [0], start))
        to_depot = shortest_from(network.time.T, only_at(size, [0]))
        self.latest = end - np.where(np.isinf(to_depot), 0.0, to_depot)
        self.latest[np.isinf(to_depot) | np.isinf(self.earliest)] = -np.inf

        self.exists = np.isfinite(network.distance)
        self.energy = np.full_like(network.distance, np.inf)
        self.energy[self.exists] = self.vehicle.consumption * network.distance[self.exists]
        # The least that the battery lacks on leaving each node, and the least that it needs there.
        lacking = only_at(size, self.stations)
        lacking[0] = self.vehicle.battery_capacity - self.vehicle.initial_charge
        self.lacks = shortest_from(self.energy, lacking)
        self.lacks[0] = lacking[0]
        self.needs = shortest_from(self.energy.T, only_at(size, [0, *self.stations]))
        self.vertices = self._vertices()

    def _vertices(self) -> _Vertices:
        network, orders = self.network, self.orders
        ends = slice(network.first_station)
        opens = np.maximum(orders.opens, self.earliest[ends])
        closes = np.minimum(orders.closes, self.latest[ends] - orders.service)
        servable = (opens <= closes) & (orders.demand <= self.vehicle.capacity)
        customers = orders.customers[servable[orders.customers]]
        hosts = network.host[: len(self.stations)]
        hosted = np.flatnonzero(np.isin(hosts, customers))
        owner = np.concatenate([[0, 0], customers, hosts[hosted]])
        station = np.concatenate([np.full(2 + len(customers), -1), hosted])
        columns = [
            owner,
            owner,
            owner > 0,
            station,
            opens[owner],
            closes[owner],
            orders.service[owner],
            orders.demand[owner],
        ]
        if self.waypoints:
            more = self._waypoints(np.append(0, customers), opens + orders.service)
            columns = [np.concatenate(pair) for pair in zip(columns, more, strict=True)]
        return _Vertices(*(c.astype(np.int32) if c.dtype.kind == "i" else c for c in columns))

    def _waypoints(self, owners: Indices, ready: Floats) -> list[np.ndarray]:
        network = self.network
        time = shortest_paths(network.time, via=self.stations)
        opens = ready[owners, None] + time[np.ix_(owners, self.stations)]
        # Charging throughout the stay beats coming back to a station at the same customer.
        own_site = (network.host == owners[:, None]) & (network.host > 0)
        usable = np.isfinite(opens) & (opens <= self.latest[self.stations]) & ~own_site
        row, station = np.nonzero(usable)
        node, nothing = self.stations[station], np.zeros(len(row))
        closes = self.latest[node]
        return [node, owners[row], nothing > 0, station, opens[usable], closes, nothing, nothing]

    def _may_follow(self, tails: Indices, heads: Indices) -> Flags:
        """Which of the heads may come after which of the tails, by role and load."""
        v = self.vertices
        is_waypoint = ~v.serves[heads] & (heads != SINK)
        tail_owner, head_owner = v.owner[tails, None], v.owner[heads]
        load = self.orders.demand[tail_owner] + v.demand[heads]
        next_customer = (tail_owner != head_owner) & (load <= self.vehicle.capacity)
        same_gap = (tail_owner == head_owner) & (tails[:, None] != heads)
        allowed = np.where(is_waypoint, same_gap, next_customer)
        return np.asarray(allowed & (tails[:, None] != SINK) & (heads != SOURCE))

    def direct_arcs(self) -> _Arcs:
        v, network = self.vertices, self.network
        everything = np.arange(len(v.node), dtype=np.int32)
        ends = v.serves | (everything == SINK)
        host = np.concatenate([np.zeros(network.first_station, np.int32), network.host])
        pairs = []
        for owner in np.unique(v.owner):
            self.budget.check()
            tails, heads = everything[v.owner == owner], everything[ends | (v.owner == owner)]
            origin, target = v.node[tails, None], v.node[heads]
            ready = (v.opens + v.service)[tails, None]
            energy = self.lacks[origin] + self.energy[origin, target] + self.needs[target]
            usable = (
                self._may_follow(tails, heads)
                & self.exists[origin, target]
                & (ready + network.time[origin, target] <= v.closes[heads])
                & (energy <= self.vehicle.battery_capacity)
                # Charging throughout the stay beats stopping at that customer's station first.
                & ((host[origin] != target) | (target == 0))
            )
            row, column = np.nonzero(usable)
            pairs.append(np.stack([tails[row], heads[column]]))
        tail, head = np.concatenate(pairs, axis=1)
        order = np.argsort(tail, kind="stable")
        tail, head = tail[order], head[order]
        between, zeros = (v.node[tail], v.node[head]), np.zeros(len(tail))
        direct = np.full(len(tail), -1, dtype=np.int32)
        return _Arcs(
            tail, head, network.distance[between], network.time[between], direct, zeros, zeros
        )

    def chain_arcs(self) -> tuple[_Arcs, tuple[tuple[int, ...], ...]]:
        v, network, vehicle = self.vertices, self.network, self.vehicle
        everything = np.arange(len(v.node), dtype=np.int32)
        spare = v.closes - (v.opens + v.service)[:, None]
        pairs = np.nonzero(self._may_follow(everything, everything) & (spare >= 0))
        tail, head = (index.astype(np.int32) for index in pairs)
        found = _kernels.find_chains(
            distance=network.distance,
            time=network.time,
            first_station=network.first_station,
            battery_capacity=vehicle.battery_capacity,
            consumption=vehicle.consumption,
            time_per_energy=network.time_per_energy,
            full_recharge=network.full_recharge,
            lacks=self.lacks,
            needs=self.needs,
            origins=v.node[tail],
            targets=v.node[head],
            spare_time=spare[pairs],
            seconds=self.budget.remaining,
            flag=self.budget.flag,
        )
        if found is None:
            raise OutOfBudget
        pair, distance, time, chain, to_first, from_last, chains = found
        arcs = _Arcs(tail[pair], head[pair], distance, time, chain, to_first, from_last)
        return arcs, tuple(map(tuple, chains))
