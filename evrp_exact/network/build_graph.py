"""Builds the graph of a day and a vehicle type, leaving out only what no route can use."""

from typing import NamedTuple

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.network.closure import only_at, shortest_from
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.network.vertices import Uses, Vertices, stop_vertices, waypoint_vertices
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


def has_waypoints(network: Network, vehicle: int) -> bool:
    is_plain = not (network.is_decision.any() or network.has_charger_choice or network.time_cost)
    return network.has_reloads or (network.vehicles[vehicle].has_battery and not is_plain)


def estimated_arcs(network: Network, day: int, vehicle: int) -> int:
    """About how many arcs the graph has before windows and range thin it out."""
    ends = len(network.days[day].customers) + 1
    uses = Uses(network, network.vehicles[vehicle])
    if has_waypoints(network, vehicle):
        vertices = ends + int(np.count_nonzero(uses.host))
        waypoints = uses.count * (1 + network.has_reloads)
        return vertices**2 + ends * waypoints * (vertices + waypoints)
    return int(ends**2 * (1 + _CHAINS_PER_STATION * uses.count))


def build_graph(network: Network, day: int, vehicle: int, budget: Budget | None = None) -> Graph:
    builder = _Builder(network, day, vehicle, budget or Budget())
    vertices = builder.vertices
    parts = [builder.direct_arcs()]
    chains: tuple[tuple[int, ...], ...] = ()
    if builder.uses.count and not has_waypoints(network, vehicle):
        through_stations, chains = builder.chain_arcs()
        parts.append(through_stations)
    arcs = _Arcs(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    order = np.lexsort((arcs.distance, arcs.head, arcs.tail)) if chains else slice(None)
    charges_while_serving = vertices.serves & (vertices.station >= 0)
    return Graph(
        day=day,
        vehicle=vehicle,
        visit=np.where(charges_while_serving, network.num_nodes + vertices.station, vertices.node),
        chains=chains,
        **{name: column for name, column in vars(vertices).items() if name != "node"},
        **{name: column[order] for name, column in arcs._asdict().items()},
    )


class _Builder:
    def __init__(self, network: Network, day: int, vehicle: int, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self.orders, self.vehicle = network.days[day], network.vehicles[vehicle]
        self.route_capacity = network.capacity_of_route(vehicle)
        self.waypoints = has_waypoints(network, vehicle)
        size = network.num_nodes
        self.uses = Uses(network, self.vehicle)
        charging = (network.first_station + self.uses.station[self.uses.charges]).tolist()

        start, end = self.orders.opens[0], self.orders.closes[0]
        self.earliest = shortest_from(network.time, only_at(size, [0], start))
        to_depot = shortest_from(network.time.T, only_at(size, [0]))
        self.latest = end - np.where(np.isinf(to_depot), 0.0, to_depot)
        self.latest[np.isinf(to_depot) | np.isinf(self.earliest)] = -np.inf

        self.exists = np.isfinite(network.distance)
        self.energy = np.full_like(network.distance, np.inf)
        self.energy[self.exists] = self.vehicle.consumption * network.distance[self.exists]
        # The least that the battery lacks on leaving each node, and the least that it needs there.
        lacking = only_at(size, charging)
        lacking[0] = self.vehicle.battery_capacity - self.vehicle.initial_charge
        self.lacks = shortest_from(self.energy, lacking)
        self.lacks[0] = lacking[0]
        self.needs = shortest_from(self.energy.T, only_at(size, [0, *charging]))
        self.vertices = self._vertices()

    def _vertices(self) -> Vertices:
        network, orders = self.network, self.orders
        ends = slice(network.first_station)
        opens = np.maximum(orders.opens, self.earliest[ends])
        closes = np.minimum(orders.closes, self.latest[ends] - orders.service)
        servable = (opens <= closes) & (orders.demand <= self.vehicle.capacity)
        customers = orders.customers[servable[orders.customers]]
        vertices = stop_vertices(orders, self.uses, customers, opens, closes)
        if not self.waypoints:
            return vertices
        owners, ready = np.append(0, customers), opens + orders.service
        return vertices + waypoint_vertices(network, self.uses, owners, ready, self.latest)

    def _may_follow(self, tails: Indices, heads: Indices) -> Flags:
        """Which of the heads may come after which of the tails, by role and load."""
        v = self.vertices
        is_waypoint = ~v.serves[heads] & (heads != SINK)
        tail_owner, head_owner = v.owner[tails, None], v.owner[heads]
        load = self.orders.demand[tail_owner] + v.demand[heads]
        next_customer = (tail_owner != head_owner) & (load <= self.route_capacity)
        # Two stops in a row at one station are one visit, with one charger.
        same_gap = (tail_owner == head_owner) & (v.node[tails, None] != v.node[heads])
        same_gap &= v.after_reload[heads] == (v.after_reload[tails, None] | v.reloads[heads])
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
                & ((host[origin] != target) | (target == 0) | network.has_charger_choice)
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
            time=network.time + np.append(np.zeros(network.first_station), network.stop_time),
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
