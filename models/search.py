"""Solves a model: the fleet first where the objective says so, and then the cost."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.models.program import Cost, Program, Row, power_of_two
from evrp_exact.models.session import Session
from evrp_exact.problem import Error

# Solvers' tolerances are absolute. The objective is scaled to about the first figure, and every
# bound is lowered by the second, so that a run with a badly scaled objective closes no gap.
_TYPICAL_OBJECTIVE = 2.0**12
_SOLVER_NOISE = 1e-5
_FLEET_NOISE = 1e-4
# Until there is a plan, its cost is taken to be this many median coefficients.
_TYPICAL_TERMS = 16

# Of the time that is left, so that a fleet proof that fails leaves some for the distance.
_FLEET_SHARE = 0.8


def search(session: Session, cost: Cost) -> None:
    """Ends with the session's findings settled, or for lack of time."""
    findings, costs = session.findings, _CostStage(session, cost)
    costs.bound_at_root()
    for share in (_FLEET_SHARE, 1.0):
        if not findings.fleet_settled:
            _FleetStage(session, cost).minimise(share)
            costs.bound_at_root()
        costs.minimise()


class _FleetStage:
    """Looks for plans with fewer vehicles than the best one has."""

    def __init__(self, session: Session, cost: Cost) -> None:
        self._session, self._findings, self._cost = session, session.findings, cost
        self._one_each = (np.arange(len(cost.weights)) == session.vehicles).astype(float)

    def minimise(self, share: float) -> None:
        session, findings, budget = self._session, self._findings, self._session.share(share)
        while not (findings.fleet_settled or budget.expired):
            findings.enter("fleet")
            most, rejected = findings.most_vehicles - 1, len(session.judge.cuts)
            take_bound = partial(self._take_bound, most)
            # Many solutions have the same fleet, so the distance leads to cuts that it misses.
            session.add_cuts(replace(session.program(most), cost=self._cost.weights))
            session.add_cuts(replace(session.program(most), cost=self._one_each), take_bound)
            # The usual answer is "infeasible", which presolve has been known to give wrongly.
            program = replace(session.program(most), cost=self._one_each)
            outcome = session.solve(program, budget, take_bound, presolve=False)
            take_bound(outcome.bound)
            if not outcome.finished:
                return
            found = findings.best is not None and findings.best.vehicles <= most
            if outcome.bound < math.inf:
                _require(findings.fleet_settled or len(session.judge.cuts) > rejected)
            elif findings.best is None:
                findings.raise_bound(math.inf)
            else:
                _require(not found)
                findings.raise_fleet(findings.best.vehicles)

    def _take_bound(self, most: float, bound: float) -> None:
        if math.isfinite(bound):
            self._findings.raise_fleet(int(min(math.ceil(bound - _FLEET_NOISE), most)))


class _CostStage:
    """Minimises the cost, or the distance with no more vehicles than the best plan has."""

    def __init__(self, session: Session, cost: Cost) -> None:
        self._session, self._findings, self._cost = session, session.findings, cost
        self._passed_over: list[Row] = []  # each removes one plan that is no better than the best
        program, priced = session.program(math.inf), np.flatnonzero(cost.weights)
        ends = cost.weights[priced] * [program.lower[priced], program.upper[priced]]
        self._findings.raise_bound(float(ends.min(axis=0).sum()) + cost.constant)

    def bound_at_root(self) -> None:
        findings, unit = self._findings, self._unit()

        def take_bound(bound: float) -> None:
            self._take_bound(unit, bound)
            if findings.nodes == 0:
                findings.root_bound = findings.bound

        if not (findings.cost_settled or self._session.budget.expired):
            findings.enter("root")
            self._session.add_cuts(self._program(unit), take_bound)

    def minimise(self) -> None:
        session, findings, presolve = self._session, self._findings, True
        while not (findings.cost_settled or session.budget.expired):
            findings.enter("branching")
            before, unit = self._circumstances(), self._unit()
            program, take_bound = self._program(unit), partial(self._take_bound, unit)
            start = None if self._passed_over else session.start_for(program)
            outcome = session.solve(program, session.budget, take_bound, start, presolve)
            bound = self._as_cost(unit, outcome.bound)
            if presolve and (outcome.bound == math.inf or findings.is_refuted(bound)):
                presolve = False  # it has been known to call feasible models infeasible
                continue
            _require(not findings.is_refuted(bound))
            findings.raise_bound(bound)
            if not outcome.finished:
                session.budget.end()
            elif not findings.cost_settled and self._circumstances() == before:
                self._pass_over_last_solution(program)

    def _circumstances(self) -> tuple[float, ...]:
        """While these change, another run may close a gap that this one has left."""
        return self._unit(), len(self._session.judge.cuts), self._findings.most_vehicles

    def _pass_over_last_solution(self, program: Program) -> None:
        """For a gap that is left because the solver priced its plan a little too low."""
        values = self._session.last_solution
        if values is None:
            raise Error("the solver reports an optimum but no solution; try another solver")
        binary = np.flatnonzero(program.whole & (program.lower >= 0) & (program.upper <= 1))
        chosen = values[binary] > 0.5
        signs = np.where(chosen, 1.0, -1.0)
        self._passed_over.append(Row(binary.tolist(), signs.tolist(), upper=chosen.sum() - 1.0))

    def _program(self, unit: float) -> Program:
        program = self._session.program(self._findings.most_vehicles).with_rows(self._passed_over)
        return replace(program, cost=self._cost.weights / unit)

    def _unit(self) -> float:
        best, weights = self._findings.best, self._cost.weights
        size = abs(best.value - self._cost.constant) if best else 0.0
        if size == 0 and weights.any():
            size = _TYPICAL_TERMS * float(np.median(abs(weights[weights != 0])))
        return float(power_of_two(np.array(size / _TYPICAL_OBJECTIVE)))

    def _as_cost(self, unit: float, bound: float) -> float:
        best, cost = self._findings.best, (bound - _SOLVER_NOISE) * unit + self._cost.constant
        return min(cost, best.value) if best and self._passed_over else cost

    def _take_bound(self, unit: float, bound: float) -> None:
        cost = self._as_cost(unit, bound)
        if not self._findings.is_refuted(cost):
            self._findings.raise_bound(cost)


def _require(consistent: bool) -> None:
    if not consistent:
        raise Error("the solver's answer contradicts a validated plan; try another solver")
