"""Column generation at one node, and the Lagrangian bounds that it yields."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from evrp_exact.bpc.anchor import Anchor
from evrp_exact.bpc.columns import Columns
from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts import link_rows
from evrp_exact.bpc.master import LpSolution, Master
from evrp_exact.bpc.plans import feasible_trips
from evrp_exact.bpc.row_set import Prices
from evrp_exact.bpc.smoothing import Centre, Smoothing
from evrp_exact.bpc.subproblem import EXACT, Arcs, Effort, Priced, Shortcuts, Subproblem
from evrp_exact.network.arrays import Floats
from evrp_exact.network.trip import Trip

logger = logging.getLogger(__name__)

_LADDER = (Shortcuts(8, 3, 2, True), Shortcuts(16, 4, 6, True), Shortcuts(24, 8, 40, False), EXACT)
_EXACT_LEVEL = len(_LADDER) - 1
_THRESHOLD = -1e-7
# Pricing with less work than this costs about as much as solving the LP again.
_CHEAP_WORK = 500_000
_COSTLY_WORK = 1_500_000
# With few columns the next pricer takes over. With many from a costly one, the one before does.
_FEW_COLUMNS, _MANY_COLUMNS = 15, 50
_STEPS_WHEN_STUCK = 3
_FEW_ROWS = 400
_FAR = 0.005
_MOST_PENALTY = 1e10
# Generation may stop this share of the remaining gap short of the LP's optimum.
_CLOSE_ENOUGH = 0.01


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

    def run(self, *, exact: bool, most_labels: int, fully: bool = False) -> bool:
        """Generates columns until none is found. Returns False once the node can be pruned.

        Without `exact`, it stops where only costly pricing is left.
        """
        self.certificate = None
        anchor = Anchor(self.master)
        try:
            return self._run(anchor, exact, most_labels, fully)
        finally:
            anchor.lift()

    def _run(self, anchor: Anchor, exact: bool, most_labels: int, fully: bool) -> bool:
        level = self._first_level()
        last_level = _EXACT_LEVEL if exact or level == _EXACT_LEVEL else 1
        smoothing = Smoothing(
            self._context.settings.smoothing, self.centre.duals, self.master.rows.rows
        )
        if self._has_long_routes and smoothing.is_wild(self.master.solve().duals):
            anchor.drop_at(smoothing.mean)
            # Wild duals make exact pricing slow, however quick it was at the last ones.
            level = min(level, 1) if self._has_heuristics else level
        while True:
            self._context.assistant.take_turn(self._real_routes)
            self._trim_master()
            smoothing.add_rows(self._add_link_rows())
            lp = self.master.solve()
            duals = smoothing.duals(lp.duals, is_far=self._is_far(lp))
            columns, work = self._price(duals, level, most_labels)
            self._log(lp, level, smoothing.weight, len(columns), work)
            if level == _EXACT_LEVEL and self.certificate is not None:
                if self.certificate.bound > self._context.incumbent.cutoff:
                    return False
                if not (fully or anchor.holds) and self._is_close(lp, self.certificate.bound):
                    break
            is_smoothed = duals is not lp.duals
            if self._add(self._improving(columns, lp) if is_smoothed else columns):
                anchor.loosen(duals)
                if len(columns) < _FEW_COLUMNS and level < min(last_level, _EXACT_LEVEL - 1):
                    level += 1
                elif len(columns) >= _MANY_COLUMNS and work > _COSTLY_WORK and self._has_heuristics:
                    level = max(level - 1, 0)
            elif is_smoothed:
                smoothing.after_misprice()
            elif anchor.holds:
                level = min(level + 1, last_level)
                anchor.loosen(duals, steps=_STEPS_WHEN_STUCK)
            elif lp.is_artificial and level >= 1 and self._may_raise_penalty(level):
                self.master.raise_penalty(10)
            elif level < last_level:
                level += 1
            else:
                break
        rows = self.master.rows.rows
        self.centre = Centre(dict(zip(rows, lp.duals.tolist(), strict=True)), lp.objective)
        return True

    def _add_link_rows(self) -> int:
        """A small LP takes them at once, which spares it converging without them."""
        if len(self.master.rows) > _FEW_ROWS:
            return 0
        rows = link_rows(self._context.formulation, self.master.solve())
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
    def _has_heuristics(self) -> bool:
        return self.has_arcs and self._context.settings.heuristic_pricing

    @property
    def _has_long_routes(self) -> bool:
        lengths = self.master.columns.customers.lengths
        mean = lengths.sum() / max(len(lengths), 1)
        return self.has_arcs and bool(mean >= self._context.settings.anchored_length)

    def _first_level(self) -> int:
        if not self._has_heuristics or self.work < _CHEAP_WORK:
            return _EXACT_LEVEL
        return 1 if math.isfinite(self.work) else 0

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

    def _may_raise_penalty(self, level: int) -> bool:
        """Large penalties serve proofs of infeasibility only, so they wait for exact pricing."""
        return self.master.penalty < (_MOST_PENALTY if level == _EXACT_LEVEL else 1e3)

    def _is_close(self, lp: LpSolution, bound: float) -> bool:
        gap = min(self._context.incumbent.cutoff - lp.objective, 0.01 * lp.objective)
        return not lp.is_artificial and lp.objective - bound < _CLOSE_ENOUGH * gap

    def _real_routes(self) -> list[Trip]:
        return feasible_trips(self._context.formulation, self.master.columns)

    def _trim_master(self) -> None:
        enough = max(500, 3 * len(self.master.rows))
        if len(self.master.columns) > 2 * enough:
            self.master.drop_idle_columns(enough)

    def _price(self, duals: Floats, level: int, most_labels: int) -> tuple[Columns, int]:
        context, rows = self._context, self.master.rows
        prices = [rows.prices(duals, graph) for graph in range(len(self.subproblems))]
        threads = context.budget.threads if level > 0 else 1
        effort = Effort(context.settings, context.budget, most_labels, threads > len(prices))

        def price(graph: int) -> Priced:
            return self.subproblems[graph].price(prices[graph], _LADDER[level], _THRESHOLD, effort)

        if threads > 1 and len(prices) > 1:
            with ThreadPoolExecutor(threads) as executor:
                found = list(executor.map(price, range(len(prices))))
        else:
            found = [price(graph) for graph in range(len(prices))]
        work = sum(priced.work for priced in found)
        if level == _EXACT_LEVEL:
            self.labels, self.work = max(priced.labels for priced in found), work
            bound = rows.dual_value(duals) + self._most_gain(found)
            self._on_bound(bound)
            if self.certificate is None or bound > self.certificate.bound:
                self.certificate = Certificate(bound, prices, rows.variable_reduced_costs(duals))
        return Columns.joined([priced.columns for priced in found]), work

    def _most_gain(self, found: list[Priced]) -> float:
        """The least that the reduced costs of a plan's routes can sum to."""
        formulation = self._context.formulation
        network, total = formulation.network, 0.0
        for day, orders in enumerate(network.days):
            left = min(network.max_vehicles, len(orders.customers))
            graphs = formulation.graphs_of(day)
            for least, graph in sorted((found[g].least_reduced_cost, g) for g in graphs):
                routes = min(left, formulation.most_routes(graph))
                total += routes * least
                left -= routes
        return total

    def _improving(self, columns: Columns, lp: LpSolution) -> Columns:
        paid = np.einsum("cr,r->c", self.master.rows.coefficients(columns), lp.duals)
        return columns.where(columns.cost - paid < _THRESHOLD)
