"""The Benders subproblem: one day's routing under a design, by branch-price-and-cut."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from evrp_exact.bpc.benders.master import Design, Master
from evrp_exact.bpc.benders.pool import Pool
from evrp_exact.bpc.benders.witness import Witness
from evrp_exact.bpc.context import Context, Heuristic
from evrp_exact.bpc.incumbent import Incumbent
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.row_set import RowSet
from evrp_exact.bpc.pricing.pricer import Pricer, TooLarge, pricing_graph, require_room
from evrp_exact.bpc.search.node import Node
from evrp_exact.bpc.search.processing import route_tree
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network
from evrp_exact.network.relaxations import one_day, with_design, without_costs
from evrp_exact.network.route import IndexedRoute, decisions_of, route_cost, unserved
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.precision import UpperBound

Depth = Literal["lp", "tree"]

_WITNESSES = 60
_PATIENCE = 1.5  # seconds
_FOR_HEURISTIC, _SMOOTHING = 0.3, 0.3
_POOL_PER_ORDER, _NEW_PER_ORDER = 10, 4
# Where nothing has a cost but an unserved order, which costs 1, a bound above this leaves no plan.
_INFEASIBLE = UpperBound.of_count(1e-4)


class DayPlan(NamedTuple):
    cost: float = math.inf
    routes: list[IndexedRoute] = []  # noqa: RUF012


class _Found(Exception):
    """Ends a search that has a witness."""


class _Turns(Heuristic):
    """Lets the heuristic of the whole problem take its turns during a day's search."""

    def __init__(self, whole: Heuristic) -> None:
        self._whole = whole

    def take_turn(self, routes: object) -> None:
        self._whole.take_turn(list)


