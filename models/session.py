"""One model in the hands of one solver, over as many runs as the search needs."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from evrp_exact.models.backends.base import Backend, Outcome, Request
from evrp_exact.models.blocks.builder import Block
from evrp_exact.models.cuts.capacity import CapacityCuts
from evrp_exact.models.cuts.fragments import Fragments
from evrp_exact.models.cuts.root import Separator, root_cuts
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.cuts.two_path import TwoPathCuts
from evrp_exact.models.findings import Findings
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.judge import Judge
from evrp_exact.models.objective import Objective
from evrp_exact.models.program import Columns, Program, to_program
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
    """Every solution that the solver finds goes through the judge to the findings."""

    def __init__(
        self,
        model: Block,
        columns: Columns,
        judge: Judge,
        findings: Findings,
        backend: Backend,
        budget: Budget,
    ) -> None:
        self.findings, self.budget, self.judge = findings, budget, judge
        self.vehicles = columns.of(model.vehicles)
        self.finest_gap = backend.finest_gap
        self.last_solution: Floats | None = None
        self._backend, self._started_with_plan = backend, findings.best is not None
        self._program = to_program(model, columns, budget)
        backend.prepare(self._program)
        layout = layout_of(model)
        self._network, self._model, self._columns = layout.network, model, columns
        # The papers' formulation is solved as it is, without cuts.
        days = range(len(layout.network.days) if layout.station_copies is None else 0)
        self._successions = [Successions.of(model, columns, day) for day in days]
        self._separators: list[Separator] = []
        for order in self._successions:
            kinds = [Fragments(layer, budget) for layer in layout.layers if layer.day == order.day]
            self._separators += [CapacityCuts(order), TwoPathCuts(order, kinds)]

    def share(self, share: float) -> Budget:
        return self.budget.within(share * self.budget.remaining)

    def program(self, max_vehicles: float) -> Program:
        """The model with all cuts so far, and without an objective."""
        program = self._program.with_rows(self.judge.cuts)
        return program.within([self.vehicles], self.findings.min_vehicles, max_vehicles)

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
        findings, earlier, run = self.findings, self.findings.nodes, budget.within(math.inf)
        errors: list[Exception] = []

        def on_solution(values: Floats) -> None:
            self.last_solution = values
            try:
                if plan := self.judge.plan_in(values[: len(self._program.cost)]):
                    findings.offer(plan)
            except Exception as error:  # it must not unwind through the solver's own code
                errors.append(error)
                run.end()

        def on_progress(bound: float, nodes: int) -> None:
            findings.nodes = earlier + nodes
            on_bound(bound)

        seek_plans = not (self._started_with_plan and self._successions)
        outcome = self._backend(
            Request(
                program, run, on_solution, on_progress, start, presolve, seek_plans, relative_gap
            )
        )
        if errors:
            raise errors[0]
        findings.nodes = earlier + outcome.nodes
        return outcome

    def items_of_best(self, objective: Objective) -> dict[Item, int]:
        best = self.findings.best
        if best is not None and best.values is not None:
            return objective.counts(best.values)
        routes = from_solution(self._network, best.report.solution) if best else []
        return items_of(self._network, routes)

    def start_for(self, program: Program) -> Floats | None:
        """The best plan as values.

        A plan from outside may use stations that the graph has dropped for better ones. So only
        its order of customers is kept, and the solver places the stations.
        """
        best = self.findings.best
        if best is None or best.values is not None:
            return best.values if best else None
        routes = from_solution(self._network, best.report.solution)
        unused = self._against_order(routes) if self._successions else self._against_stops(routes)
        in_order = program.within(unused, 0, 0)
        self.solve(in_order, self.share(_START_SHARE))
        values = self.last_solution
        return None if values is None else np.where(program.whole, np.round(values), values)

    def _against_order(self, routes: list[IndexedRoute]) -> list[int]:
        network, steps = self._network, set()
        for route in routes:
            order = [DEPOT, *customers_of(network, route), DEPOT]
            steps |= {(route.vehicle_class, *pair) for pair in pairwise(order)}
        return [
            column
            for s in self._successions
            for column, *step in np.stack(
                [s.column, s.vehicle_class, s.before, s.after], 1
            ).tolist()
            if tuple(step) not in steps
        ]

    def _against_stops(self, routes: list[IndexedRoute]) -> list[int]:
        """With station copies, every stop is a vertex, and the solver only numbers the copies."""
        steps = {
            (r.vehicle_class, *pair) for r in routes for pair in pairwise((DEPOT, *r.visits, DEPOT))
        }
        return [
            self._columns.of(self._model.routing[layer.key].x[arc.key])
            for layer in layout_of(self._model).layers
            for arc in layer.arcs
            if (layer.vehicle_class, arc.tail.visit, arc.head.visit) not in steps
        ]
