"""One vehicle class's graph and labeling kernel, which all nodes of a search share."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.settings import Settings
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import DEPOT, Flags, Floats, Indices
from evrp_exact.network.build_graph import build_graph, estimated_arcs
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.rules import Property
from evrp_exact.network.shipments import with_shipments
from evrp_exact.network.vehicle_class import RATES, VehicleClass
from evrp_exact.runtime.budget import Budget

MainResource = Literal["time", "load", "visits"]

# A customer is counted if a route could fit this many times all customers' number of visits to it.
_NEGLIGIBLE = 20
_DETOURS = 4
_BYTES_PER_ARC = 400
_MAX_ARCS = 15_000_000
_PAIRED_SIZE, _RELAXED_PAIRED_SIZE = 4_000_000, 250_000


class TooLarge(Exception):
    """A pricing problem has too many arcs, or labeling has reached its limit on labels."""


def require_room(classes: Iterable[VehicleClass], budget: Budget) -> None:
    """Raises unless the graphs of these classes fit in memory together."""
    if sum(map(estimated_arcs, classes)) > _room(budget):
        raise TooLarge


def pricing_graph(
    vehicle: VehicleClass, budget: Budget, *, classes: int = 1, relaxed: bool = False
) -> Graph | None:
    """None if its shipments take more than the room of one among so many classes."""
    max_size = min(_room(budget), _RELAXED_PAIRED_SIZE if relaxed else _PAIRED_SIZE) // classes
    return with_shipments(build_graph(vehicle, budget), vehicle, max_size, budget, relaxed=relaxed)


def _room(budget: Budget) -> int:
    return int(min(_MAX_ARCS, budget.memory_bytes / _BYTES_PER_ARC))


def _ng_size(settings: Settings, vehicle: VehicleClass, has_candidates: bool) -> int:
    if has_candidates:
        return min(settings.ng_size, settings.ng_size_with_candidates)
    customers = len(vehicle.orders.customers)
    if vehicle.has_curves and 1 < customers / settings.ng_size <= settings.full_ng_with_curves:
        settings.uses["full_ng_with_curves"] += 1
        return customers
    return settings.ng_size


class Pricer:
    def __init__(
        self, formulation: Formulation, vehicle_class: int, graph: Graph, settings: Settings
    ) -> None:
        self.formulation, self.vehicle_class, self.graph = formulation, vehicle_class, graph
        self.vehicle = vehicle = formulation.network.classes[vehicle_class]
        size, uses = formulation.num_customer_nodes, formulation.station_uses
        settings = replace(settings, ng_size=_ng_size(settings, vehicle, uses.exist))
        self.orders, self.settings = vehicle.orders, settings.within(vehicle.properties)
        self._takes_time = bool(np.isfinite(graph.stops.closes).any())
        self.customers = np.unique(graph.customer_node[graph.serves])
        self.weight = formulation.weight(vehicle_class)
        self._arc_cost = self.weight * graph.cost
        self.kernel = self._kernel()
        # For each arc of the graph, its cell in a matrix of the arcs between customer nodes.
        self._arc_cell = graph.customer_node[graph.tail] * size + graph.customer_node[graph.head]
        self._arc_uses = uses.of_arcs(graph) if uses.exist else ()

        # By customer: the least time from the start of its service to the next stop.
        self._min_time = np.full(size, math.inf)
        leaves = graph.serves[graph.tail]
        np.minimum.at(self._min_time, graph.customer_node[graph.tail[leaves]], graph.time[leaves])
        self._min_time += self.orders.service
        heaviest = self.orders.demand[self.customers].sum() + graph.stops.aboard.max()
        self.load_binds = bool(heaviest > self.vehicle.capacity)
        self._load_only_grows = self.load_binds and vehicle.allows(Property.ADDITIVE_LOAD)
        self.main = self._main_resource()
        # A smaller vehicle is mostly the cheaper one, which the LP would overload at once.
        is_largest = vehicle.route_capacity == formulation.network.largest_route_capacity
        may_wait = (
            self.settings.lazy_load and self._load_only_grows and self.main == "time" and is_largest
        )
        self.starts_with_load = self.load_binds and not may_wait
        self.counted = self._consumes_next_to_nothing()
        self.main_begin, self.main_end = self._main_range()

    def reduced_costs(self, prices: Prices, arcs: Indices) -> Floats:
        """Those of these arcs of the graph. Rank-1 cuts are left to the labels."""
        chosen = slice(None) if len(arcs) == self.graph.num_arcs else arcs
        costs = self._arc_cost[chosen] + prices.arc.ravel().take(self._arc_cell[chosen])
        for uses in self._arc_uses:
            costs += prices.station_use.take(uses[chosen])
        return costs

    def counts_in(self, flow: Flow, arcs: Indices) -> Flags:
        """Which of these arcs of the graph the flow counts: none that stays within a segment."""
        counted = flow.tails[:, None] & flow.heads
        np.fill_diagonal(counted, False)
        return np.asarray(counted.ravel()[self._arc_cell[arcs]])

    def columns(self, offsets: Indices, visits: Indices, cost: Floats) -> Columns:
        """The columns for routes as the kernel returns them."""
        return self.formulation.columns(self.vehicle_class, Ragged(offsets, visits), cost)

    def fits(self, columns: Columns) -> Flags:
        """Which columns are within the class's capacity."""
        return columns.customers.sums(self.orders.demand) <= self.vehicle.route_capacity

    def has_one_resource(self, tracks_load: bool) -> bool:
        """Whether, the battery aside, paths differ in the main resource only."""
        varies = {"time": self._takes_time, "load": tracks_load, "visits": self.counted.any()}
        return not any(varies[resource] for resource in varies if resource != self.main)

    @cached_property
    def is_small_detour(self) -> Flags:
        """By arc: false for all but the few best ways from a segment's waypoints to a vertex."""
        graph = self.graph
        is_waypoint = ~graph.serves & (np.arange(graph.num_vertices) > SINK)
        into = np.flatnonzero(is_waypoint[graph.head] & ~is_waypoint[graph.tail])
        to_waypoint = np.full(graph.num_vertices, math.inf)
        to_waypoint[graph.head[into]] = graph.distance[into]
        onwards = np.flatnonzero(is_waypoint[graph.tail])
        tail = graph.tail[onwards]
        group = (
            graph.customer_node[tail].astype(np.int64) * graph.num_vertices + graph.head[onwards]
        )
        order = np.lexsort((to_waypoint[tail] + graph.distance[onwards], group))
        rank = np.arange(len(order)) - np.searchsorted(group[order], group[order])
        is_small = np.ones(graph.num_arcs, dtype=bool)
        is_small[onwards[order[rank >= _DETOURS]]] = False
        return is_small

    @property
    def has_close_relaxation(self) -> bool:
        """Whether completion bounds from windows, load and arcs alone repay their labeling."""
        vehicle = self.vehicle
        if vehicle.has_battery:
            return bool(self.graph.chains)
        pays_service = vehicle.time_cost and not vehicle.unpaid_service
        return not (vehicle.load_cost or vehicle.drag_cost or pays_service)

    @property
    def first_midpoint(self) -> float:
        """Without exact backward states, labels all run forwards; the others only give bounds."""
        if not self.settings.bidirectional:
            return math.inf
        middle = (self.main_begin + self.main_end) / 2
        return middle if self.vehicle.kernel.is_bidirectional else -math.inf

    def nearest(self, size: int) -> Flags:
        """For each customer, itself and the nearest others: its first ng-set."""
        nodes, customers = self.formulation.num_customer_nodes, self.customers
        distance = self.vehicle.distance[np.ix_(customers, customers)]
        round_trip = distance + distance.T
        np.fill_diagonal(round_trip, -1)
        remembers = np.zeros((nodes, nodes), dtype=bool)
        closest = np.argsort(round_trip, axis=1, kind="stable")[:, :size]
        remembers[customers[:, None], customers[closest]] = True
        return remembers

    def _kernel(self) -> _kernels.Pricer:
        graph, stops, parameters = self.graph, self.graph.stops, self.vehicle.parameters
        weight = self.weight
        parameters |= {name: weight * parameters[name] for name in RATES}
        graph = replace(
            graph, cost=self._arc_cost, stops=replace(stops, premium=weight * stops.premium)
        )
        if self.settings.stopped_clock and not self._takes_time:
            never = dict.fromkeys(("opens", "service", "plug_time"), 0 * stops.service)
            graph = replace(graph, time=0 * graph.time, stops=replace(graph.stops, **never))  # type: ignore[arg-type]
            parameters["time_per_energy"] = 0.0
        return _kernels.Pricer(graph, self.vehicle.visits, parameters, self.vehicle.tables)

    def _widths(self) -> np.ndarray:
        return (self.orders.closes - self.orders.opens)[self.customers]

    def _windows_bind(self) -> bool:
        """Whether time limits routes at least about as much as load does."""
        if not len(self.customers):
            return False
        begin, end = self._time_range()
        horizon = self.orders.closes[DEPOT] - self.orders.opens[DEPOT]
        time_per_stop = np.median(self._min_time[self.customers])
        demand_per_stop = self.orders.demand[self.customers].mean()
        fills_soon = (
            self._load_only_grows
            and (end - begin) * demand_per_stop > 2 * time_per_stop * self.vehicle.capacity
        )
        if np.mean(self._widths() < 0.7 * (end - begin)) >= (0.6 if fills_soon else 0.2):
            return True
        if math.isinf(horizon) or not self._load_only_grows:
            return math.isfinite(horizon)
        return bool(horizon * demand_per_stop < time_per_stop * self.vehicle.capacity)

    def _main_resource(self) -> MainResource:
        if self._windows_bind():
            return "time"
        return "load" if self._load_only_grows else "visits"

    def _consumes_next_to_nothing(self) -> Flags:
        counted = np.zeros(self.formulation.num_customer_nodes, dtype=bool)
        customers, many = self.customers, _NEGLIGIBLE * len(self.customers)
        widths = np.minimum(self._widths(), self.orders.closes[DEPOT] - self.orders.opens[DEPOT])
        counted[customers] = (self.main == "visits") | (self._min_time[customers] * many <= widths)
        if self.starts_with_load and self._load_only_grows:
            counted[customers] &= self.orders.demand[customers] * many <= self.vehicle.capacity
        return counted

    def _time_range(self) -> tuple[float, float]:
        moments = np.concatenate([self.graph.stops.opens, self.graph.stops.closes])
        return float(self.graph.stops.opens[SOURCE]), float(moments[np.isfinite(moments)].max())

    def _main_range(self) -> tuple[float, float]:
        if self.main == "time":
            begin, end = self._time_range()
            return begin, end if end > begin else 2 * begin + 1
        return 0.0, self.vehicle.capacity if self.main == "load" else len(self.customers) + 1.0
