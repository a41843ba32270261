"""Column generation at one node, and the Lagrangian bounds that it yields."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts.capacity import link_rows
from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.plans import valid_routes
from evrp_exact.bpc.master.restricted_master import LpSolution, Master
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Row
from evrp_exact.bpc.pricing.box_stabilisation import Anchor
from evrp_exact.bpc.pricing.levels import Levels
from evrp_exact.bpc.pricing.smoothing import Centre, Smoothing
from evrp_exact.bpc.pricing.subproblem import Arcs, Effort, Priced, Subproblem
from evrp_exact.network.arrays import Floats
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import OutOfBudget

logger = logging.getLogger(__name__)

_THRESHOLD = -1e-7
_STEPS_WHEN_STUCK = 3
_FAR = 0.005
# The first exact pricing is due once it may give a bound within this share of the LP.
_NEAR = 0.03
_MAX_PENALTY = 1e10
# Generation may stop this share of the remaining gap short of the LP's optimum.
_CLOSE_ENOUGH, _CLOSE_ENOUGH_IF_WIDE = 0.01, 0.03


@dataclass(frozen=True, eq=False)
class Certificate:
    """Exactly priced duals: a plan with a route of reduced cost r costs `bound` + r or more."""

    bound: float
    prices: list[Prices]
    variable_reduced_costs: Floats


class ColumnGeneration:
    def __init__(
        self,
        context: Context,
        master: Master,
        subproblems: list[Subproblem],
        centre: Centre,
        on_bound: Callable[[float], None],
    ) -> None:
        self.master, self.subproblems = master, subproblems
        self.certificate: Certificate | None = None
        self.labels = 0  # of the last exact pricing
        self.work = math.inf
        self.centre = centre
        self._context, self._on_bound = context, on_bound

    def run(self, *, exact: bool, max_labels: int, fully: bool = False) -> bool:
        """Generates columns until none is found. Returns False once the node can be pruned.

        Without `exact`, it stops where only costly pricing is left.
        """
        self.certificate = None
        settings, rows = self._context.settings, self.master.rows.rows
        anchor = Anchor(self.master)
        smoothing = Smoothing(settings.smoothing, self.centre.duals, rows)
        orders = self._context.formulation.num_orders
        levels = Levels(settings, self.work, orders=orders, has_arcs=self.has_arcs, exact=exact)
        self._start(anchor, smoothing, levels)
        try:
            return self._run(anchor, smoothing, levels, max_labels, fully)
        except OutOfBudget:
            if smoothing.mean is not None:
                self.centre = Centre(self._by_row(smoothing.mean), self.centre.value, anchor.slack)
            raise
        finally:
            anchor.lift()

    def _start(self, anchor: Anchor, smoothing: Smoothing, levels: Levels) -> None:
        if self.centre.slack is not None and smoothing.mean is not None:
            anchor.hold(smoothing.mean, self.centre.slack)
        elif self._has_long_routes and smoothing.is_wild(self.master.solve().duals):
            anchor.drop_at(smoothing.mean)
            self._context.settings.uses["box_stabilisation"] += anchor.holds
        else:
            return
        # Wild duals make exact pricing slow, however quick it was at the last ones.
        levels.be_cheap()

    def _run(
        self, anchor: Anchor, smoothing: Smoothing, levels: Levels, max_labels: int, fully: bool
    ) -> bool:
        while True:
            self._context.assistant.take_turn(self._real_routes)
            self._trim_master()
            smoothing.add_rows(self._add_link_rows())
            lp = self.master.solve()
            duals = smoothing.duals(lp.duals, is_far=self._is_far(lp))
            columns, work, estimate = self._price(duals, levels, max_labels)
            self._log(lp, levels.level, smoothing.weight, len(columns), work)
            if levels.is_exact and self.certificate is not None:
                if self.certificate.bound > self._context.incumbent.cutoff:
                    return False
                if not (fully or anchor.holds) and self._is_close(lp, self.certificate.bound):
                    break
            is_smoothed = duals is not lp.duals
            self._context.settings.uses["smoothing"] += is_smoothed
            if self._add(self._improving(columns, lp) if is_smoothed else columns):
                change = math.inf if anchor.holds else lp.objective - self.master.solve().objective
                anchor.loosen(duals)
                is_near = not anchor.holds and estimate > (1 - _NEAR) * lp.objective
                levels.after_columns(len(columns), work, change, is_near=is_near)
            elif is_smoothed:
                smoothing.after_misprice()
            elif anchor.holds:
                levels.climb()
                anchor.loosen(duals, steps=_STEPS_WHEN_STUCK)
            elif lp.is_artificial and self._may_raise_penalty(levels):
                self.master.raise_penalty(10)
            elif not levels.climb():
                break
        self.centre = Centre(self._by_row(lp.duals), lp.objective)
        return True

    def _by_row(self, duals: Floats) -> dict[Row, float]:
        return dict(zip(self.master.rows.rows, duals.tolist(), strict=True))

    def _add_link_rows(self) -> int:
        """A small LP takes them at once, which spares it converging without them."""
        if len(self.master.rows) > self._context.settings.early_link_rows:
            return 0
        rows = link_rows(self._context.formulation, self.master.solve())
        self._context.settings.uses["early_link_rows"] += len(rows)
        if rows:
            self.master.add_cuts(rows)
        return len(rows)

    def _add(self, columns: Columns) -> bool:
        """Whether the LP takes any of them. It declines those within its own tolerances."""
        if not len(columns):
            return False
        self.master.add_columns(columns)
        self.master.solve()
        return self.master.pivoted

    @property
    def has_arcs(self) -> bool:
        return any(isinstance(subproblem, Arcs) for subproblem in self.subproblems)

    @property
    def _has_long_routes(self) -> bool:
        lengths = self.master.columns.customers.lengths
        mean = lengths.sum() / max(len(lengths), 1)
        return self.has_arcs and bool(mean >= self._context.settings.box_stabilisation)

    def _is_far(self, lp: LpSolution) -> bool:
        """Smoothing pays only while the LP is well above where it will end."""
        return lp.objective > self.centre.value * (1 + _FAR)

    def _log(self, lp: LpSolution, level: int, weight: float, found: int, work: int) -> None:
        context = self._context
        message = "%.2fs LP %.3f, level %d, smoothing %.1f: %d columns, work %d"
        value = lp.objective / context.formulation.scale
        logger.log(
            logging.DEBUG - 5, message, context.budget.elapsed, value, level, weight, found, work
        )

    def _may_raise_penalty(self, levels: Levels) -> bool:
        """Large penalties serve proofs of infeasibility only, so they wait for exact pricing."""
        plan_cost = self._context.formulation.plan_cost
        most = max(_MAX_PENALTY, 1e5 * plan_cost) if levels.is_exact else plan_cost
        return levels.level > 0 and self.master.penalty < most

    def _is_close(self, lp: LpSolution, bound: float) -> bool:
        gap = min(self._context.incumbent.cutoff - lp.objective, 0.05 * lp.objective)
        share = _CLOSE_ENOUGH_IF_WIDE if gap > 0.01 * lp.objective else _CLOSE_ENOUGH
        return not lp.is_artificial and lp.objective - bound < share * gap

    def _real_routes(self) -> list[IndexedRoute]:
        return valid_routes(self._context.formulation, self.master.columns)

    def _trim_master(self) -> None:
        enough = max(500, 3 * len(self.master.rows))
        if len(self.master.columns) > 2 * enough:
            self.master.drop_idle_columns(enough)

    def _price(self, duals: Floats, levels: Levels, max_labels: int) -> tuple[Columns, int, float]:
        """Also returns the work, and the Lagrangian value: a bound only if pricing was exact."""
        context, rows = self._context, self.master.rows
        prices = [rows.prices(duals, graph) for graph in range(len(self.subproblems))]
        threads = context.budget.threads if levels.level > 0 else 1
        effort = Effort(context.budget, max_labels, threads > len(prices))

        def price(graph: int) -> Priced:
            return self.subproblems[graph].price(
                prices[graph], levels.shortcuts, _THRESHOLD, effort
            )

        if threads > 1 and len(prices) > 1:
            with ThreadPoolExecutor(threads) as executor:
                found = list(executor.map(price, range(len(prices))))
        else:
            found = [price(graph) for graph in range(len(prices))]
        work = sum(priced.work for priced in found)
        bound = rows.dual_value(duals) + self._max_gain(found)
        if levels.is_exact:
            self.labels, self.work = max(priced.labels for priced in found), work
            self._on_bound(bound)
            if self.certificate is None or bound > self.certificate.bound:
                self.certificate = Certificate(bound, prices, rows.variable_reduced_costs(duals))
        return Columns.joined([priced.columns for priced in found]), work, bound

    def _max_gain(self, found: list[Priced]) -> float:
        """The least that the reduced costs of the routes of a plan of interest can sum to."""
        context = self._context
        formulation, total = context.formulation, 0.0
        limit, cutoff = context.route_limit, context.incumbent.cutoff
        for day, orders in enumerate(formulation.network.days):
            most = min(formulation.network.max_vehicles, len(orders.customers))
            left = min(most, limit.within(day, cutoff)) if limit else most
            context.settings.uses["route_limit"] += left < most
            graphs = formulation.network.classes_of(day)
            for least, graph in sorted((found[g].min_reduced_cost, g) for g in graphs):
                routes = min(left, formulation.max_routes(graph))
                total += routes * least
                left -= routes
        return total

    def _improving(self, columns: Columns, lp: LpSolution) -> Columns:
        paid = np.einsum("cr,r->c", self.master.rows.coefficients(columns), lp.duals)
        return columns.where(columns.cost - paid < _THRESHOLD)
