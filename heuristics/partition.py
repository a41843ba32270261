"""Set partitioning: the best plan that can be put together from known routes."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate

import highspy
import numpy as np

from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.network.network import Network
from evrp_exact.network.route import (
    IndexedRoute,
    customers_of,
    decisions_of,
    depots_of,
    fit_depots,
    route_cost,
    stations_of,
)
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError, Options

_MAX_INTEGER_ROUTES = 400
_MAX_NODES = 100

# Its cost, its upper bound, and its coefficients by the names of the rows.
_Column = tuple[float, float, dict[Hashable, float]]


def recombine(
    network: Network, plan: Sequence[IndexedRoute], pool: Sequence[IndexedRoute], budget: Budget
) -> list[IndexedRoute] | None:
    """A plan from the routes of `plan` and `pool`, or None if no better one is in sight.

    It opens no further station or depot and, where the fleet comes first, uses no further vehicle.
    """
    opened, depots = decisions_of(network, plan), depots_of(network, plan)
    closed = set(np.flatnonzero(network.is_decision).tolist()) - opened
    depots.update(k for k, depot in enumerate(network.depots) if not depot.opening_cost)
    usable = [
        route
        for route in pool
        if network.classes[route.vehicle_class].depot in depots
        and (not closed or closed.isdisjoint(stations_of(network, route)))
    ]
    routes = list(dict.fromkeys([*plan, *usable]))
    fleet, cost = problem_of(network).rank(plan)
    cost -= network.opening_cost[list(opened)].sum()
    cost -= sum(network.depots[k].opening_cost for k in depots)
    if not routes or budget.expired:
        return None
    highs = _solver(budget)
    highs.passModel(_model(network, routes, fleet or network.max_vehicles))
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
    found = [route for route, value in zip(routes, chosen, strict=False) if value > 0.5]
    return found if fit_depots(network, found) else None


def _model(network: Network, routes: Sequence[IndexedRoute], max_vehicles: int) -> highspy.HighsLp:
    bounds: dict[Hashable, tuple[float, float]] = {"fleet": (-math.inf, max_vehicles)}
    for day, orders in enumerate(network.days):
        bounds |= {(day, customer): (1, 1) for customer in orders.customers.tolist()}
        bounds |= {("type", day, k): (-math.inf, 0) for k in range(len(network.vehicle_types))}
        bounds |= {("depot", day, k): (-math.inf, d.capacity) for k, d in enumerate(network.depots)}
    row = {name: index for index, name in enumerate(bounds)}
    costs, upper, entries = zip(*_columns(network, routes), strict=True)
    model = highspy.HighsLp()
    model.num_col_, model.num_row_ = len(costs), len(row)
    model.col_cost_ = np.array(costs)
    model.col_lower_, model.col_upper_ = [0.0] * len(upper), list(upper)
    model.row_lower_, model.row_upper_ = map(list, zip(*bounds.values(), strict=True))
    model.a_matrix_.start_ = list(accumulate(map(len, entries), initial=0))
    model.a_matrix_.index_ = [row[name] for column in entries for name in column]
    model.a_matrix_.value_ = [value for column in entries for value in column.values()]
    return model


def _columns(network: Network, routes: Sequence[IndexedRoute]) -> Iterator[_Column]:
    """The routes, then each type's fleet, then the carrier's customers."""
    for route in routes:
        vehicle = network.classes[route.vehicle_class]
        customers = customers_of(network, route)
        served: dict[Hashable, float] = {(vehicle.day, c): 1 for c in customers}
        if math.isfinite(network.depots[vehicle.depot].capacity):
            served["depot", vehicle.day, vehicle.depot] = vehicle.orders.demand[customers].sum()
        served["type", vehicle.day, vehicle.vehicle_type] = 1
        yield vehicle.weight * route_cost(network, route), math.inf, served
    for kind, fleet in enumerate(network.vehicle_types):
        offered: dict[Hashable, float] = {
            ("type", day, kind): -1 for day in range(len(network.days))
        }
        yield fleet.fixed_cost, fleet.count, offered | {"fleet": 1}
    for day, orders in enumerate(network.days):
        for customer in orders.customers.tolist():
            if math.isfinite(price := network.carrier_cost[customer]):
                yield orders.weight * price, math.inf, {(day, customer): 1}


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
