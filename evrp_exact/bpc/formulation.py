"""The set-partitioning formulation of an instance: its costs, variables and base rows."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from evrp_exact.bpc.columns import Columns
from evrp_exact.bpc.links import Links
from evrp_exact.bpc.ragged import Ragged
from evrp_exact.bpc.rows import Flow, Row
from evrp_exact.network.arrays import Floats
from evrp_exact.network.cost_range import rough_cost
from evrp_exact.network.network import Network
from evrp_exact.network.route_cost import route_cost
from evrp_exact.network.trip import Trip, node_of

# Costs are scaled so that a good plan is worth about this, which suits the LP's tolerances.
TYPICAL_OBJECTIVE = 1000.0


class Formulation:
    """Besides routes, the master has variables for fleet sizes, stations and the carrier.

    There is a graph for each day and vehicle type. All costs here are multiplied by `scale`.
    """

    def __init__(
        self, network: Network, *, typical: float | None = None, least_vehicles: int = 0
    ) -> None:
        self.network = network
        self.num_owners = network.first_station
        self.num_orders = sum(len(orders.customers) for orders in network.days)
        self.links = Links(network)
        self.graphs: list[tuple[int, int]] = [
            (day, vehicle)
            for day in range(len(network.days))
            for vehicle in range(len(network.vehicles))
        ]
        self._least_vehicles = least_vehicles

        vehicles, days = network.vehicles, network.days
        decisions = np.flatnonzero(network.is_decision).tolist()
        offers = [
            (day, customer)
            for day, orders in enumerate(days)
            for customer in orders.customers.tolist()
            if math.isfinite(network.carrier_cost[customer])
        ]
        self.fleet = list(range(len(vehicles)))
        self.opened = {station: len(vehicles) + k for k, station in enumerate(decisions)}
        self.outsourced = {key: len(vehicles) + len(decisions) + k for k, key in enumerate(offers)}
        self.variable_upper = np.ones(len(vehicles) + len(decisions) + len(offers))
        self.variable_upper[self.fleet] = [min(v.count, network.max_vehicles) for v in vehicles]

        self.variable_cost = np.array(
            [vehicle.fixed_cost for vehicle in vehicles]
            + [network.opening_cost[station] for station in decisions]
            + [days[day].weight * network.carrier_cost[customer] for day, customer in offers]
        )
        self.distance_cost = np.array(
            [days[day].weight * vehicles[vehicle].distance_cost for day, vehicle in self.graphs]
        )
        distances = network.distance[np.isfinite(network.distance)]
        step = _granularity(self.variable_cost, self.distance_cost, distances)
        self.granularity = 0.0 if network.has_surcharges else step  # unscaled
        self.scale = 2.0 ** round(
            math.log2(TYPICAL_OBJECTIVE / (typical or rough_cost(network) or 1))
        )
        self.variable_cost *= self.scale
        self.distance_cost *= self.scale

    def graphs_of(self, day: int) -> tuple[int, ...]:
        size = len(self.network.vehicles)
        return tuple(range(day * size, (day + 1) * size))

    def most_routes(self, graph: int) -> int:
        day, vehicle = self.graphs[graph]
        return min(int(self.variable_upper[vehicle]), len(self.network.days[day].customers))

    def leaving(self, owner: int) -> Flow:
        return Flow.between(self.num_owners, [owner], None)

    def base_rows(self) -> list[Row]:
        """The orders' rows come first."""
        network = self.network
        rows = [
            Row(
                role="base",
                lower=1,
                upper=1,
                term=self.leaving(customer),
                graphs=self.graphs_of(day),
                variables=self.carrier_terms(day, {customer: 1.0}),
            )
            for day, orders in enumerate(network.days)
            for customer in orders.customers.tolist()
        ]
        idle = 0 if len(network.days) == 1 else -math.inf
        rows += [
            Row(
                role="base",
                lower=idle,
                upper=0,
                term=self.leaving(0),
                graphs=(graph,),
                variables={vehicle: -1},
            )
            for graph, (_, vehicle) in enumerate(self.graphs)
        ]
        fleet = dict.fromkeys(self.fleet, 1.0)
        rows.append(
            Row(
                role="base", lower=self._least_vehicles, upper=network.max_vehicles, variables=fleet
            )
        )
        if network.max_open < len(self.opened):
            opened = dict.fromkeys(self.opened.values(), 1.0)
            rows.append(Row(role="base", upper=network.max_open, variables=opened))
        rows += [
            Row(role="base", upper=1, variables={self.opened[station]: 1 for station in site})
            for site in network.sites
        ]
        return rows

    def carrier_terms(self, day: int, coefficients: dict[int, float]) -> dict[int, float]:
        """Coefficients by customer, moved to the carrier's variables for those that have one."""
        return {
            self.outsourced[day, customer]: coefficient
            for customer, coefficient in coefficients.items()
            if (day, customer) in self.outsourced
        }

    def columns(self, graph: np.ndarray | int, visits: Ragged, cost: Floats) -> Columns:
        graphs = np.broadcast_to(graph, len(visits)).astype(np.int32)
        customer, station = (table[visits.values] for table in self._visit_tables)
        return Columns(
            graph=graphs,
            cost=cost,
            visits=visits,
            customers=visits.mapped(customer, customer > 0),
            links=self.links.of_routes(visits, customer, station),
        )

    def columns_of(self, trips: Sequence[Trip]) -> Columns:
        """Columns for trips that are feasible."""
        network = self.network
        costs = [network.days[trip.day].weight * self._running_cost(trip) for trip in trips]
        return self.columns(
            np.array([self.graphs_of(trip.day)[trip.vehicle] for trip in trips], dtype=np.int32),
            Ragged.of([trip.visits for trip in trips]),
            self.scale * np.array(costs),
        )

    def trips_of(self, columns: Columns) -> list[Trip]:
        kinds = (self.graphs[graph] for graph in columns.graph.tolist())
        return [
            Trip(day, vehicle, tuple(columns.visits[k])) for k, (day, vehicle) in enumerate(kinds)
        ]

    def _running_cost(self, trip: Trip) -> float:
        network = self.network
        if network.has_surcharges:
            return route_cost(network, trip)
        path = [0, *(node_of(network, visit) for visit in trip.visits), 0]
        distance = network.distance[path[:-1], path[1:]].sum()
        return float(network.vehicles[trip.vehicle].distance_cost * distance)

    @cached_property
    def _visit_tables(self) -> tuple[np.ndarray, np.ndarray]:
        """For each number of a visit, its customer (or 0) and its station (or -1)."""
        network = self.network
        stations, owners = np.arange(network.num_stations), np.arange(self.num_owners)
        return (
            np.concatenate([owners, np.zeros_like(stations), network.host]),
            np.concatenate([np.full_like(owners, -1), stations, stations]),
        )


def _granularity(variable_cost: Floats, distance_cost: Floats, distances: Floats) -> float:
    """A step of which every plan's cost is a multiple, or 0."""

    def all_multiples(costs: Floats, step: float) -> bool:
        return bool(np.allclose(costs / step, np.round(costs / step), rtol=1e-12, atol=0))

    for step in (1.0, 0.1, 0.01):
        if all_multiples(variable_cost, step) and all(
            all_multiples(rate * distances, step) for rate in set(distance_cost.tolist())
        ):
            return step
    return 0.0
