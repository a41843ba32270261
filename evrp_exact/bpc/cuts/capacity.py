"""Cuts that the master's solution violates."""

import math

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import ZERO, LpSolution
from evrp_exact.bpc.master.rows import Flow, Link, Rank1, Row, mask
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Floats
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.runtime.budget import Budget

_MIN_VIOLATION = 0.02
_MAX_CAPACITY_CUTS = 40
_MAX_LINK_ROWS = 300


def link_rows(formulation: Formulation, lp: LpSolution) -> list[Row]:
    """Routes may need a station only as far as it is open. Without these rows no plan is valid."""
    links, rows = formulation.links, []
    for day in range(len(formulation.network.days) if links.exist else 0):
        graphs = formulation.network.classes_of(day)
        weights = np.repeat(lp.values_in(graphs), lp.columns.links.lengths)
        flow = np.bincount(lp.columns.links.values, weights)
        used = np.flatnonzero(flow)
        opened = np.array([formulation.opened[s] for s in links.station(used).tolist()], dtype=int)
        sharing = links.max_uses(used, sum(map(formulation.max_routes, graphs)))
        excess = flow[used] - sharing * lp.variables[opened]
        rows += [
            Row(
                role="cut",
                upper=0,
                term=Link(int(used[k])),
                graphs=graphs,
                variables={int(opened[k]): -float(sharing[k])},
            )
            for k in np.argsort(-excess)[:_MAX_LINK_ROWS]
            if excess[k] > 10 * ZERO
        ]
    return rows


def capacity_cuts(context: Context, lp: LpSolution) -> list[Row]:
    formulation = context.formulation
    cuts = []
    for day in range(len(formulation.network.days)):
        flow = lp.columns.step_flow(
            lp.values_in(formulation.network.classes_of(day)), formulation.num_owners
        )
        cuts += capacity_cuts_of_day(formulation, day, flow, lp.variables, context.budget)
    context.settings.uses["capacity_cuts"] += len(cuts)
    return cuts


def capacity_cuts_of_day(
    formulation: Formulation, day: int, flow: Floats, variables: Floats, budget: Budget
) -> list[Row]:
    network = formulation.network
    orders = network.days[day]
    capacity = network.largest_route_capacity
    # A capacity beyond all demand is as good as this one, which leaves subtour cuts.
    demand = orders.demand if orders.demand.sum() > capacity else np.ones(len(orders.demand))
    capacity = capacity if demand is orders.demand else float(len(demand))
    outsourced = np.zeros(formulation.num_owners)
    for (offer_day, customer), variable in formulation.outsourced.items():
        if offer_day == day:
            outsourced[customer] = variables[variable]
    sets = _kernels.violated_capacity_sets(
        orders.customers,
        flow + flow.T,
        demand,
        outsourced,
        capacity,
        _MIN_VIOLATION,
        budget.remaining,
        budget.flag,
    )
    cuts = (
        _capacity_cut(formulation, day, members, demand, capacity)
        for members in sets[:_MAX_CAPACITY_CUTS]
    )
    return [cut for cut in cuts if cut is not None]


def _capacity_cut(
    formulation: Formulation, day: int, members: list[int], demand: Floats, capacity: float
) -> Row | None:
    """At least k routes enter the set, less what the carrier takes, by mixed-integer rounding.

    It is written on the steps inside the set, which fewer routes have.
    """
    total = float(demand[members].sum())
    routes = routes_for(total, capacity)
    # Erring towards a smaller remainder only weakens the cut.
    remainder = total * (1 - 1e-12) - (routes - 1) * capacity
    if not 0 < routes <= len(members) or remainder <= 0:
        return None
    relief = {
        customer: math.floor(demand[customer] / capacity)
        + min(1.0, demand[customer] % capacity / remainder)
        for customer in members
    }
    inside = mask(formulation.num_owners, members)
    return Row(
        role="cut",
        upper=len(members) - routes,
        term=Flow(inside, inside),
        graphs=formulation.network.classes_of(day),
        variables=formulation.carrier_terms(day, {c: 1 - r for c, r in relief.items() if r != 1}),
    )


def rank1_cuts(
    context: Context, lp: LpSolution, present: tuple[Row, ...], pooled_days: set[int]
) -> list[Row]:
    """A cut that is present with too small a memory comes back with the union of both."""
    formulation, settings, budget = context.formulation, context.settings, context.budget
    size = formulation.num_owners
    memories = {
        (row.graphs, row.term.key): row.term.memory
        for row in present
        if isinstance(row.term, Rank1)
    }
    cuts = []
    for day, orders in enumerate(formulation.network.days):
        graphs = formulation.network.classes_of(day)
        values = lp.values_in(graphs)
        routes = lp.columns.where(values > 0).customers
        for customers, fractions, denominator, memory in _kernels.violated_rank1_cuts(
            routes.offsets,
            routes.values,
            values[values > 0],
            num_owners=size,
            max_rows=settings.rank1_rows,
            max_cuts=max(20, len(orders.customers)),
            max_per_customer=6,
            min_violation=_MIN_VIOLATION,
            seconds=budget.remaining,
            flag=budget.flag,
        ):
            numerators = np.zeros(size, dtype=np.uint8)
            numerators[customers] = fractions
            is_limited = settings.limited_memory and day not in pooled_days
            term = Rank1(numerators, denominator, mask(size, memory if is_limited else range(size)))
            term.memory[memories.get((graphs, term.key), [])] = True
            remembered = term.memory | (numerators > 0)
            settings.uses["limited_memory"] += not remembered[orders.customers].all()
            cuts.append(
                Row(role="cut", upper=sum(fractions) // denominator, term=term, graphs=graphs)
            )
    return cuts
