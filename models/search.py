"""Solves a model: the fleet first where the objective says so, and then the cost."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.models.objective import Objective
from evrp_exact.models.program import Cost, Program, Row, power_of_two
from evrp_exact.models.session import Session
from evrp_exact.network.arrays import Floats
from evrp_exact.network.fixed_costs import FixedCosts, Tier
from evrp_exact.problem import Error
from evrp_exact.runtime.precision import FINEST_GAP, SEARCH_GAP

# Solvers' tolerances are absolute. The objective is scaled to about the first figure, and every
# bound is lowered by the second, so that a run with a badly scaled objective closes no gap.
_TYPICAL_OBJECTIVE = 2.0**12
_SOLVER_NOISE = 1e-5
_FLEET_NOISE = 1e-4
_COUNT_NOISE = 0.01  # a count has up to 10,000 units
_MAX_TO_TYPICAL = 1000  # how far fixed costs may lift the scaled objective above its running costs
# So many plans are ruled out one by one where the solver cannot tell them from the best.
_MAX_TIES = 10
# Until there is a plan, its cost is taken to be this many median coefficients.
_TYPICAL_TERMS = 16

# Of the time that is left, so that a fleet proof that fails leaves some for the distance.
_FLEET_SHARE = 0.8


def search(session: Session, objective: Objective) -> None:
    """Ends with the session's findings settled, or for lack of time."""
    findings, costs = session.findings, _CostStage(session, objective)
    costs.bound_at_root()
    for share in (_FLEET_SHARE, 1.0):
        if not findings.fleet_settled:
            _FleetStage(session, objective.cost).minimise(share)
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
            most, rejected = findings.max_vehicles - 1, len(session.judge.cuts)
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

    def __init__(self, session: Session, objective: Objective) -> None:
        self._session, self._findings, self._objective = session, session.findings, objective
        self._passed_over: list[Row] = []  # each removes one plan that is no better than the best
        # What is split off holds for plans that beat the best one, and so for one fleet only.
        self._split: dict[float, FixedCosts] = {}
        self._findings.raise_bound(objective.least)

    def bound_at_root(self) -> None:
        findings = self._findings
        if findings.cost_settled or self._session.budget.expired:
            return
        program, as_cost = self._program(self._unit())

        def take_bound(bound: float) -> None:
            self._take_bound(as_cost, bound)
            if findings.nodes == 0:
                findings.root_bound = findings.bound

        findings.enter("root")
        self._session.add_cuts(program, take_bound)

    def minimise(self) -> None:
        session, findings, presolve = self._session, self._findings, True
        while not (findings.cost_settled or session.budget.expired):
            findings.enter("branching")
            if tier := self._costs.next_tier(findings.upper_bound, self._comfortable_gap):
                self._count(tier)
                continue
            before, (program, as_cost) = self._circumstances(), self._program(self._unit())
            start = None if self._passed_over else self._start_for(program)
            take_bound, gap = partial(self._take_bound, as_cost), self._relative_gap()
            outcome = session.solve(program, session.budget, take_bound, start, presolve, gap)
            bound = as_cost(outcome.bound)
            if presolve and (outcome.bound == math.inf or findings.is_refuted(bound)):
                presolve = False  # it has been known to call feasible models infeasible
                continue
            _require(not findings.is_refuted(bound))
            findings.raise_bound(bound)
            if not outcome.finished:
                session.budget.end()
            elif not findings.cost_settled and self._circumstances() == before:
                self._close_gap(program)

    @property
    def _costs(self) -> FixedCosts:
        return self._split.get(self._findings.max_vehicles) or self._objective.fixed_costs()

    @property
    def _comfortable_gap(self) -> float:
        """Beyond it, the solver's noise would take up too much of the gap that a proof allows."""
        return 0.4 * self._session.finest_gap

    def _count(self, tier: Tier) -> None:
        """Finds the least number of the tier's units that a better plan pays, and splits it off."""
        session, findings = self._session, self._findings
        fleet, best = findings.max_vehicles, findings.upper_bound
        costs = self._costs.affordable(best)
        found = tier.units(costs.with_excess(session.items_of_best(self._objective)))

        def take_bound(bound: float) -> None:
            nonlocal tier
            least = found if bound > found else math.ceil(max(tier.least, bound - _COUNT_NOISE))
            tier = tier._replace(least=least)
            findings.raise_bound(min(best.value, costs.total(tier.unit * least)))

        def program() -> Program:
            counting = self._objective.program(
                session.program(fleet), costs.counting(tier), running=False
            )
            priced = np.flatnonzero(counting.cost)
            return counting.with_rows(
                [Row(priced.tolist(), counting.cost[priced], upper=found - 1)]
            )

        while costs.needs_counting(tier, found, best, self._comfortable_gap):
            rejected = len(session.judge.cuts)
            session.add_cuts(program(), take_bound)
            # As for the fleet, the usual answer is "infeasible".
            outcome = session.solve(program(), session.budget, take_bound, presolve=False)
            take_bound(outcome.bound)
            if not outcome.finished:
                session.budget.end()
            if not outcome.finished or len(session.judge.cuts) == rejected:
                break
        self._split[fleet] = costs.less(tier, best)

    def _circumstances(self) -> tuple[object, ...]:
        """While these change, another run may close a gap that this one has left."""
        findings = self._findings
        return self._unit(), len(self._session.judge.cuts), findings.max_vehicles, findings.best

    def _close_gap(self, program: Program) -> None:
        """For a gap that is left because the solver priced its plan a little too low."""
        findings, values = self._findings, self._session.last_solution
        noise = (
            4 * self._session.finest_gap * abs(self._costs.remaining(findings.upper_bound).value)
        )
        is_noise = findings.upper_bound.value - findings.bound <= noise
        if is_noise and len(self._passed_over) >= _MAX_TIES:
            findings.end_of_precision(noise)
            return
        if values is None:
            raise Error("the solver reports an optimum but no solution; try another solver")
        is_binary = program.whole & (program.lower >= 0) & (program.upper <= 1)
        binary = np.flatnonzero(is_binary[: len(self._objective.cost.weights)])
        chosen = values[binary] > 0.5
        signs = np.where(chosen, 1.0, -1.0)
        self._passed_over.append(Row(binary.tolist(), signs.tolist(), upper=chosen.sum() - 1.0))

    def _program(self, unit: float) -> tuple[Program, Callable[[float], float]]:
        """The program in this unit, and what a bound on it means for the objective."""
        findings, best = self._findings, self._findings.upper_bound
        costs, has_gaps = self._costs.affordable(best), bool(self._passed_over)
        rows = self._session.program(findings.max_vehicles).with_rows(self._passed_over)
        program = self._objective.program(rows, costs)

        def as_cost(bound: float) -> float:
            if math.isfinite(bound):
                bound -= _SOLVER_NOISE + self._session.finest_gap * abs(bound)
            cost = costs.total(bound * unit + self._objective.cost.constant)
            return min(cost, best.value) if has_gaps else cost

        return replace(program, cost=program.cost / unit), as_cost

    def _start_for(self, program: Program) -> Floats | None:
        start = self._session.start_for(program)
        return None if start is None else self._objective.with_excess(start, self._costs)

    def _size(self) -> float:
        """Of the objective that the solver sees; 0 without a plan."""
        value = self._costs.remaining(self._findings.upper_bound).value
        return abs(value - self._objective.cost.constant) if math.isfinite(value) else 0.0

    def _relative_gap(self) -> float:
        size, slack = self._size(), self._findings.upper_bound.slack
        return min(SEARCH_GAP, max(slack / size, FINEST_GAP)) if size else SEARCH_GAP

    def _unit(self) -> float:
        size = self._size()
        size = max(size * self._relative_gap() / SEARCH_GAP, size / _MAX_TO_TYPICAL)
        weights = abs(self._objective.cost.weights[self._objective.cost.weights != 0])
        if size == 0 and len(weights):
            size = max(_TYPICAL_TERMS * float(np.median(weights)), weights.max() / _MAX_TO_TYPICAL)
        return float(power_of_two(np.array(size / _TYPICAL_OBJECTIVE)))

    def _take_bound(self, as_cost: Callable[[float], float], bound: float) -> None:
        if not self._findings.is_refuted(cost := as_cost(bound)):
            self._findings.raise_bound(cost)


def _require(consistent: bool) -> None:
    if not consistent:
        raise Error("the solver's answer contradicts a validated plan; try another solver")
