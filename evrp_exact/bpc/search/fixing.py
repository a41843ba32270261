"""Reduced-cost fixing and route enumeration: they discard what no better plan can use."""

import logging
from dataclasses import replace

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.rows import Flow, Rank1, Row
from evrp_exact.bpc.pricing.column_generation import Certificate, ColumnGeneration, State
from evrp_exact.bpc.pricing.subproblem import Effort, Enumeration
from evrp_exact.bpc.search.node import restricted

logger = logging.getLogger(__name__)

# Far above the rounding errors of a sum of duals, so that none of them can discard a route.
_SAFETY = 1e-6
_MIN_LABELS = 15_000


def fix_by_reduced_cost(
    context: Context, generation: ColumnGeneration, seconds: float, max_routes: int
) -> State | None:
    """Returns a state to start again from if it has enumerated the routes of a class.

    Enumerated routes are always thinned out. Arcs take labeling, which gets `seconds` a class.
    """
    certificate, master = generation.certificate, generation.master
    assert certificate is not None
    gap = context.incumbent.cutoff - certificate.bound + _SAFETY
    stations, before = context.formulation.stations, generation.subproblems
    decided = set(stations.decided_by(master.rows.rows))
    opening = {s: certificate.variable_reduced_costs[v] for s, v in stations.variables.items()}
    too_expensive = [s for s, cost in opening.items() if s not in decided and cost > gap]
    undecided = [s for s in opening if s not in decided and s not in too_expensive]
    after = list(before)
    if too_expensive:
        closing = stations.closing(too_expensive)
        master.add_cuts([closing])
        after = list(restricted(context, before, closing))

    max_labels = min(context.max_labels, _MIN_LABELS + max_routes + 5 * generation.labels)
    max_routes = min(max_routes, context.settings.max_enumerated)
    for k, pricer in enumerate(context.pricers):
        if seconds or after[k].routes is not None:
            effort = Effort(context.budget.within(seconds), max_labels, context.budget.threads > 1)
            terms = Enumeration(max_routes, _order_branches(master.rows.rows, k), undecided)
            after[k] = after[k].fixed(pricer, certificate.prices[k], gap, effort, terms)
    num_arcs = generation.num_arcs
    generation.use_subproblems(after)
    context.settings.uses["fixing"] += generation.num_arcs < num_arcs
    left = [f"{s.num_arcs} arcs" if s.routes is None else f"{len(s.routes)} routes" for s in after]
    logger.debug("gap %.3f leaves %s", gap / context.formulation.scale, left)
    if sum(s.routes is None for s in after) < sum(s.routes is None for s in before):
        return _after_enumeration(context, generation, certificate)
    return None


def _order_branches(rows: tuple[Row, ...], vehicle_class: int) -> list[Flow]:
    """The branches that can tell two routes over the same customers apart."""
    terms = (row.term for row in rows if row.role == "branch" and vehicle_class in row.classes)
    return [term for term in terms if isinstance(term, Flow) and term.depends_on_order]


def _after_enumeration(
    context: Context, generation: ColumnGeneration, certificate: Certificate
) -> State:
    """A master of the best enumerated routes. On those, a cut's memory costs nothing."""
    state = generation.state()
    enumerated = {context.formulation.classes_by_day[day] for day in generation.enumerated_days}
    rows = tuple(
        replace(row, term=replace(row.term, memory=np.ones_like(row.term.memory)))
        if isinstance(row.term, Rank1) and row.classes in enumerated
        else row
        for row in state.master.rows
    )
    parts, present = [], state.master.columns
    for k, subproblem in enumerate(state.subproblems):
        if subproblem.routes is None:
            parts.append(present.where(present.vehicle_class == k))
        else:
            reduced = certificate.prices[k].reduced_costs(subproblem.routes)
            best = np.argsort(reduced, kind="stable")[: 3 * len(rows)]
            parts.append(subproblem.routes.take(best))
    master = replace(state.master, rows=rows, columns=Columns.joined(parts), basis=None)
    return replace(state, master=master)
