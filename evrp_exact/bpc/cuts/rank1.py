"""Rank-1 cuts with limited memory (Pecin et al. 2017), of which subset-row cuts are a case."""

from collections.abc import Iterator, Set

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.rows import MIN_VIOLATION, Rank1, Row, mask
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import NONE


def rank1_cuts(context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterator[Row]:
    """A cut that is present with too small a memory comes back with the union of both."""
    formulation, settings, budget = context.formulation, context.settings, context.budget
    if not settings.rank1_rows:
        return
    size = formulation.num_customer_nodes
    present = {(r.classes, r.term.key): r.term.memory for r in lp.rows if isinstance(r.term, Rank1)}
    for day, classes in enumerate(formulation.classes_by_day):
        orders, values = formulation.network.days[day], lp.values_in(classes)
        routes = lp.columns.where(values > 0).customers
        # A delivery's row is that of its pickup again, so cuts are sought without the deliveries.
        is_delivery = (orders.partner != NONE) & ~orders.is_pickup
        routes = routes.mapped(routes.values, ~is_delivery[routes.values])
        is_limited = settings.limited_memory and day not in enumerated
        for customers, fractions, denominator, memory in _kernels.violated_rank1_cuts(
            routes.offsets,
            routes.values,
            values[values > 0],
            num_customer_nodes=size,
            max_rows=settings.rank1_rows,
            max_cuts=max(20, len(orders.customers)),
            max_per_customer=6,
            min_violation=MIN_VIOLATION,
            budget=budget,
        ):
            numerators = np.zeros(size, dtype=np.uint8)
            numerators[customers] = fractions
            term = Rank1(numerators, denominator, mask(size, memory if is_limited else range(size)))
            term.memory[is_delivery] = True
            term.memory[present.get((classes, term.key), [])] = True
            remembered = term.memory | (numerators > 0)
            settings.uses["limited_memory"] += not remembered[orders.customers].all()
            settings.uses["rank1_rows"] += 1
            yield Row(role="cut", upper=sum(fractions) // denominator, term=term, classes=classes)
