"""One model in the hands of one solver, over as many runs as the search needs."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from evrp_exact.models.backends.base import Backend, Outcome, Request
from evrp_exact.models.blocks.builder import Block
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.cuts.capacity import capacity_cuts
from evrp_exact.models.cuts.root import Separator, root_cuts
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.cuts.two_path import TwoPathCuts
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.graphs.layer import grouped
from evrp_exact.models.program import Columns, Program, to_program
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.models.search.objective import Objective
from evrp_exact.models.search.state import SearchState
from evrp_exact.network.arrays import DEPOT, Floats
from evrp_exact.network.fixed_costs import Item, items_of
from evrp_exact.network.route import IndexedRoute, customers_of, from_solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.precision import SEARCH_GAP

OnBound = Callable[[float], object]

# Shares of the time that is left.
_ROOT_SHARE = 0.5
_START_SHARE = 0.2


class Session:
    """A model with its cuts so far. Each solution of a run is checked, and offered to `state`."""

    def __init__(
        self,
        model: Block,
        columns: Columns,
        checker: PlanChecker,
        state: SearchState,
        backend: Backend,
        budget: Budget,
    ) -> None:
        self.state, self.budget, self.checker = state, budget, checker
        self.vehicles = columns.of(model.vehicles)
        self.finest_gap = backend.finest_gap
        self.last_solution: Floats | None = None
        self._backend, self._started_with_plan = backend, state.best is not None
        self._program = to_program(model, columns, budget)
        backend.prepare(self._program)
        self._layout, self._model, self._columns = layout_of(model), model, columns
        self._network, self._has_flows = self._layout.network, self._layout.station_copies is None
        # Corners lie as close as the tolerance of a window. Presolve subtracts their times, takes
        # what is left for 0, and has then cut off the best plan. It has done so under a spread too.
        self.may_presolve = not any(k.has_traffic or k.has_spread for k in self._layout.layers)
        self._separators: list[Separator] = []
        # The papers' formulation is solved as it is, without cuts.
        for scenario in range(len(self._network.days) if self._has_flows else 0):
            order = Successions.of(model, columns, scenario)
            self._separators += [partial(capacity_cuts, order), TwoPathCuts(order)]

    def share(self, share: float) -> Budget:
        return self.budget.within(share * self.budget.remaining)

    def program(self, max_vehicles: float) -> Program:
        """The model with all cuts so far, and without an objective."""
        program = self._program.with_rows(self.checker.cuts)
        return program.within([self.vehicles], self.state.min_vehicles, max_vehicles)

    def add_cuts(self, program: Program, on_bound: OnBound = lambda _: None) -> None:
        """The cuts hold for every plan, whatever this program's objective and fleet are."""
        if self._separators and not program.has_empty_range:
            cuts = root_cuts(program, self._separators, self.share(_ROOT_SHARE), on_bound)
            self._program = self._program.with_rows(cuts)

    def solve(
        self,
        program: Program,
        budget: Budget,
        on_bound: OnBound = lambda _: None,
        start: Floats | None = None,
        presolve: bool = True,
        relative_gap: float = SEARCH_GAP,
    ) -> Outcome:
        self.last_solution = None
        if program.has_empty_range:
            return Outcome(finished=True, bound=math.inf)
        state, earlier, run = self.state, self.state.nodes, budget.within(math.inf)
        errors: list[Exception] = []

        def on_solution(values: Floats) -> None:
            self.last_solution = values
            try:
                if plan := self.checker.plan_in(values[: len(self._program.cost)]):
                    state.offer(plan)
            except Exception as error:  # it must not unwind through the solver's own code
                errors.append(error)
                run.end()

        def on_progress(bound: float, nodes: int) -> None:
            state.nodes = earlier + nodes
            on_bound(bound)

        presolve &= self.may_presolve
        seek_plans = not (self._started_with_plan and self._has_flows)
        outcome = self._backend(
            Request(
                program, run, on_solution, on_progress, start, presolve, seek_plans, relative_gap
            )
        )
        if errors:
            raise errors[0]
        state.nodes = earlier + outcome.nodes
        return outcome

    def items_of_best(self, objective: Objective) -> dict[Item, int]:
        best = self.state.best
        if best is not None and best.values is not None:
            return objective.counts(best.values)
        routes = from_solution(self._network, best.report.solution) if best else []
        return items_of(self._network, routes)

    def start_for(self, program: Program) -> Floats | None:
        """The best plan as values.

        A plan from outside may use stations that the graph has dropped for better ones. So only
        its order of customers is kept, and the solver places the stations.
        """
        best = self.state.best
        if best is None or best.values is not None:
            return best.values if best else None
        routes = from_solution(self._network, best.report.solution)
        in_order = program.within(list(self._columns_against(routes)), 0, 0)
        self.solve(in_order, self.share(_START_SHARE))
        values = self.last_solution
        return None if values is None else np.where(program.whole, np.round(values), values)

    def _columns_against(self, routes: list[IndexedRoute]) -> Iterator[int]:
        """Those of the arcs that break the routes' order of customers, or with copies, of stops."""
        for layer in self._layout.layers:
            own = [route for route in routes if route.vehicle_class == layer.vehicle_class]
            orders: list[Sequence[int]]
            if self._has_flows:
                orders, arcs = [customers_of(self._network, r) for r in own], successions(layer)
            else:
                orders = [route.visits for route in own]
                arcs = grouped(layer.arcs, lambda arc: (arc.tail.visit, arc.head.visit))
            taken = {pair for order in orders for pair in pairwise((DEPOT, *order, DEPOT))}
            x = self._model.routing[layer.key].x
            yield from (self._columns.of(x[a.key]) for k in arcs.keys() - taken for a in arcs[k])
