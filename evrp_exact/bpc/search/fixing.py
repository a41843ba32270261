"""Reduced-cost fixing and enumeration: discards what no better plan can use."""

import logging
from dataclasses import replace

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.restricted_master import Master
from evrp_exact.bpc.master.rows import Flow, Rank1, Row
from evrp_exact.bpc.pricing.column_generation import Certificate, ColumnGeneration
from evrp_exact.bpc.pricing.subproblem import Arcs, Effort, Pool, Subproblem
from evrp_exact.bpc.search.node import decided_stations, restricted

logger = logging.getLogger(__name__)

# Far above the rounding errors of a sum of duals, so that none of them can discard a route.
_SAFETY = 1e-6
_MIN_LABELS = 15_000


def narrow(
    context: Context,
    generation: ColumnGeneration,
    certificate: Certificate,
    *,
    seconds: float,
    max_routes: int,
) -> None:
    """Pools are always thinned out. Graphs take labeling, which gets these `seconds` on each."""
    formulation, master = context.formulation, generation.master
    gap = context.incumbent.cutoff - certificate.bound + _SAFETY
    decided = decided_stations(formulation, master.rows.rows)
    undecided = [station for station in formulation.opened if station not in decided]
    too_expensive = [
        s for s in undecided if certificate.variable_reduced_costs[formulation.opened[s]] > gap
    ]
    before = list(generation.subproblems)
    if too_expensive:
        closing = Row(
            role="branch", upper=0, variables={formulation.opened[s]: 1 for s in too_expensive}
        )
        master.add_cuts([closing])
        undecided = [station for station in undecided if station not in too_expensive]
        generation.subproblems[:] = [restricted(formulation, s, closing) for s in before]
    for graph, subproblem in enumerate(generation.subproblems):
        prices = certificate.prices[graph]
        if isinstance(subproblem, Pool):
            generation.subproblems[graph] = subproblem.within(prices, gap)
        elif seconds:
            max_labels = min(context.max_labels, _MIN_LABELS + max_routes + 5 * generation.labels)
            budget = context.budget.within(seconds)
            generation.subproblems[graph] = subproblem.narrowed(
                prices,
                gap,
                Effort(budget, max_labels, parallel=budget.threads > 1),
                branches=_order_branches(master, graph),
                undecided=undecided,
                max_routes=min(max_routes, context.settings.max_enumerated),
            )
    context.settings.uses["fixing"] += _num_arcs(generation.subproblems) < _num_arcs(before)
    generation.work *= (_num_arcs(generation.subproblems) + 1) / (_num_arcs(before) + 1)
    logger.debug(
        "gap %.3f leaves %s", gap / formulation.scale, [_size(s) for s in generation.subproblems]
    )
    if any(
        type(old) is not type(new) for old, new in zip(before, generation.subproblems, strict=True)
    ):
        generation.master = _pooled_master(context, generation, certificate)


def pooled_days(context: Context, subproblems: list[Subproblem]) -> set[int]:
    formulation = context.formulation
    days = range(len(formulation.network.days))
    return {
        d
        for d in days
        if all(isinstance(subproblems[g], Pool) for g in formulation.network.classes_of(d))
    }


def _order_branches(master: Master, graph: int) -> list[Flow]:
    """The branches that can tell two routes over the same customers apart."""
    return [
        row.term
        for row in master.rows.rows
        if row.role == "branch"
        and graph in row.graphs
        and isinstance(row.term, Flow)
        and row.term.depends_on_order
    ]


def _pooled_master(
    context: Context, generation: ColumnGeneration, certificate: Certificate
) -> Master:
    """Starts again from the pools' best routes. On a pool, a cut's memory costs nothing."""
    formulation, start = context.formulation, generation.master.snapshot()
    pooled = {
        formulation.network.classes_of(day) for day in pooled_days(context, generation.subproblems)
    }
    rows = tuple(
        replace(row, term=replace(row.term, memory=np.ones_like(row.term.memory)))
        if isinstance(row.term, Rank1) and row.graphs in pooled
        else row
        for row in start.rows
    )
    parts = []
    for graph, subproblem in enumerate(generation.subproblems):
        if isinstance(subproblem, Pool):
            reduced = certificate.prices[graph].reduced_costs(subproblem.columns)
            parts.append(
                subproblem.columns.take(np.argsort(reduced, kind="stable")[: 3 * len(rows)])
            )
        else:
            parts.append(start.columns.where(start.columns.graph == graph))
    start = replace(start, rows=rows, columns=Columns.joined(parts), basis=None)
    return Master(formulation, start, context.budget)


def _num_arcs(subproblems: list[Subproblem]) -> int:
    return sum(len(s.arcs) for s in subproblems if isinstance(s, Arcs))


def _size(subproblem: Subproblem) -> str:
    if isinstance(subproblem, Arcs):
        return f"{len(subproblem.arcs)} arcs"
    return f"{len(subproblem.columns)} routes"
