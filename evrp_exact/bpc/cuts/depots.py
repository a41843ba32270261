"""Rows on which depot serves whom."""

from collections.abc import Iterator, Set

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import ZERO, LpSolution
from evrp_exact.bpc.master.rows import MIN_VIOLATION, Flow, Row
from evrp_exact.network.arrays import DEPOT, Floats

_MAX_ROWS = 20  # for one depot and day


def depot_links(context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterator[Row]:
    """A depot serves an order only as far as it is open."""
    formulation = context.formulation
    for day in range(len(formulation.network.days)):
        for depot, variable in formulation.depots.variables.items():
            classes, served = _served(formulation, lp, day, depot)
            violation = served - lp.variables[variable]
            for customer in np.argsort(-violation)[:_MAX_ROWS].tolist():
                if violation[customer] > 10 * ZERO:
                    term = Flow.leaving(len(served), customer)
                    yield Row(
                        role="cut", upper=0, term=term, classes=classes, variables={variable: -1}
                    )


def depot_covers(context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterator[Row]:
    """A depot cannot serve all of a set of orders that exceeds its capacity.

    Unlike the row for the capacity, this does not depend on the LP's tolerance.
    """
    formulation = context.formulation
    for day, orders in enumerate(formulation.network.days):
        for number, depot in enumerate(formulation.network.depots):
            if not context.settings.depot_covers or orders.demand.sum() <= depot.capacity:
                continue
            classes, served = _served(formulation, lp, day, number)
            ranked = np.flatnonzero(orders.demand)
            ranked = ranked[np.argsort((1 - served[ranked]) / orders.demand[ranked], kind="stable")]
            size = 1 + int((np.cumsum(orders.demand[ranked]) <= depot.capacity).sum())
            cover = ranked[:size]
            if size <= len(ranked) and served[cover].sum() > size - 1 + MIN_VIOLATION:
                context.settings.uses["depot_covers"] += 1
                term = Flow.between(len(served), cover, range(len(served)))
                yield Row(role="cut", upper=size - 1, term=term, classes=classes)


def _served(
    formulation: Formulation, lp: LpSolution, day: int, depot: int
) -> tuple[tuple[int, ...], Floats]:
    """The depot's classes on this day, and by customer node how much of each order they serve."""
    classes = formulation.network.classes_with(day, depot=depot)
    served = lp.flow(classes, formulation.num_customer_nodes).sum(axis=1)
    served[DEPOT] = 0
    return classes, served
