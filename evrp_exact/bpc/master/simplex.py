"""An LP on HiGHS that is changed and solved again many times, within a budget."""

import math

import highspy
import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.problem import Error
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError, Options

# HiGHS cannot see the stop flag, so it works in slices and resumes from its basis.
_SLICE_SECONDS = 0.4
_PRIMAL, _DUAL = 4, 1
_NO_LIMIT = 2**31 - 1
_OPTIONS: Options = {"presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0}
_Status = highspy.HighsModelStatus


class Simplex:
    def __init__(self, budget: Budget) -> None:
        self.highs = Highs(_OPTIONS)
        self.iterations = 0  # of the last solve
        self._budget = budget

    def add_columns(self, cost: Floats, upper: Floats, lines: np.ndarray) -> None:
        """`lines` has a line for each new column."""
        self.highs.addCols(len(cost), cost, np.zeros(len(cost)), upper, *_compressed(lines))

    def add_rows(self, lower: Floats, upper: Floats, lines: np.ndarray) -> None:
        """`lines` has a line for each new row."""
        self.highs.addRows(len(lower), lower, upper, *_compressed(lines))

    def add_artificials(self, lower: Floats, penalty: float) -> int:
        """Adds a column for each row that zero does not satisfy, and returns their number."""
        needy = np.flatnonzero(lower > 0)
        self.add_unit_columns(needy, 1.0, penalty, math.inf)
        return len(needy)

    def add_unit_columns(self, rows: np.ndarray, entry: float, cost: float, upper: float) -> None:
        """Adds a column for each of these rows, with its only entry there."""
        size, ones = len(rows), np.ones(len(rows))
        entries = np.arange(size, dtype=np.int32), rows.astype(np.int32), entry * ones
        self.highs.addCols(size, cost * ones, 0 * ones, upper * ones, size, *entries)

    def set_costs(self, columns: np.ndarray, costs: Floats | float) -> None:
        size = len(columns)
        self.highs.changeColsCost(size, columns.astype(np.int32), np.full(size, costs))

    def values_and_duals(self) -> tuple[Floats, Floats]:
        solution = self.highs.getSolution()
        return np.array(solution.col_value), np.array(solution.row_dual)

    def basic_columns(self) -> np.ndarray:
        basic = np.asarray(self.highs.getBasicVariables()[1])  # type: ignore[attr-defined]
        return np.asarray(basic[basic >= 0])

    def delete_columns(self, indices: np.ndarray) -> None:
        self.highs.deleteCols(len(indices), indices.astype(np.int32))

    def delete_rows(self, indices: np.ndarray) -> None:
        self.highs.deleteRows(len(indices), indices.astype(np.int32))

    def solve(self, *, primal: bool) -> None:
        """Solves an LP that is known to have an optimum."""
        self.iterations = 0
        for attempt in range(3):
            if self._run(primal=primal and attempt != 1) == _Status.kOptimal:
                return
            self.highs.clearSolver()
        # Bounds are computed from whatever duals there are, so a nearly optimal basis will do.
        status = self._run(primal=False)
        if not self.highs.getSolution().dual_valid:
            raise Error(f"the LP solver failed: {self.highs.modelStatusToString(status)}")

    def estimate(self, max_iterations: int) -> float:
        """The objective after a few dual simplex steps; infinite if there is no solution."""
        status = self._run(primal=False, max_iterations=max_iterations)
        return math.inf if status == _Status.kInfeasible else self.objective

    @property
    def objective(self) -> float:
        return float(self.highs.getObjectiveValue())

    def _run(self, *, primal: bool, max_iterations: int = _NO_LIMIT) -> highspy.HighsModelStatus:
        highs = self.highs
        highs.setOptionValue("simplex_strategy", _PRIMAL if primal else _DUAL)
        highs.setOptionValue("simplex_iteration_limit", max_iterations)
        seconds = _SLICE_SECONDS
        while True:
            self._budget.check()
            # The limit counts all runs of this object.
            highs.setOptionValue(
                "time_limit", highs.getRunTime() + min(seconds, self._budget.remaining)
            )
            try:
                highs.run()
            except HighsError:
                return _Status.kSolveError  # a start from scratch often succeeds
            self.iterations += int(highs.getInfoValue("simplex_iteration_count")[1])
            if highs.getModelStatus() != _Status.kTimeLimit:
                return highs.getModelStatus()
            seconds *= 1.2  # so that an LP whose set-up fills a slice still gets on


def _compressed(lines: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    cells = np.ascontiguousarray(lines).ravel()
    filled = np.flatnonzero(cells != 0)
    width = max(lines.shape[1], 1)
    starts = np.searchsorted(filled, np.arange(len(lines)) * width).astype(np.int32)
    return len(filled), starts, (filled % width).astype(np.int32), cells[filled].astype(float)
