"""Rounds of cuts on the linear relaxation of a program."""

import logging
import math
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial

import highspy
import numpy as np

from evrp_exact.models.backends.highs import load
from evrp_exact.models.program import Program, Row
from evrp_exact.network.arrays import Floats
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.child import Child
from evrp_exact.runtime.highs import HighsError

_MAX_ROUNDS = 50
_NEARLY_BINDING = 0.2
# Beyond so many coefficients, HiGHS takes too long over its presolve, in which it does not poll.
_LARGE = 250_000

_log = logging.getLogger(__name__)

Separator = Callable[[Floats, Budget], list[Row]]  # the cuts that these values violate


def root_cuts(
    program: Program,
    separators: Sequence[Separator],
    budget: Budget,
    on_bound: Callable[[float], object],
) -> list[Row]:
    """The cuts worth keeping. Whether the relaxation is infeasible is left to the solver."""
    cuts: list[Row] = []

    def separate(bound: float, values: Floats) -> list[Row]:
        on_bound(bound)
        found = [cut for separator in separators for cut in separator(values, budget)]
        cuts.extend(found)
        return found

    rounds, levels = partial(_rounds, program), None
    is_large = len(program.coefficients) > _LARGE
    try:
        with suppress(OutOfBudget), closing(Child()) as child:
            levels = child.call(rounds, budget, separate) if is_large else rounds(budget, separate)
    except HighsError as error:
        _log.warning("%s, so the search goes on with %d cuts at the root", error, len(cuts))
    if levels is None:
        return cuts
    return [c for c, level in zip(cuts, levels, strict=True) if level < c.lower + _NEARLY_BINDING]


def _rounds(
    program: Program, budget: Budget, separate: Callable[[float, Floats], list[Row]]
) -> list[float] | None:
    """The left-hand side of each cut, once none is violated."""
    highs = load(program, budget, relaxed=True)
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(budget.expired))
    for _ in range(_MAX_ROUNDS):
        # This limit counts all runs of one object together.
        highs.setOptionValue("time_limit", highs.getRunTime() + budget.remaining)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:
            raise HighsError("HiGHS could not solve the relaxation")
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        solution = highs.getSolution()
        found = separate(highs.getInfo().objective_function_value, np.array(solution.col_value))
        if not found:
            return list(solution.row_value[len(program.row_lower) :])
        for cut in found:
            entries = np.array(cut.columns, dtype=np.int32), np.array(cut.coefficients)
            highs.addRow(cut.lower, math.inf, len(cut.columns), *entries)
    return None
