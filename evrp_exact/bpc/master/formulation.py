"""The set-partitioning formulation of an instance: its costs, variables and base rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from evrp_exact.bpc.master.blocks.block import MasterBlock
from evrp_exact.bpc.master.blocks.carrier import Carrier
from evrp_exact.bpc.master.blocks.covers import Cover, Covers
from evrp_exact.bpc.master.blocks.depots import Depots
from evrp_exact.bpc.master.blocks.excess import Excess
from evrp_exact.bpc.master.blocks.fleet import Fleet
from evrp_exact.bpc.master.blocks.stations import Stations
from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.master.station_uses import StationUses
from evrp_exact.network.arrays import NONE, Floats
from evrp_exact.network.cost_range import rough_cost
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, route_cost, surcharge_of
from evrp_exact.runtime.precision import SEARCH_GAP, UpperBound

# Costs are scaled so that a good plan's routes cost about the first figure, which suits the LP's
# tolerances, unless the whole plan would then cost more than the second.
_TYPICAL, _LARGEST = 1000.0, 1e7
_MAX_PENALTY = 1e10
_NO_PLAN = UpperBound()


class Formulation:
    """A column for each route of each vehicle class, a row for each order, and the `blocks`.

    Rows see a route as its arcs between customer nodes, which are the depot and the customers.
    All costs here are multiplied by `scale`, and `plan_cost` is about that of a good plan.
    `costs` takes the place of the network's own, and only plans that beat `best` are of interest.
    Every plan's unscaled cost is a multiple of
    `granularity`, unless that is 0.
    """

    def __init__(
        self,
        network: Network,
        costs: FixedCosts | None = None,
        *,
        best: UpperBound = _NO_PLAN,
        granularity: float = 0.0,
        min_vehicles: int = 0,
        covers: Sequence[Cover] = (),
    ) -> None:
        self.network, self.granularity = network, granularity
        self.num_customer_nodes = network.first_station
        self.classes_by_day = [network.classes_of(day) for day in range(len(network.days))]
        self.station_uses = StationUses(network)

        own = FixedCosts.of(network)
        costs = costs or own
        # A relaxation may lack stations, and then does without the rows that count them.
        is_complete = all(item in own.prices or item.kind == "excess" for item in costs.prices)
        self.costs = costs if is_complete else replace(costs, tiers=())
        index = {item: v for v, item in enumerate(costs.prices if is_complete else own.prices)}
        self.fleet = Fleet(network, index, min_vehicles)
        self.stations = Stations(network, index, costs)
        vehicle = min(costs.prices[item] for item in index if item.kind == "vehicle")
        spare = (best.value + best.slack) * (1 + SEARCH_GAP) - float(min_vehicles * vehicle)
        self.depots = Depots(network, index, costs, spare)
        self.carrier = Carrier(network, index)
        excess = Excess(index, self.costs)
        cuts = Covers(covers, self.fleet.variables, self.stations.variables, network.max_vehicles)
        self.blocks: list[MasterBlock] = [
            self.fleet,
            self.stations,
            self.depots,
            excess,
            self.carrier,
            cuts,
        ]

        if not 0 < best.value < math.inf:
            best = UpperBound.of_count(rough_cost(network) or 1)
        self.scale = scale_for(best, granularity)
        doublings = round(math.log2(best.value * self.scale / _TYPICAL))
        self.plan_cost = _TYPICAL * 2.0 ** max(0, doublings)
        self.max_penalty = max(_MAX_PENALTY, 1e5 * self.plan_cost)  # on an artificial variable
        self.variable_cost = self.scale * np.array([float(costs.prices[item]) for item in index])
        upper = {v: value for block in self.blocks for v, value in block.upper.items()}
        limits = [min(upper[v], costs.limits.get(item, math.inf)) for item, v in index.items()]
        self.variable_upper = np.array(limits, dtype=float)
        if min_vehicles and self.depots.min_cost:
            extra = self.variable_cost[self.fleet.variables] / self.scale - float(vehicle)
            self.variable_upper[self.fleet.variables] *= extra <= spare - self.depots.min_cost

    def max_routes(self, vehicle_class: int) -> int:
        vehicle = self.network.classes[vehicle_class]
        depot = self.depots.variables.get(vehicle.depot)
        if depot is not None and self.variable_upper[depot] == 0:
            return 0
        fleet = self.variable_upper[self.fleet.variables[vehicle.vehicle_type]]
        return min(int(fleet), len(vehicle.orders.customers))

    def weight(self, vehicle_class: int) -> float:
        """What the class's costs are multiplied by."""
        return self.scale * self.network.classes[vehicle_class].weight

    def base_rows(self) -> list[Row]:
        """The orders' rows come first, and a branch last, where a node looks for its own."""
        rows = self.order_rows(Flow.leaving)
        rows += [row for block in self.blocks for row in block.rows()]
        return sorted(rows, key=lambda row: row.role == "branch")

    def order_rows(self, flow: Callable[[int, int], Flow]) -> list[Row]:
        """Each order has a flow of 1 at its customer, unless the carrier takes it."""
        return [
            Row(
                lower=1,
                upper=1,
                term=flow(self.num_customer_nodes, customer),
                classes=self.classes_by_day[day],
                variables=self.carrier.terms(day, {customer: 1.0}),
            )
            for day, orders in enumerate(self.network.days)
            for customer in orders.customers.tolist()
        ]

    def allows(self, routes: Sequence[IndexedRoute]) -> bool:
        """Whether these routes together keep the limits of all blocks."""
        return all(block.allows(routes) for block in self.blocks)

    def columns(self, vehicle_class: np.ndarray | int, visits: Ragged, cost: Floats) -> Columns:
        classes = np.broadcast_to(vehicle_class, len(visits)).astype(np.int32)
        customer = self.network.visits.customer[visits.values]
        customers = visits.mapped(customer, customer != NONE)
        return Columns(classes, cost, visits, customers, self.station_uses.of_routes(visits))

    def columns_of(self, routes: Sequence[IndexedRoute]) -> Columns:
        """Columns for feasible routes, but for those whose surcharge would upset the LP."""
        surcharges = [self.weight(r.vehicle_class) * surcharge_of(self.network, r) for r in routes]
        routes = list(compress(routes, (cost < self.max_penalty for cost in surcharges)))
        classes = np.array([route.vehicle_class for route in routes], dtype=np.int32)
        costs = [self.weight(r.vehicle_class) * route_cost(self.network, r) for r in routes]
        return self.columns(classes, Ragged.of([route.visits for route in routes]), np.array(costs))


def scale_for(best: UpperBound, granularity: float) -> float:
    """The power of two at which the LP's tolerances are well below what a better plan must save."""
    typical = min(best.value, max(best.slack, granularity / 2) / SEARCH_GAP)
    return float(2.0 ** round(math.log2(_TYPICAL / max(typical, best.value * _TYPICAL / _LARGEST))))
