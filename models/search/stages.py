"""Solves a model: the fleet first where the objective says so, and then the cost."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from evrp_exact.models.program import Cost, Program, Row, power_of_two
from evrp_exact.models.search.objective import Objective
from evrp_exact.models.search.session import Session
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
    """Ends with the session's bounds closed, or for lack of time."""
    state, costs = session.state, _CostStage(session, objective)
    costs.bound_at_root()
    for share in (_FLEET_SHARE, 1.0):
        if not state.fleet_settled:
            _FleetStage(session, objective.cost).minimise(share)
            costs.bound_at_root()
        costs.minimise()


class _FleetStage:
    """Looks for plans with fewer vehicles than the best one has."""

    def __init__(self, session: Session, cost: Cost) -> None:
        self._session, self._state, self._cost = session, session.state, cost
        self._one_each = (np.arange(len(cost.weights)) == session.vehicles).astype(float)

    def minimise(self, share: float) -> None:
        session, state, budget = self._session, self._state, self._session.share(share)
        while not (state.fleet_settled or budget.expired):
            state.enter("fleet")
            max_fleet, rejected = state.max_vehicles - 1, len(session.checker.cuts)
            take_bound = partial(self._take_bound, max_fleet)
            # Many solutions have the same fleet, so the distance leads to cuts that it misses.
            session.add_cuts(replace(session.program(max_fleet), cost=self._cost.weights))
            session.add_cuts(replace(session.program(max_fleet), cost=self._one_each), take_bound)
            # The usual answer is "infeasible", which presolve has been known to give wrongly.
            program = replace(session.program(max_fleet), cost=self._one_each)
            outcome = session.solve(program, budget, take_bound, presolve=False)
            take_bound(outcome.bound)
            if not outcome.finished:
                return
            found = state.best is not None and state.best.vehicles <= max_fleet
            if outcome.bound < math.inf:
                _require(state.fleet_settled or len(session.checker.cuts) > rejected)
            elif state.best is None:
                state.raise_bound(math.inf)
            else:
                _require(not found)
                state.raise_fleet(state.best.vehicles)

    def _take_bound(self, max_fleet: float, bound: float) -> None:
        if math.isfinite(bound):
            self._state.raise_fleet(int(min(math.ceil(bound - _FLEET_NOISE), max_fleet)))


