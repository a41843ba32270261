"""The set-partitioning formulation of an instance: its costs, variables and base rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from evrp_exact.bpc.columns import Columns
from evrp_exact.bpc.links import Links
from evrp_exact.bpc.ragged import Ragged
from evrp_exact.bpc.rows import Flow, Row
from evrp_exact.network.arrays import Floats
from evrp_exact.network.cost_range import rough_cost
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.route_cost import route_cost
from evrp_exact.network.trip import Trip, node_of
from evrp_exact.runtime.precision import SEARCH_GAP, UpperBound

# Costs are scaled so that a good plan's routes cost about the first figure, which suits the LP's
# tolerances, unless the whole plan would then cost more than the second.
_TYPICAL, _LARGEST = 1000.0, 1e7
_NO_PLAN = UpperBound()


class Formulation:
    """Besides routes, the master has variables for fleet sizes, stations and the carrier.

    There is a graph for each day and vehicle type. All costs here are multiplied by `scale`, and
    `plan_cost` is about that of a good plan. `costs` takes the place of the network's own.
    """

    def __init__(
        self,
        network: Network,
        costs: FixedCosts | None = None,
        *,
        best: UpperBound = _NO_PLAN,
        step: float = 0.0,
        least_vehicles: int = 0,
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
        own = FixedCosts.of(network)
        costs = costs or own
        # A relaxation may lack stations, and then does without the rows that count them.
        is_complete = all(item in own.prices or item.kind == "excess" for item in costs.prices)
        self.costs = costs if is_complete else replace(costs, tiers=())
        items = list(costs.prices if is_complete else own.prices)
        self._variable = {item: variable for variable, item in enumerate(items)}
        self.fleet = list(range(len(vehicles)))
        self.opened = {item.number: k for k, item in enumerate(items) if item.kind == "station"}
        self.outsourced = {
            (item.day, item.number): k for k, item in enumerate(items) if item.kind == "carrier"
        }
        self.excess = [k for k, item in enumerate(items) if item.kind == "excess"]

        self.variable_upper = np.array([costs.limits.get(item, 1) for item in items], dtype=float)
        self.variable_upper[self.fleet] = [
            min(vehicle.count, network.max_vehicles, costs.limits.get(item, vehicle.count))
            for vehicle, item in zip(vehicles, items, strict=False)
        ]
        self.variable_cost = np.array([float(costs.prices[item]) for item in items])
        self.distance_cost = np.array(
            [days[day].weight * vehicles[vehicle].distance_cost for day, vehicle in self.graphs]
        )
        if not 0 < best.value < math.inf:
            best = UpperBound.of_count(rough_cost(network) or 1)
        self.scale = scale_for(best, step)
        self.plan_cost = _TYPICAL * max(
            1.0, 2.0 ** round(math.log2(best.value * self.scale / _TYPICAL))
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
        for coefficients, total in self.costs.equations():
            variables = {self._variable[item]: float(k) for item, k in coefficients.items()}
            rows.append(Row(role="base", lower=total, upper=total, variables=variables))
        if closed := [v for v in self.opened.values() if self.variable_upper[v] == 0]:
            # As the last row, it takes these stations out of the root's graphs.
            rows.append(Row(role="branch", upper=0, variables=dict.fromkeys(closed, 1.0)))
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


def scale_for(best: UpperBound, step: float) -> float:
    """The power of two at which the LP's tolerances are well below what a better plan must save."""
    typical = min(best.value, max(best.slack, step / 2) / SEARCH_GAP)
    return float(2.0 ** round(math.log2(_TYPICAL / max(typical, best.value * _TYPICAL / _LARGEST))))
