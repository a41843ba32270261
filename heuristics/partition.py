"""Set partitioning: the best plan that can be put together from known routes."""

import math
from collections.abc import Hashable, Sequence

import highspy
import numpy as np

from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, customers_of, route_cost, stations_of
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError, Options

_MAX_INTEGER_ROUTES = 400
_MAX_NODES = 100


def recombine(
    network: Network, plan: Sequence[IndexedRoute], pool: Sequence[IndexedRoute], budget: Budget
) -> list[IndexedRoute] | None:
    """A plan from the routes of `plan` and `pool`, or None if no better one is in sight.

    It opens no further station and, where the fleet comes first, uses no further vehicle.
    """
    opened = set().union(*(stations_of(network, route) for route in plan))
    closed = set(np.flatnonzero(network.is_decision).tolist()) - opened
    usable = [
        route for route in pool if not closed or closed.isdisjoint(stations_of(network, route))
    ]
    routes = list(dict.fromkeys([*plan, *usable]))
    fleet, cost = problem_of(network).rank(plan)
    cost -= network.opening_cost[list(opened)].sum()
    if not routes or budget.expired:
        return None
    highs = _solver(budget)
    _Model(network, routes, fleet or network.max_vehicles).pass_to(highs)
    if not _solve(highs, budget) or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    gap = cost - highs.getObjectiveValue()
    if gap <= 1e-6 * cost:
        return None
    routes = _keep_cheapest(highs, routes, len(plan), gap)
    columns = np.arange(highs.getNumCol(), dtype=np.int32)
    highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
    start = columns[: len(routes)]
    highs.setSolution(len(start), start, (start < len(plan)).astype(float))
    if not _solve(highs, budget):
        return None
    chosen = highs.getSolution().col_value
    return [route for route, value in zip(routes, chosen, strict=False) if value > 0.5]


class _Model:
    """Columns are the routes, then each type's fleet, then the carrier's customers."""

    def __init__(self, network: Network, routes: Sequence[IndexedRoute], max_vehicles: int) -> None:
        self._rows: dict[Hashable, int] = {}
        self._row_bounds: list[tuple[float, float]] = []
        self._costs: list[float] = []
        self._most: list[float] = []
        self._starts = [0]
        self._indices: list[int] = []
        self._values: list[float] = []
        self._add_rows(network, max_vehicles)
        self._add_routes(network, routes)
        self._add_fleet_and_carrier(network)

    def _add_rows(self, network: Network, max_vehicles: int) -> None:
        bounds: dict[Hashable, tuple[float, float]] = {"fleet": (-math.inf, max_vehicles)}
        for day, orders in enumerate(network.days):
            bounds |= {(day, customer): (1, 1) for customer in orders.customers.tolist()}
            bounds |= {
                ("type", day, kind): (-math.inf, 0) for kind in range(len(network.vehicle_types))
            }
        self._rows = {name: row for row, name in enumerate(bounds)}
        self._row_bounds = list(bounds.values())

    def _add_routes(self, network: Network, routes: Sequence[IndexedRoute]) -> None:
        for route in routes:
            vehicle = network.classes[route.vehicle_class]
            served: dict[Hashable, float] = {
                (vehicle.day, c): 1 for c in customers_of(network, route)
            }
            served["type", vehicle.day, vehicle.vehicle_type] = 1
            self._add_column(vehicle.weight * route_cost(network, route), math.inf, served)

    def _add_fleet_and_carrier(self, network: Network) -> None:
        days = range(len(network.days))
        for kind, vehicle in enumerate(network.vehicle_types):
            offered: dict[Hashable, float] = {("type", day, kind): -1 for day in days}
            self._add_column(vehicle.fixed_cost, vehicle.count, offered | {"fleet": 1})
        for day, orders in enumerate(network.days):
            for customer in orders.customers.tolist():
                if math.isfinite(price := network.carrier_cost[customer]):
                    self._add_column(orders.weight * price, math.inf, {(day, customer): 1})

    def _add_column(self, cost: float, most: float, entries: dict[Hashable, float]) -> None:
        self._costs.append(cost)
        self._most.append(most)
        self._indices += [self._rows[name] for name in entries]
        self._values += entries.values()
        self._starts.append(len(self._indices))

    def pass_to(self, highs: Highs) -> None:
        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._costs), len(self._rows)
        model.col_cost_ = np.array(self._costs)
        model.col_lower_, model.col_upper_ = [0.0] * len(self._most), self._most
        model.row_lower_ = [lower for lower, _ in self._row_bounds]
        model.row_upper_ = [upper for _, upper in self._row_bounds]
        model.a_matrix_.start_ = self._starts
        model.a_matrix_.index_ = self._indices
        model.a_matrix_.value_ = self._values
        highs.passModel(model)


def _keep_cheapest(
    highs: Highs, routes: list[IndexedRoute], given: int, gap: float
) -> list[IndexedRoute]:
    """Drops the routes whose reduced cost gives little hope, but none of the first `given`."""
    reduced_cost = np.array(highs.getSolution().col_dual[: len(routes)])
    keep = np.zeros(len(routes), dtype=bool)
    keep[np.argsort(reduced_cost, kind="stable")[:_MAX_INTEGER_ROUTES]] = True
    keep &= reduced_cost < gap
    keep[:given] = True
    dropped = np.flatnonzero(~keep).astype(np.int32)
    highs.deleteCols(len(dropped), dropped)
    return [route for route, is_kept in zip(routes, keep, strict=True) if is_kept]


def _solver(budget: Budget) -> Highs:
    options: Options = {
        "presolve": "off",
        "mip_max_nodes": _MAX_NODES,
        "mip_rel_gap": 1e-6,
        "mip_pscost_minreliable": 0,
        "mip_allow_restart": False,
        "mip_detect_symmetry": False,
        # Sub-problems do not answer the interrupt, and the start is a good plan already.
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_heuristic_run_feasibility_jump": False,
    }
    highs = Highs(options)

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        if budget.expired:
            event.interrupt()

    highs.cbSimplexInterrupt.subscribe(interrupt)
    highs.cbMipInterrupt.subscribe(interrupt)
    return highs


def _solve(highs: Highs, budget: Budget) -> bool:
    """Whether there is a feasible solution."""
    if budget.expired:
        return False
    highs.setOptionValue("time_limit", budget.remaining)
    try:
        highs.run()
    except HighsError:
        return False  # costs that are many orders of magnitude apart can defeat the simplex method
    return bool(highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible)
