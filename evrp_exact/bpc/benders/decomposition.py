"""The loop: the master proposes a design below a target, and the days refute it or route it."""

import logging
import math

from evrp_exact.bpc.benders.covers import CoverSeparator
from evrp_exact.bpc.benders.day import Day
from evrp_exact.bpc.benders.lifting import add_lifted
from evrp_exact.bpc.benders.master import Design, Master
from evrp_exact.bpc.master.blocks.covers import Cover
from evrp_exact.bpc.search.objective import Objective, Workspace
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.cost_range import cost_ceiling
from evrp_exact.network.network import Network
from evrp_exact.network.route import IndexedRoute, from_solution, to_solution
from evrp_exact.network.rules import Rule
from evrp_exact.problem import Report
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.precision import UpperBound

logger = logging.getLogger(__name__)

# The target lies above the bound by a share of the gap, and by at least a share of the best plan.
_STEP, _MIN_STEP = 0.3, 0.005


def is_decomposable(network: Network, settings: Settings) -> bool:
    """With several vehicle types or depots, there would be too many designs to go through."""
    has_parts = len(network.days) > 1 or bool(network.is_decision.any())
    is_allowed = settings.within(network.properties).decomposition
    is_uniform = len(network.vehicle_types) == 1 and Rule.DEPOTS not in network.rules
    return is_allowed and has_parts and is_uniform and network.num_orders > 0


class Decomposition:
    """The search for the least value of one objective.

    Its root is the bound with all stations open, plus what the covers of single orders cost.
    """

    def __init__(self, workspace: Workspace, objective: Objective) -> None:
        self.is_open, self.has_root = True, False
        self._workspace, self._objective = workspace, objective
        self._network = network = objective.network
        self._settings = settings = workspace.settings.within(network.properties)
        self._master = Master(network, workspace.ledger.vehicles_lower_bound or 0)
        self._days = [
            Day(network, number, settings, workspace.heuristic, self._best_for_a_day)
            for number, orders in enumerate(network.days)
            if len(orders.customers)
        ]
        pool = workspace.heuristic.pool()
        for day in self._days:
            day.pool.add(_of_day(pool, day))
        self._separator = CoverSeparator(network, self._master, self._days, settings)
        self._ceiling = UpperBound.of_count(cost_ceiling(network))
        # Routes may spend the tolerance here, and so cost a trifle less than the validator says.
        self._cheapest = math.inf
        self._seen: Report | None = None
        self._relaxed: set[tuple[Day, int]] = set()
        self._target = 0.0

    @property
    def bound(self) -> float:
        return self._master.bound

    @property
    def covers(self) -> list[Cover]:
        return [Cover(c.design.vehicles, c.stations.tolist()) for c in self._master.covers]

    def step(self, budget: Budget) -> None:
        """Cuts off one design, or raises the target if none is left below it."""
        master, best = self._master, self._best()
        self._catch_up()
        self._relax(master.largest.vehicles, budget)
        cutoff = best.value - best.slack
        self._target = min(self._target, cutoff)
        design = master.below(self._target, budget)
        self._objective.on_bound(master.bound)
        if design is None and self._target == cutoff:
            self.is_open, self.has_root = False, True
            self._objective.on_bound(math.inf if best is self._ceiling else master.bound)
        elif design is None:
            self._target = master.bound + max(_STEP * (cutoff - master.bound), _MIN_STEP * cutoff)
        elif self._relax(design.vehicles, budget) or self._separator.by_orders(design, budget):
            return
        elif not self.has_root:
            self.has_root = True
        else:
            figures = design.vehicles, sorted(design.stations), master.cost(design)
            logger.debug("%.2fs design %d, %s: %.3f", budget.elapsed, *figures)
            self._workspace.ledger.nodes += 1
            self._settings.uses["decomposition"] += 1
            if not self._separator.by_days(design, budget):
                self._cut_by_costs(design, budget)

    def _best(self) -> UpperBound:
        best = self._objective.best()
        if best.value == math.inf:
            return self._ceiling
        return best._replace(value=min(best.value, self._cheapest))

    def _best_for_a_day(self) -> UpperBound:
        value, slack = self._best()
        return UpperBound(value, slack / (4 * len(self._days)))

    def _catch_up(self) -> None:
        """Hands the days the routes of a new best plan."""
        best = self._workspace.ledger.best
        if best is not None and best is not self._seen:
            self._seen, routes = best, from_solution(self._network, best.solution)
            for day in self._days:
                day.offer(_of_day(routes, day))

    def _relax(self, vehicles: int, budget: Budget) -> bool:
        """Bounds the days with all stations open. Returns whether that was still to do."""
        master, design = self._master, Design(vehicles, self._master.largest.stations)
        days = [day for day in self._days if (day, vehicles) not in self._relaxed]
        if not any(day.refutes(master, design, budget) for day in days):
            for day in days:
                master.add(day.number, design, day.bound(design, self._best().value, "lp", budget))
                self._relaxed.add((day, vehicles))  # at once, as the budget may end before the next
        self._relaxed.update((day, vehicles) for day in days)
        return bool(days)

    def _cut_by_costs(self, design: Design, budget: Budget) -> None:
        """Bounds the days by their LPs, and solves them only if that leaves the design standing."""
        master = self._master
        start = master.cost(design)
        before = {day: master.day_bound(day.number, design) for day in self._days}
        for day in self._days:
            master.add(day.number, design, day.bound(design, self._best().value, "lp", budget))
        if master.cost(design) < (start + self._target) / 2:
            self._solve(design, budget)
        self._offer(design)
        gain = master.cost(design) - start
        if gain <= 0:
            self.is_open = False  # the days' searches have come to the end of their precision
            return
        if master.below(self._target, budget) is None:
            return
        # A cut that only just reaches the target holds for many more designs.
        share = min(1.0, (self._target + self._best().slack - start) / gain)
        for day in self._days:
            rise = share * (master.day_bound(day.number, design) - before[day])
            if rise > day.slack:
                add_lifted(master, day, design, before[day] + rise, budget)

    def _solve(self, design: Design, budget: Budget) -> None:
        master = self._master
        for day in self._days:
            day.search_for_plan(design, budget)
        self._offer(design)
        # The days with no plan come first, as they may have none.
        for day in sorted(self._days, key=lambda day: day.plan(design).cost < math.inf):
            best = self._best()
            if (room := best.value - master.cost(design)) > best.slack:
                level = master.day_bound(day.number, design) + room
                master.add(day.number, design, day.bound(design, level, "tree", budget))
                self._offer(design)

    def _offer(self, design: Design) -> None:
        plans = {day.number: day.plan(design) for day in self._days}
        cost = math.fsum([self._master.investment(design), *(p.cost for p in plans.values())])
        if cost < self._best().value:
            routes = [r._replace(vehicle_class=k) for k, p in plans.items() for r in p.routes]
            self._workspace.ledger.offer(to_solution(self._network, routes))
            self._cheapest = cost


def _of_day(routes: list[IndexedRoute], day: Day) -> list[IndexedRoute]:
    return [r._replace(vehicle_class=0) for r in routes if r.vehicle_class == day.number]
