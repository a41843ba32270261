"""Builds the graph of a vehicle class, leaving out only what no route can use.

Each filter goes through shortest paths, so that none needs the triangle inequality.
"""

import math
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from evrp_exact.network.arrays import DEPOT, NONE, Flags, Floats, Indices
from evrp_exact.network.closure import only_at, shortest_from, shortest_paths
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import Road, VehicleClass
from evrp_exact.runtime.budget import Budget, OutOfBudget

# A generous figure for the Pareto-best chains between two customers, by number of stations.
_CHAINS_PER_STATION = 0.6
_SEGMENTS_AT_ONCE = 128


class _Arcs(NamedTuple):
    tail: Indices
    head: Indices
    chain: Indices
    distance: Floats
    cost: Floats
    time: Floats
    energy: Floats
    energy_to_first: Floats
    energy_from_last: Floats


class _ChainProblem(NamedTuple):
    """See native/route/chains.hpp."""

    battery_capacity: float
    time_per_energy: float
    full_recharge: bool
    lacks: Floats
    needs: Floats
    origin_charges: Flags
    target_charges: Flags
    origins: Indices
    targets: Indices
    spare_time: Floats


def has_waypoints(vehicle: VehicleClass) -> bool:
    is_chained = vehicle.allows(SpeedUp.STATION_CHAINS)
    return vehicle.has_reloads or (vehicle.has_battery and not is_chained)


def estimated_arcs(vehicle: VehicleClass) -> int:
    """About how many arcs the graph has before windows and range thin it out."""
    stops, ends = vehicle.stops, len(vehicle.orders.customers) + 1
    serving = stops.customer[stops.station != NONE] != NONE
    stations = int(np.count_nonzero(~serving))
    if has_waypoints(vehicle):
        vertices = ends + int(np.count_nonzero(serving))
        waypoints = stations * (1 + vehicle.has_reloads)
        return vertices**2 + ends * waypoints * (vertices + waypoints)
    return int(ends**2 * (max(1, len(vehicle.roads)) + _CHAINS_PER_STATION * stations))


def build_graph(
    vehicle: VehicleClass, budget: Budget | None = None, *, all_vertices: bool = False
) -> Graph:
    """With `all_vertices`, each customer keeps its plain vertex, and waypoints are all or none."""
    builder = _Builder(vehicle, budget or Budget(), all_vertices)
    arcs = builder.direct_arcs()
    chains: tuple[tuple[int, ...], ...] = ()
    if len(builder.station_rows) and builder.has_chains:
        through_stations, chains = builder.chain_arcs()
        arcs = _Arcs._make(np.append(arcs[k], through_stations[k]) for k in range(len(arcs)))
    order: slice | np.ndarray = slice(None)
    if chains or vehicle.roads:
        order = np.lexsort((arcs.distance, arcs.cost, arcs.head, arcs.tail))
    return Graph(
        stops=builder.stops,
        customer_node=builder.customer_node,
        serves=builder.serves,
        after_reload=builder.after_reload,
        chains=chains,
        **{name: column[order] for name, column in arcs._asdict().items()},
    )


def _best_roads(figures: Floats, wage: float) -> Flags:
    """By road and arc: whether it exists, and no other is as good in distance, cost and time."""
    is_best = np.asarray(np.isfinite(figures).all(axis=1))
    if wage and len(figures) > 1:
        # The time that a road saves may become paid waiting, so its wage does not count.
        figures = figures.copy()
        figures[:, 1] -= wage * np.where(is_best, figures[:, 2], 0.0)
    for one, other in permutations(range(len(figures)), 2):
        is_best[other] &= ~(is_best[one] & (figures[one] <= figures[other]).all(axis=0))
    return is_best


