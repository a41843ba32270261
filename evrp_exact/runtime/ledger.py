"""The findings of one run: its best plan and what has been proved."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace

from evrp_exact.problem import Error, Instance, Progress, Report, Solution, Status
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.precision import UpperBound, allowed_gap, precision_notes
from evrp_exact.validation import check_plan
from evrp_exact.validation.cost import running_cost


class InvalidPlanError(Error):
    """A method produced a plan that the validator rejects, which is a fault of this package."""


class Ledger:
    """Methods write here as they go, from any thread, so a run can end at any moment."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self.instance = instance
        self.fleet_first = instance.fleet_first
        self.best: Report | None = None
        self.upper_bound = UpperBound()
        self.running_cost = self._allowed_gap = 0.0  # of the best plan
        self.vehicles_lower_bound: int | None = None
        self.root_bound: float | None = None
        self.nodes = 0
        self.phase = "starting"
        self.notes: list[str] = []
        self.reasons: tuple[str, ...] = ()
        self.history: list[Progress] = []
        self.on_plan: Callable[[], None] = lambda: None
        self._budget = budget
        self._bounds: dict[float, float] = {}  # by the largest fleet that each holds for
        self.lock = threading.RLock()

    def offer(self, solution: Solution) -> bool:
        """Validates a plan, and keeps it if it is the best so far."""
        report = check_plan(self.instance, solution)
        if not report.valid:
            raise InvalidPlanError(f"internal error: {report.violations[0].message}")
        with self.lock:
            if self.best is not None and self._rank(report) >= self._rank(self.best):
                return False
            objective, self.running_cost = (
                report.objective or 0.0,
                running_cost(self.instance, report),
            )
            self.upper_bound = UpperBound.of_plan(objective, self.running_cost)
            self.best, self._allowed_gap = report, allowed_gap(objective, self.running_cost)
            self._record()
        self.on_plan()
        return True

    def prove_bound(self, bound: float, max_vehicles: float = math.inf) -> None:
        """Notes that no plan with at most `max_vehicles` has an objective below `bound`.

        An infinite bound says that there is no such plan. A limit on vehicles belongs to
        the objectives that put the fleet first.
        """
        with self.lock:
            if bound > self._bounds.get(max_vehicles, -math.inf):
                self._bounds[max_vehicles] = bound
                self._record()

    def prove_fleet(self, vehicles: int) -> None:
        """Notes that every plan needs at least this many vehicles."""
        with self.lock:
            if self.vehicles_lower_bound is None or vehicles > self.vehicles_lower_bound:
                self.vehicles_lower_bound = vehicles
                self._record()

    def prove_infeasible(self) -> None:
        self.prove_bound(math.inf)

    def end_of_precision(self, gap: float) -> None:
        """Notes that a complete search is over, and that its doubles resolve no smaller gap."""
        with self.lock:
            if self.lower_bound == self.upper_bound.value:
                return
            left = self.upper_bound.value - self._proved_bound()
            if left <= gap + self._allowed_gap:
                self._allowed_gap += gap
                self._record()
            else:
                self.notes.append(
                    f"the search is complete, but rounding leaves a gap of {left:.1g}"
                )

    @property
    def all_notes(self) -> tuple[str, ...]:
        with self.lock:
            if self.lower_bound != (objective := self.upper_bound.value):
                return tuple(self.notes)
            return (*self.notes, *precision_notes(self._allowed_gap, objective, self.running_cost))

    def bound_for(self, vehicles: float) -> float:
        """The best bound that holds for all plans with at most so many vehicles."""
        with self.lock:
            bounds = (bound for most, bound in self._bounds.items() if most >= vehicles)
            return max(bounds, default=-math.inf)

    @property
    def lower_bound(self) -> float | None:
        with self.lock:
            bound = self._proved_bound()
            if self.best is None or self.best.objective is None:
                return bound if math.isfinite(bound) else None
            if bound >= self.best.objective - self._allowed_gap:
                return self.best.objective
            return bound if math.isfinite(bound) else None

    @property
    def status(self) -> Status:
        with self.lock:
            if self.best is None:
                return "infeasible" if self._proved_bound() == math.inf else "unknown"
            fleet_proved = (self.vehicles_lower_bound or 0) >= self.best.vehicles
            closed = self.lower_bound == self.best.objective
            return "optimal" if closed and (fleet_proved or not self.fleet_first) else "feasible"

    def check_consistency(self) -> None:
        """Raises if a validated plan refutes a bound, rather than let a false proof out."""
        with self.lock:
            if self.best is None or self.best.objective is None:
                return
            refuted = self._proved_bound() > self.best.objective + self._allowed_gap + 1e-9
            if refuted or (self.vehicles_lower_bound or 0) > self.best.vehicles:
                raise Error("internal error: a valid plan contradicts a lower bound")

    def progress(self) -> Progress:
        with self.lock:
            best = self.best
            return Progress(
                seconds=self._budget.elapsed,
                phase=self.phase,
                objective=best.objective if best else None,
                lower_bound=self.lower_bound,
                vehicles=best.vehicles if best else None,
                vehicles_lower_bound=self.vehicles_lower_bound,
                nodes=self.nodes,
                solution=best.solution if best else None,
            )

    def _proved_bound(self) -> float:
        return self.bound_for(self.best.vehicles if self.best and self.fleet_first else math.inf)

    def _rank(self, report: Report) -> tuple[int, float]:
        return (report.vehicles if self.fleet_first else 0, report.objective or 0.0)

    def _record(self) -> None:
        self.history.append(replace(self.progress(), solution=None))