class Day:
    """Routes and witnesses carry over from one design to the next. Costs have the day's weight.

    `best` gives the cost of the best plan for all days, and this day's part of its slack.
    """

    def __init__(
        self,
        network: Network,
        number: int,
        settings: Settings,
        heuristic: Heuristic,
        best: Callable[[], UpperBound],
    ) -> None:
        self.number, self.network = number, one_day(network, number)
        self.pool = Pool(_POOL_PER_ORDER * self.network.num_orders)
        # A witness has to keep the capacity. Smoothing only delays a search that starts warm.
        self.settings = replace(settings, lazy_load=False, smoothing=0.0)
        self._heuristic, self._best = heuristic, best
        self.seconds = 0.0  # that a search for a witness has taken of late
        self._plans: dict[Design, DayPlan] = {}
        self._witnesses: list[Witness] = []  # the one that served last comes first

    @property
    def slack(self) -> float:
        return self._best().slack

    def plan(self, design: Design) -> DayPlan:
        """The best that is known."""
        within = (plan for used, plan in self._plans.items() if used.is_within(design))
        return min(within, default=DayPlan())

    def offer(self, routes: list[IndexedRoute]) -> None:
        network, (vehicle,) = self.network, self.network.classes
        outsourced = network.carrier_cost[list(unserved(network, routes)[0])]
        costs = [vehicle.weight * route_cost(network, route) for route in routes]
        cost = math.fsum([*costs, *(vehicle.orders.weight * outsourced)])
        used = Design(len(routes), frozenset(decisions_of(network, routes)))
        if cost < self.plan(used).cost:
            self._plans[used] = DayPlan(cost, routes)
            self.pool.add(routes)

    def bound(self, design: Design, level: float, depth: Depth, budget: Budget) -> float:
        """What the day costs at least. The search ends where that reaches the level."""
        return self._search(design, level, depth, budget, lambda lp, scale: None)

    def search_for_plan(self, design: Design, budget: Budget, enough: float = 0.0) -> None:
        """Runs the heuristic, until it has a plan that costs less than `enough` at the latest."""
        routes = self._heuristic.plan_for(self.network, *design, budget, enough)
        if routes is not None:
            self.offer(routes)

    def refutes(
        self, master: Master, design: Design, budget: Budget, shortfall: float = 0.0
    ) -> bool:
        """Whether the day has no plan under the design, which then becomes a cut of the master."""
        if is_refuted := self.witness(design, math.inf, budget, shortfall=shortfall) == math.inf:
            master.add(self.number, design, math.inf)
        return is_refuted

    def witness(
        self,
        design: Design,
        level: float,
        budget: Budget,
        *,
        shortfall: float = 0.0,
        is_wanted: Callable[[Witness], bool] = lambda witness: True,
    ) -> Witness | float:
        """One that beats the level under the design, or else a bound on the day's cost.

        At an infinite level, it may leave `shortfall` orders unserved, and more as time goes by.
        That spares the long searches where a design is barely feasible, or barely not.
        """
        below, shortfall = level - self.slack, shortfall if level == math.inf else 0.0

        called = budget.elapsed

        def tolerated() -> float:
            return shortfall * max(1.0, (budget.elapsed - called) / _PATIENCE) ** 2

        def suits(witness: Witness) -> bool:
            if witness.shortfall > tolerated() or not witness.beats(below, design):
                return False
            if is_suitable := is_wanted(witness):
                others = (other for other in self._witnesses[:_WITNESSES] if other is not witness)
                self._witnesses = [witness, *others]
            return is_suitable

        def inspect(lp: LpSolution, scale: float) -> None:
            missing = lp.objective / scale if lp.is_artificial else 0.0
            if missing <= tolerated() and lp.objective < below * scale:
                routes, shares = lp.columns.routes(), lp.values.tolist()
                if suits(Witness(self.network, routes, shares, missing)):
                    raise _Found

        if any(map(suits, self._witnesses)):
            return self._witnesses[0]
        if self.seconds > self.settings.heuristic_witnesses:
            self.search_for_plan(design, budget.within(_FOR_HEURISTIC * self.seconds), below)
            cost, routes = self.plan(design)
            if cost < below and suits(Witness(self.network, routes, [1.0] * len(routes))):
                self.settings.uses["heuristic_witnesses"] += 1
                return self._witnesses[0]
        started = budget.elapsed
        try:
            return self._search(design, level, "tree", budget, inspect)
        except _Found:
            return self._witnesses[0]
        finally:
            self.seconds += _SMOOTHING * (budget.elapsed - started - self.seconds)

    def _search(
        self,
        design: Design,
        level: float,
        depth: Depth,
        budget: Budget,
        inspect: Callable[[LpSolution, float], None],
    ) -> float:
        """At an infinite level only feasibility counts, and the bound is 0 or infinite."""
        network, best = with_design(self.network, *design), self._best()
        if level == math.inf:
            formulation = Formulation(without_costs(network), best=UpperBound.of_count(1))
            incumbent = self._incumbent(formulation, lambda: _INFEASIBLE)
        else:
            formulation = Formulation(network, FixedCosts.of(network).affordable(best), best=best)
            limit = min(level, best.value)
            incumbent = self._incumbent(
                formulation, lambda: UpperBound(min(limit, self.plan(design).cost), best.slack)
            )
        bounds, solutions = [0.0], deque[LpSolution](maxlen=1)

        def on_lp(lp: LpSolution) -> None:
            solutions.append(lp)
            inspect(lp, formulation.scale)

        context = self._context(incumbent, depth, budget, on_lp)
        routes = self.pool.routes(formulation.network, self.network.usable(design.stations))
        root = Node.root(context, routes, formulation.scale if level == math.inf else None)
        tree = route_tree(context, root, bounds.append)
        try:
            tree.process_next(budget, branch=depth == "tree")
            while depth == "tree" and not tree.is_finished:
                tree.process_next(budget)
            tree.report()
        finally:
            for lp in solutions:
                self._keep_routes(formulation, lp)
        if level == math.inf:
            return math.inf if max(bounds) > _INFEASIBLE.value / 2 else 0.0
        return max(bounds)

    def _incumbent(self, formulation: Formulation, best: Callable[[], UpperBound]) -> Incumbent:
        return Incumbent(formulation, best=best, plan=list, offer=self.offer, ceiling=math.inf)

    def _context(
        self,
        incumbent: Incumbent,
        depth: Depth,
        budget: Budget,
        on_lp: Callable[[LpSolution], None],
    ) -> Context:
        formulation, settings = incumbent.formulation, self.settings
        if depth == "lp":
            settings = replace(settings, dynamic_ng=False, rank1_rows=0, fixing=False)
        network = formulation.network
        if not network.classes[0].weight:
            # Only the battery keeps free routes short, so labeling without it is the slower one.
            settings = replace(settings, completion_bounds=math.inf)
        require_room(network.classes, budget)
        if (graph := pricing_graph(network.classes[0], budget)) is None:
            raise TooLarge
        pricers = [Pricer(formulation, 0, graph, settings)]
        allowed = settings.within(network.properties)
        heuristic = _Turns(self._heuristic)
        return Context(formulation, pricers, incumbent, None, allowed, budget, heuristic, on_lp)

    def _keep_routes(self, formulation: Formulation, lp: LpSolution) -> None:
        prices = RowSet(formulation, lp.rows).prices(lp.duals, 0)
        best = np.argsort(prices.reduced_costs(lp.all_columns), kind="stable")
        self.pool.add(
            lp.all_columns.take(best[: _NEW_PER_ORDER * self.network.num_orders]).routes()
        )
