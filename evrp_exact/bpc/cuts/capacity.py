"""Rounded capacity cuts, with mixed-integer rounding for the carrier."""

import math
from collections.abc import Iterator, Set

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.rows import MIN_VIOLATION, Flow, Row
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Floats
from evrp_exact.network.fleet_bound import routes_for
from evrp_exact.runtime.budget import Budget

_MAX_CUTS = 40


def capacity_cuts(context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterator[Row]:
    formulation = context.formulation
    if not context.settings.capacity_cuts or lp.is_artificial:
        return
    for day, classes in enumerate(formulation.classes_by_day):
        flow = lp.flow(classes, formulation.num_customer_nodes)
        for cut in capacity_cuts_of_day(formulation, day, flow, lp.variables, context.budget):
            context.settings.uses["capacity_cuts"] += 1
            yield cut


def capacity_cuts_of_day(
    formulation: Formulation, day: int, flow: Floats, variables: Floats, budget: Budget
) -> Iterator[Row]:
    """At least k routes enter a set of customers, less what the carrier takes.

    The cut is written on the arcs inside the set, which fewer routes have.
    """
    size, orders = formulation.num_customer_nodes, formulation.network.days[day]
    demand, capacity = orders.demand, formulation.network.largest_route_capacity
    if demand.sum() <= capacity:
        # Each set then needs one route, which gives subtour cuts, even where its demand is 0.
        demand, capacity = np.ones(len(demand)), float(len(demand))
    outsourced = np.zeros(size)
    for customer, variable in formulation.carrier.variables[day].items():
        outsourced[customer] = variables[variable]
    for members in _kernels.violated_capacity_sets(
        orders.customers, flow + flow.T, demand, outsourced, capacity, MIN_VIOLATION, budget
    )[:_MAX_CUTS]:
        total = float(demand[members].sum())
        routes = routes_for(total, capacity)
        # Erring towards a smaller remainder only weakens the cut.
        remainder = total * (1 - 1e-12) - (routes - 1) * capacity
        if not 0 < routes <= len(members) or remainder <= 0:
            continue
        # The routes that the set may need fewer if the carrier takes this customer.
        relief = {
            c: math.floor(demand[c] / capacity) + min(1.0, demand[c] % capacity / remainder)
            for c in members
        }
        carried = {c: 1 - saved for c, saved in relief.items() if saved != 1}
        yield Row(
            role="cut",
            upper=len(members) - routes,
            term=Flow.between(size, members, members),
            classes=formulation.classes_by_day[day],
            variables=formulation.carrier.terms(day, carried),
        )
