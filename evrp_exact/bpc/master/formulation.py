"""The set-partitioning formulation of an instance: its costs, variables and base rows."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.master.station_uses import Links
from evrp_exact.network.arrays import DEPOT, NONE, Floats
from evrp_exact.network.cost_range import rough_cost
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, route_cost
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
        min_vehicles: int = 0,
    ) -> None:
        self.network = network
        self.num_owners = network.first_station
        self.num_orders = network.num_orders
        self.links = Links(network)
        self._min_vehicles = min_vehicles

        vehicles = network.vehicle_types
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
        if not 0 < best.value < math.inf:
            best = UpperBound.of_count(rough_cost(network) or 1)
        self.scale = scale_for(best, step)
        self.plan_cost = _TYPICAL * max(
            1.0, 2.0 ** round(math.log2(best.value * self.scale / _TYPICAL))
        )
        self.variable_cost *= self.scale

    def max_routes(self, graph: int) -> int:
        vehicle = self.network.classes[graph]
        return min(int(self.variable_upper[vehicle.vehicle_type]), len(vehicle.orders.customers))

    def weight(self, graph: int) -> float:
        """What the class's costs are multiplied by."""
        return self.scale * self.network.classes[graph].weight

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
                graphs=network.classes_of(day),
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
                term=self.leaving(DEPOT),
                graphs=(graph,),
                variables={vehicle.vehicle_type: -1},
            )
            for graph, vehicle in enumerate(network.classes)
        ]
        fleet = dict.fromkeys(self.fleet, 1.0)
        rows.append(
            Row(role="base", lower=self._min_vehicles, upper=network.max_vehicles, variables=fleet)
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
        table = self.network.visits
        customer, station = table.customer[visits.values], table.station[visits.values]
        return Columns(
            graph=graphs,
            cost=cost,
            visits=visits,
            customers=visits.mapped(customer, customer != NONE),
            links=self.links.of_routes(visits, customer, station),
        )

    def columns_of(self, routes: Sequence[IndexedRoute]) -> Columns:
        """Columns for routes that are feasible."""
        costs = [self.weight(r.vehicle_class) * route_cost(self.network, r) for r in routes]
        return self.columns(
            np.array([route.vehicle_class for route in routes], dtype=np.int32),
            Ragged.of([route.visits for route in routes]),
            np.array(costs),
        )

    def routes_of(self, columns: Columns) -> list[IndexedRoute]:
        graphs = enumerate(columns.graph.tolist())
        return [IndexedRoute(graph, tuple(columns.visits[k])) for k, graph in graphs]


def scale_for(best: UpperBound, step: float) -> float:
    """The power of two at which the LP's tolerances are well below what a better plan must save."""
    typical = min(best.value, max(best.slack, step / 2) / SEARCH_GAP)
    return float(2.0 ** round(math.log2(_TYPICAL / max(typical, best.value * _TYPICAL / _LARGEST))))