class _CostStage:
    """Minimises the cost, or the distance with no more vehicles than the best plan has."""

    def __init__(self, session: Session, objective: Objective) -> None:
        self._session, self._state, self._objective = session, session.state, objective
        self._excluded: list[Row] = []  # each removes one plan that is no better than the best
        # What is split off holds for plans that beat the best one, and so for one fleet only.
        self._split: dict[float, FixedCosts] = {}
        self._state.raise_bound(objective.min_value)

    def bound_at_root(self) -> None:
        state = self._state
        if state.cost_settled or self._session.budget.expired:
            return
        program, as_cost = self._program(self._unit())

        def take_bound(bound: float) -> None:
            self._take_bound(as_cost, bound)
            if state.nodes == 0:
                state.root_bound = state.bound

        state.enter("root")
        self._session.add_cuts(program, take_bound)

    def minimise(self) -> None:
        session, state, presolve = self._session, self._state, self._session.may_presolve
        while not (state.cost_settled or session.budget.expired):
            state.enter("branching")
            if tier := self._costs.next_tier(state.upper_bound, self._max_noise):
                self._count(tier)
                continue
            before, (program, as_cost) = self._inputs(), self._program(self._unit())
            start = None if self._excluded else self._start_for(program)
            take_bound, gap = partial(self._take_bound, as_cost), self._relative_gap()
            outcome = session.solve(program, session.budget, take_bound, start, presolve, gap)
            bound = as_cost(outcome.bound)
            if presolve and (outcome.bound == math.inf or state.is_refuted(bound)):
                presolve = False  # it has been known to call feasible models infeasible
                continue
            _require(not state.is_refuted(bound))
            state.raise_bound(bound)
            if not outcome.finished:
                session.budget.end()
            elif not state.cost_settled and self._inputs() == before:
                self._close_gap(program)

    @property
    def _costs(self) -> FixedCosts:
        return self._split.get(self._state.max_vehicles) or self._objective.fixed_costs()

    @property
    def _max_noise(self) -> float:
        """Beyond it, the solver's noise would take up too much of the gap that a proof allows."""
        return 0.4 * self._session.finest_gap

    def _count(self, tier: Tier) -> None:
        """Finds the least number of the tier's units that a better plan pays, and splits it off."""
        session, state = self._session, self._state
        fleet, best = state.max_vehicles, state.upper_bound
        costs = self._costs.affordable(best)
        found = tier.units(costs.with_excess(session.items_of_best(self._objective)))

        def take_bound(bound: float) -> None:
            nonlocal tier
            least = found if bound > found else math.ceil(max(tier.least, bound - _COUNT_NOISE))
            tier = tier._replace(least=least)
            state.raise_bound(min(best.value, costs.total(tier.unit * least)))

        def program() -> Program:
            counting = self._objective.program(
                session.program(fleet), costs.counting(tier), running=False
            )
            priced = np.flatnonzero(counting.cost)
            return counting.with_rows(
                [Row(priced.tolist(), counting.cost[priced], upper=found - 1)]
            )

        while costs.needs_counting(tier, found, best, self._max_noise):
            rejected = len(session.checker.cuts)
            session.add_cuts(program(), take_bound)
            # As for the fleet, the usual answer is "infeasible".
            outcome = session.solve(program(), session.budget, take_bound, presolve=False)
            take_bound(outcome.bound)
            if not outcome.finished:
                session.budget.end()
            if not outcome.finished or len(session.checker.cuts) == rejected:
                break
        self._split[fleet] = costs.less(tier, best)

    def _inputs(self) -> tuple[object, ...]:
        """While these change, another run may close a gap that this one has left."""
        state = self._state
        return self._unit(), len(self._session.checker.cuts), state.max_vehicles, state.best

    def _close_gap(self, program: Program) -> None:
        """For a gap that is left because the solver priced its plan a little too low."""
        state, values = self._state, self._session.last_solution
        noise = 4 * self._session.finest_gap * abs(self._costs.remaining(state.upper_bound).value)
        is_noise = state.upper_bound.value - state.bound <= noise
        if is_noise and len(self._excluded) >= _MAX_TIES:
            state.end_of_precision(noise)
            return
        if values is None:
            raise Error("the solver reports an optimum but no solution; try another solver")
        is_binary = program.whole & (program.lower >= 0) & (program.upper <= 1)
        binary = np.flatnonzero(is_binary[: len(self._objective.cost.weights)])
        chosen = values[binary] > 0.5
        signs = np.where(chosen, 1.0, -1.0)
        self._excluded.append(Row(binary.tolist(), signs.tolist(), upper=chosen.sum() - 1.0))

    def _program(self, unit: float) -> tuple[Program, Callable[[float], float]]:
        """The program in this unit, and what a bound on it means for the objective."""
        state, best = self._state, self._state.upper_bound
        costs, excludes_plans = self._costs.affordable(best), bool(self._excluded)
        rows = self._session.program(state.max_vehicles).with_rows(self._excluded)
        program = self._objective.program(rows, costs)

        def as_cost(bound: float) -> float:
            if math.isfinite(bound):
                bound -= _SOLVER_NOISE + self._session.finest_gap * abs(bound)
            cost = costs.total(bound * unit + self._objective.cost.constant)
            return min(cost, best.value) if excludes_plans else cost

        return replace(program, cost=program.cost / unit), as_cost

    def _start_for(self, program: Program) -> Floats | None:
        start = self._session.start_for(program)
        return None if start is None else self._objective.with_excess(start, self._costs)

    def _size(self) -> float:
        """Of the objective that the solver sees; 0 without a plan."""
        value = self._costs.remaining(self._state.upper_bound).value
        return abs(value - self._objective.cost.constant) if math.isfinite(value) else 0.0

    def _relative_gap(self) -> float:
        size, slack = self._size(), self._state.upper_bound.slack
        return min(SEARCH_GAP, max(slack / size, FINEST_GAP)) if size else SEARCH_GAP

    def _unit(self) -> float:
        size = self._size()
        size = max(size * self._relative_gap() / SEARCH_GAP, size / _MAX_TO_TYPICAL)
        weights = abs(self._objective.cost.weights[self._objective.cost.weights != 0])
        if size == 0 and len(weights):
            size = max(_TYPICAL_TERMS * float(np.median(weights)), weights.max() / _MAX_TO_TYPICAL)
        return float(power_of_two(np.array(size / _TYPICAL_OBJECTIVE)))

    def _take_bound(self, as_cost: Callable[[float], float], bound: float) -> None:
        if not self._state.is_refuted(cost := as_cost(bound)):
            self._state.raise_bound(cost)


def _require(consistent: bool) -> None:
    if not consistent:
        raise Error("the solver's answer contradicts a validated plan; try another solver")