class _Builder:
    def __init__(self, vehicle: VehicleClass, budget: Budget, all_vertices: bool) -> None:
        self.vehicle, self.budget, self.all_vertices = vehicle, budget, all_vertices
        # Where detours can save, a route may go from a reloading point through a chain and back.
        may_mix = vehicle.is_metric and vehicle.allows(SpeedUp.STATION_CHAINS) and not all_vertices
        self.has_chains = vehicle.has_battery and (may_mix or not has_waypoints(vehicle))
        table, size = vehicle.stops, vehicle.visits.num_nodes
        self.station_rows = np.flatnonzero(table.node >= vehicle.visits.first_station)
        # Charging throughout a stay beats a separate stop at that customer's station.
        self.host = np.where(vehicle.allows(SpeedUp.HOST_FILTERS), vehicle.visits.host, NONE)

        # A filter that is not allowed sees arcs that take nothing, and so lets all of them pass.
        free = np.where(np.isinf(vehicle.cost), math.inf, 0.0)
        self.time = vehicle.time if vehicle.allows(SpeedUp.WINDOW_FILTERS) else free
        self.energy = vehicle.energy + free if vehicle.allows(SpeedUp.RANGE_FILTERS) else free

        self.earliest = shortest_from(self.time, only_at(size, [DEPOT], table.opens[DEPOT]))
        to_depot = shortest_from(self.time.T, only_at(size, [DEPOT]))
        self.latest = table.closes[DEPOT] - np.where(np.isinf(to_depot), 0.0, to_depot)
        self.latest[np.isinf(to_depot) | np.isinf(self.earliest)] = -np.inf

        # The least that the battery lacks on leaving each node, and the least that it needs there.
        charging = table.node[self.station_rows[table.charges[self.station_rows]]].tolist()
        lacking = only_at(size, charging)
        lacking[DEPOT] = vehicle.battery_capacity - vehicle.initial_charge
        self.lacks = shortest_from(self.energy, lacking)
        self.lacks[DEPOT] = lacking[DEPOT]
        self.needs = shortest_from(self.energy.T, only_at(size, [DEPOT, *charging]))
        self._make_vertices()

    def _make_vertices(self) -> None:
        """The depot's two ends, the customers, their chargers, and then the waypoints."""
        vehicle, table = self.vehicle, self.vehicle.stops
        opens = np.maximum(table.opens, self.earliest[table.node])
        closes = np.minimum(table.closes, self.latest[table.node] - table.service)
        servable = (opens <= closes) & (table.demand <= vehicle.capacity)
        if self.has_chains and not (vehicle.full_recharge or self.all_vertices):
            # A vehicle that is plugged in at no loss of time may still charge nothing.
            has_free_plug = table.customer[table.charges & (table.plug_time == 0)]
            servable &= table.charges | ~np.isin(table.customer, has_free_plug)
        serving = np.flatnonzero(servable & np.isin(table.customer, vehicle.orders.customers))
        rows = np.concatenate([[DEPOT, DEPOT], serving])
        parts = [(rows, table.node[rows], opens[rows], np.zeros(len(rows), dtype=bool))]
        if has_waypoints(vehicle):
            customers = np.unique(table.node[rows])
            parts.append(self._waypoints(customers, (opens + table.service)[customers], closes))
        rows, customer, opens, self.after_reload = map(np.concatenate, zip(*parts, strict=True))
        self.stops = replace(table.take(rows), opens=opens, closes=closes[rows])
        self.customer_node, self.serves = customer.astype(np.int32), self.stops.customer != NONE

    def _waypoints(
        self, customers: Indices, ready: Floats, closes: Floats
    ) -> tuple[np.ndarray, Indices, Floats, Flags]:
        """Their rows of stops, customers, earliest times, and whether each follows a reload."""
        table, every = self.vehicle.stops, self.station_rows
        if self.has_chains:
            every = every[table.reloads[every]]
        early = every[~table.reloads[every]]
        rows = np.concatenate([early, every if self.vehicle.has_reloads else every[:0]])
        after_reload, node = np.arange(len(rows)) >= len(early), table.node[rows]
        time = shortest_paths(self.time, np.unique(node), self.budget)
        opens = ready[:, None] + time[np.ix_(customers, node)]
        usable = np.isfinite(opens) & (opens <= closes[rows])
        usable &= (self.host[node] != customers[:, None]) | after_reload
        customer, column = np.nonzero(usable)
        return rows[column], customers[customer], opens[usable], after_reload[column]

    def _may_follow(self, tails: Indices, heads: Indices) -> Flags:
        """Which of the heads may come after which of the tails, by role and load."""
        v, after_reload = self.stops, self.after_reload
        is_waypoint = ~self.serves[heads] & (heads != SINK)
        before, after = self.customer_node[tails, None], self.customer_node[heads]
        load = self.vehicle.orders.demand[before] + v.demand[heads]
        next_customer = (before != after) & (load <= self.vehicle.route_capacity)
        # Two stops in a row at one station are one visit, with one charger.
        same_segment = (before == after) & (v.node[tails, None] != v.node[heads])
        same_segment &= after_reload[heads] == (after_reload[tails, None] | v.reloads[heads])
        allowed = np.where(is_waypoint, same_segment, next_customer)
        return np.asarray(allowed & (tails[:, None] != SINK) & (heads != SOURCE))

    def direct_arcs(self) -> _Arcs:
        v, vehicle = self.stops, self.vehicle
        everything = np.arange(len(v.node), dtype=np.int32)
        ends = self.serves | (everything == SINK)
        pairs = []
        # Segments with waypoints are large enough to take one at a time.
        block = self.customer_node // (1 if has_waypoints(vehicle) else _SEGMENTS_AT_ONCE)
        for number in np.unique(block):
            self.budget.check()
            in_segment = block == number
            tails, heads = everything[in_segment], everything[ends | in_segment]
            origin, target = v.node[tails, None], v.node[heads]
            ready = (v.opens + v.service)[tails, None]
            energy = self.lacks[origin] + self.energy[origin, target] + self.needs[target]
            usable = (
                self._may_follow(tails, heads)
                & (ready + self.time[origin, target] <= v.closes[heads])
                & (energy <= vehicle.battery_capacity)
                & (self.host[origin] != target)
            )
            row, column = np.nonzero(usable)
            pairs.append(np.stack([tails[row], heads[column]]))
        tail, head = np.concatenate(pairs, axis=1)
        order = np.argsort(tail, kind="stable")
        tail, head = tail[order], head[order]
        roads = vehicle.roads or [Road(vehicle.distance, vehicle.cost, vehicle.time)]
        by_road = np.array([[m[v.node[tail], v.node[head]] for m in road] for road in roads])
        road, arc = np.nonzero(_best_roads(by_road, vehicle.time_cost))
        tail, head, figures = tail[arc], head[arc], by_road[road, :, arc].T.copy()
        direct, zeros = np.full(len(tail), NONE, dtype=np.int32), np.zeros(len(tail))
        energy = vehicle.energy[v.node[tail], v.node[head]]
        return _Arcs._make([tail, head, direct, *figures, energy, zeros, zeros])

    def chain_arcs(self) -> tuple[_Arcs, tuple[tuple[int, ...], ...]]:
        v, vehicle = self.stops, self.vehicle
        everything = np.arange(len(v.node), dtype=np.int32)
        spare = v.closes - (v.opens + v.service)[:, None]
        pairs = np.nonzero(self._may_follow(everything, everything) & (spare >= 0))
        tail, head = (index.astype(np.int32) for index in pairs)
        battery = vehicle.battery_capacity, vehicle.time_per_energy, vehicle.full_recharge
        charges, ends = (v.charges[tail], v.charges[head]), (v.node[tail], v.node[head])
        problem = _ChainProblem(*battery, self.lacks, self.needs, *charges, *ends, spare[pairs])
        found = vehicle.kernel.find_chains(problem, self.budget)
        if found is None:
            raise OutOfBudget
        pair, chain, figures, chains = found
        arcs = _Arcs._make([tail[pair], head[pair], chain, *figures.reshape(-1, 6).T])
        return arcs, tuple(map(tuple, chains))
