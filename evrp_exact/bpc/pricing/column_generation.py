"""Column generation at one node, and the Lagrangian bounds that it yields."""

import copy
import logging
import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.cuts.separator import LAZY, Separator
from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.plans import valid_routes, without_cycles
from evrp_exact.bpc.master.restricted_master import ZERO, LpSolution, RestrictedMaster, Snapshot
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Row
from evrp_exact.bpc.pricing.levels import Levels
from evrp_exact.bpc.pricing.stabilisation import Box, Centre, Smoothing
from evrp_exact.bpc.pricing.subproblem import Defect, Effort, Priced, Subproblem
from evrp_exact.network.arrays import Floats
from evrp_exact.network.route import IndexedRoute
from evrp_exact.runtime.budget import OutOfBudget

logger = logging.getLogger(__name__)
_ROUND = "%.2fs LP %.3f, level %d, smoothing %.1f: %d columns, work %d"

THRESHOLD = -1e-7
_WEAKENINGS_WHEN_STUCK = 3
_FAR = 0.005
# The first exact pricing is due once it may give a bound within this share of the LP.
_NEAR = 0.03
# Generation may stop this share of the remaining gap short of the LP's optimum.
_CLOSE_ENOUGH, _CLOSE_ENOUGH_IF_WIDE = 0.01, 0.03


@dataclass(frozen=True, eq=False)
class Certificate:
    """Exactly priced duals: a plan with a route of reduced cost r costs `bound` + r or more."""

    bound: float
    prices: list[Prices]
    variable_reduced_costs: Floats


@dataclass(frozen=True, eq=False)
class State:
    """All that column generation needs to start or to resume, as plain data."""

    master: Snapshot
    subproblems: tuple[Subproblem, ...]  # by vehicle class
    centre: Centre = field(default_factory=Centre)
    work: float = math.inf  # of the last exact pricing


