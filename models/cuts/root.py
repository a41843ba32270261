"""Rounds of cuts on the linear relaxation of a program."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol

import highspy
import numpy as np

from evrp_exact.models.backends.highs import load
from evrp_exact.models.program import Program, Row
from evrp_exact.network.arrays import Floats
from evrp_exact.runtime.budget import Budget, OutOfBudget

_MOST_ROUNDS = 50
_NEARLY_BINDING = 0.2


class Separator(Protocol):
    def violated(self, values: Floats, budget: Budget) -> list[Row]: ...


def root_cuts(
    program: Program,
    separators: Sequence[Separator],
    budget: Budget,
    on_bound: Callable[[float], object],
) -> list[Row]:
    """The cuts worth keeping. Whether the relaxation is infeasible is left to the solver."""
    highs = load(program, budget, relaxed=True)
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(budget.expired))
    cuts: list[Row] = []
    with suppress(OutOfBudget):
        for _ in range(_MOST_ROUNDS):
            # This limit counts all runs of one object together.
            highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining)
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                break
            on_bound(highs.getInfo().objective_function_value)
            solution = highs.getSolution()
            values = np.array(solution.col_value)
            found = [cut for separator in separators for cut in separator.violated(values, budget)]
            if not found:
                levels = zip(cuts, solution.row_value[len(program.row_lower) :], strict=True)
                return [cut for cut, level in levels if level < cut.lower + _NEARLY_BINDING]
            for cut in found:
                entries = np.array(cut.columns, dtype=np.int32), np.array(cut.coefficients)
                highs.addRow(cut.lower, math.inf, len(cut.columns), *entries)
            cuts += found
    return cuts