class ColumnGeneration:
    """A restricted master and its subproblems. `on_bound` hears each Lagrangian bound."""

    def __init__(self, context: Context, state: State, on_bound: Callable[[float], None]) -> None:
        self.master = RestrictedMaster(context.formulation, state.master, context.budget)
        # Pricing tunes a subproblem in place, and other nodes share the state's.
        self.subproblems = tuple(map(copy.copy, state.subproblems))
        self.certificate: Certificate | None = None  # the best of the last run
        self.labels = 0  # of the last exact pricing
        self._centre, self._work = state.centre, state.work
        self._context, self._on_bound = context, on_bound

    def __str__(self) -> str:
        size = f"{len(self.master.rows)} rows, {len(self.master.columns)} columns"
        return f"{size}, {self.labels} labels, work {self._work:.0f}"

    def state(self) -> State:
        return State(self.master.snapshot(), self.subproblems, self._centre, self._work)

    @property
    def num_arcs(self) -> int:
        return sum(subproblem.num_arcs for subproblem in self.subproblems)

    @property
    def enumerated_days(self) -> set[int]:
        classes = zip(self._context.formulation.network.classes, self.subproblems, strict=True)
        with_labeling = {vehicle.day for vehicle, s in classes if s.routes is None}
        return set(range(len(self._context.formulation.network.days))) - with_labeling

    @property
    def is_enumerated(self) -> bool:
        return all(subproblem.routes is not None for subproblem in self.subproblems)

    def use_subproblems(self, subproblems: Sequence[Subproblem]) -> None:
        """Goes on with these, which must still hold a best plan if any is within the cutoff."""
        before, self.subproblems = self.num_arcs, tuple(subproblems)
        self._work *= (self.num_arcs + 1) / (before + 1)

    def cut(self, separators: Iterable[Separator], lp: LpSolution) -> int:
        """Adds the cuts that these separators find, and returns their number."""
        enumerated = self.enumerated_days
        if cuts := [cut for find in separators for cut in find(self._context, lp, enumerated)]:
            self.master.add_cuts(cuts)
        return len(cuts)

    def tighten(self, defect: Defect) -> bool:
        """Rules a defect out where the LP exploits it. Returns whether any column had to go."""
        lp, subproblems = self.master.solve(), list(self.subproblems)
        kept = np.ones(len(lp.all_columns), dtype=bool)
        for k, pricer in enumerate(self._context.pricers):
            if tighter := subproblems[k].tightened(pricer, lp, defect, self._context.budget):
                subproblems[k], admitted = tighter
                kept &= admitted | (lp.all_columns.vehicle_class != k)
        if not kept.all() and self._context.settings.repaired_columns:
            # Without repaired columns, the LP would start all over.
            formulation, lost = self._context.formulation, ~kept & (lp.all_values > ZERO)
            repaired = without_cycles(formulation.network, lp.all_columns.where(lost).routes())
            self._context.settings.uses["repaired_columns"] += len(repaired)
            columns = formulation.columns_of([*repaired, *self._context.incumbent.plan()])
            self.master.add_columns(columns)
            kept = np.append(kept, np.ones(len(columns), dtype=bool))
        self.master.keep_columns(kept)
        # Only now, so that a turn that ends early leaves no column that pricing rules out.
        self.use_subproblems(subproblems)
        return not kept.all()

    def run(self, *, exact: bool, max_labels: int, fully: bool = False) -> bool:
        """Generates columns until none is found. Returns False once the node can be pruned.

        Without `exact`, it stops where only costly pricing is left.
        """
        self.certificate = None
        settings, rows = self._context.settings, self.master.rows.rows
        box = Box(self.master)
        smoothing = Smoothing(settings.smoothing, self._centre.duals, rows)
        orders, labeling = self._context.formulation.network.num_orders, not self.is_enumerated
        levels = Levels(settings, self._work, orders=orders, labeling=labeling, exact=exact)
        self._start(box, smoothing, levels)
        try:
            return self._run(box, smoothing, levels, max_labels, fully)
        except OutOfBudget:
            if smoothing.mean is not None:
                self._centre = Centre(self._by_row(smoothing.mean), self._centre.value, box.slack)
            raise
        finally:
            box.remove()

    def _start(self, box: Box, smoothing: Smoothing, levels: Levels) -> None:
        if self._centre.slack is not None and smoothing.mean is not None:
            box.place(smoothing.mean, self._centre.slack)
        elif self._has_long_routes and smoothing.is_wild(self.master.solve().duals):
            box.place(smoothing.mean)
            self._context.settings.uses["box_stabilisation"] += box.is_active
        else:
            return
        # Wild duals make exact pricing slow, however quick it was at the last ones.
        levels.be_cheap()

    def _run(
        self, box: Box, smoothing: Smoothing, levels: Levels, max_labels: int, fully: bool
    ) -> bool:
        scale = self._context.formulation.scale
        while True:
            self._context.heuristic.take_turn(self._real_routes)
            self._trim_master()
            smoothing.add_rows(self._add_lazy_rows())
            lp = self.master.solve()
            if not box.is_active:
                self._context.on_lp(lp)
            duals = smoothing.duals(lp.duals, is_far=self._is_far(lp))
            columns, work, estimate = self._price(duals, levels, max_labels)
            figures = lp.objective / scale, levels.level, smoothing.weight, len(columns), work
            logger.log(logging.DEBUG - 5, _ROUND, self._context.budget.elapsed, *figures)
            if levels.is_exact and self.certificate is not None:
                if self.certificate.bound > self._context.incumbent.cutoff:
                    return False
                if not (fully or box.is_active) and self._is_close(lp, self.certificate.bound):
                    break
            is_smoothed = duals is not lp.duals
            self._context.settings.uses["smoothing"] += is_smoothed
            if self._add(self._improving(columns, lp) if is_smoothed else columns):
                change = math.inf if box.is_active else lp.objective - self.master.solve().objective
                box.weaken(duals)
                enough = min((1 - _NEAR) * lp.objective, self._context.incumbent.cutoff)
                is_near = not box.is_active and estimate > enough
                levels.after_columns(len(columns), work, change, is_near=is_near)
            elif is_smoothed:
                smoothing.after_misprice()
            elif box.is_active:
                levels.escalate()
                box.weaken(duals, times=_WEAKENINGS_WHEN_STUCK)
            elif lp.is_artificial and self._may_raise_penalty(levels):
                self.master.raise_penalty(10)
            elif not levels.escalate():
                break
        self._centre = Centre(self._by_row(lp.duals), lp.objective)
        return True

    def _by_row(self, duals: Floats) -> dict[Row, float]:
        return dict(zip(self.master.rows.rows, duals.tolist(), strict=True))

    def _add_lazy_rows(self) -> int:
        """A small LP takes them at once, which spares it converging without them."""
        if len(self.master.rows) > self._context.settings.early_linking_rows:
            return 0
        count = self.cut(LAZY, self.master.solve())
        self._context.settings.uses["early_linking_rows"] += count
        return count

    def _add(self, columns: Columns) -> bool:
        """Whether the LP takes any of them. It declines those within its own tolerances."""
        if not len(columns):
            return False
        self.master.add_columns(columns)
        self.master.solve()
        return self.master.pivoted

    @property
    def _has_long_routes(self) -> bool:
        lengths = self.master.columns.customers.lengths
        mean = lengths.sum() / max(len(lengths), 1)
        return not self.is_enumerated and bool(mean >= self._context.settings.box_stabilisation)

    def _is_far(self, lp: LpSolution) -> bool:
        """Smoothing pays only while the LP is well above where it will end."""
        return lp.objective > self._centre.value * (1 + _FAR)

    def _may_raise_penalty(self, levels: Levels) -> bool:
        """Large penalties serve proofs of infeasibility only, so they wait for exact pricing."""
        formulation = self._context.formulation
        limit = formulation.max_penalty if levels.is_exact else formulation.plan_cost
        return levels.level > 0 and self.master.penalty < limit

    def _is_close(self, lp: LpSolution, bound: float) -> bool:
        gap = min(self._context.incumbent.cutoff - lp.objective, 0.05 * lp.objective)
        share = _CLOSE_ENOUGH_IF_WIDE if gap > 0.01 * lp.objective else _CLOSE_ENOUGH
        return not lp.is_artificial and lp.objective - bound < share * gap

    def _real_routes(self) -> list[IndexedRoute]:
        return valid_routes(self._context.formulation, self.master.columns, self._context.budget)

    def _trim_master(self) -> None:
        enough = max(500, 3 * len(self.master.rows))
        if len(self.master.columns) > 2 * enough:
            self.master.drop_idle_columns(enough)

    def _price(self, duals: Floats, levels: Levels, max_labels: int) -> tuple[Columns, int, float]:
        """Also returns the work, and the Lagrangian value: a bound only if pricing was exact."""
        context, rows = self._context, self.master.rows
        prices = [rows.prices(duals, k) for k in range(len(self.subproblems))]
        threads = context.budget.threads if levels.level > 0 else 1
        effort = Effort(context.budget, max_labels, threads > len(prices), levels.heuristic)

        def price(k: int) -> Priced:
            return self.subproblems[k].price(context.pricers[k], prices[k], THRESHOLD, effort)

        if threads > 1 and len(prices) > 1:
            with ThreadPoolExecutor(threads) as executor:
                found = list(executor.map(price, range(len(prices))))
        else:
            found = [price(k) for k in range(len(prices))]
        work = sum(priced.work for priced in found)
        bound = rows.dual_value(duals) + self._max_gain(found)
        if levels.is_exact:
            self.labels, self._work = max(priced.labels for priced in found), work
            self._on_bound(bound)
            if self.certificate is None or bound > self.certificate.bound:
                self.certificate = Certificate(bound, prices, rows.variable_reduced_costs(duals))
        return Columns.joined([priced.columns for priced in found]), work, bound

    def _max_gain(self, found: list[Priced]) -> float:
        """The least that the reduced costs of the routes of a plan within the cutoff can sum to."""
        context = self._context
        formulation, total = context.formulation, 0.0
        limit, cutoff = context.route_limit, context.incumbent.cutoff
        for day, orders in enumerate(formulation.network.days):
            max_routes = min(formulation.network.max_vehicles, len(orders.customers))
            left = min(max_routes, limit.within(day, cutoff)) if limit else max_routes
            context.settings.uses["route_limit"] += left < max_routes
            classes = formulation.classes_by_day[day]
            for min_cost, k in sorted((found[k].min_reduced_cost, k) for k in classes):
                routes = min(left, formulation.max_routes(k))
                total += routes * min_cost
                left -= routes
        return total

    def _improving(self, columns: Columns, lp: LpSolution) -> Columns:
        paid = np.einsum("cr,r->c", self.master.rows.coefficients(columns), lp.duals)
        return columns.where(columns.cost - paid < THRESHOLD)
