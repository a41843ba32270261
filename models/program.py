"""A Pyomo model as arrays, which is how every back end receives it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
from numpy.typing import NDArray
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import VarRecorder

from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.problem import UnsupportedError
from evrp_exact.runtime.budget import Budget


class Row(NamedTuple):
    columns: Sequence[int]
    coefficients: Sequence[float] | Floats
    lower: float = -math.inf
    upper: float = math.inf


class Cost(NamedTuple):
    weights: Floats  # by column
    constant: float


@dataclass(frozen=True, eq=False)
class Program:
    """Minimise `cost @ x`, with the rows stored one after another.

    Continuous columns and all rows are scaled to about 1, by powers of two, which round nothing.
    A solver's absolute tolerances then mean the same in metres as in kilometres.
    """

    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    starts: Indices
    columns: Indices
    coefficients: Floats

    def with_rows(self, rows: Sequence[Row]) -> "Program":
        ends = self.starts[-1] + np.cumsum([len(row.columns) for row in rows], dtype=np.int32)
        columns = np.array([column for row in rows for column in row.columns], dtype=np.int32)
        return replace(
            self,
            row_lower=np.append(self.row_lower, [row.lower for row in rows]),
            row_upper=np.append(self.row_upper, [row.upper for row in rows]),
            starts=np.append(self.starts, ends),
            columns=np.append(self.columns, columns),
            coefficients=np.concatenate([self.coefficients, *(row.coefficients for row in rows)]),
        )

    def with_whole_columns(self, count: int) -> "Program":
        """The same program with further columns that take any whole value from 0, at no cost."""
        zeros = np.zeros(count)
        return replace(
            self,
            cost=np.append(self.cost, zeros),
            lower=np.append(self.lower, zeros),
            upper=np.append(self.upper, zeros + math.inf),
            whole=np.append(self.whole, zeros == 0),
        )

    def within(self, columns: list[int], lower: float, upper: float) -> "Program":
        """The same program with these columns held between two further bounds."""
        narrowed = replace(self, lower=self.lower.copy(), upper=self.upper.copy())
        narrowed.lower[columns] = np.maximum(self.lower[columns], lower)
        narrowed.upper[columns] = np.minimum(self.upper[columns], upper)
        return narrowed

    @property
    def has_empty_range(self) -> bool:
        return bool((self.lower > self.upper).any())

    @property
    def row_of_entry(self) -> NDArray[np.int64]:
        return np.repeat(np.arange(len(self.row_lower)), np.diff(self.starts))


class Columns:
    """Numbers a model's variables, and translates between their values and a program's."""

    def __init__(self, model: Block, budget: Budget) -> None:
        self.variables = list(model.component_data_objects(pyo.Var))
        self._index = {id(variable): index for index, variable in enumerate(self.variables)}
        known = {id(variable): variable for variable in self.variables}
        self._visitor = LinearRepnVisitor({}, var_recorder=VarRecorder(known, None))
        ranges = [_range(variable) for variable in budget.polling(self.variables)]
        lower, upper, whole = np.array(ranges, dtype=float).T
        self.whole = whole > 0
        self.unit = np.where(self.whole, 1.0, power_of_two(np.maximum(abs(lower), abs(upper))))
        self.lower, self.upper = lower / self.unit, upper / self.unit

    def of(self, variable: Term) -> int:
        return self._index[id(variable)]

    def linear(self, term: Term, component: Term) -> tuple[list[int], Floats, float]:
        """The columns, coefficients and constant of a term, which belongs to `component`."""
        parts = self._visitor.walk_expression(term)
        if parts.nonlinear is not None:
            raise _not_linear(component)
        columns = [self._index[variable] for variable in parts.linear]
        coefficients = np.fromiter(parts.linear.values(), float) * self.unit[columns]
        return columns, coefficients, float(parts.constant)

    def as_cost(self, term: Term, component: Term) -> Cost:
        columns, coefficients, constant = self.linear(term, component)
        vector = np.zeros(len(self.variables))
        vector[columns] = coefficients
        return Cost(vector, constant)

    def store(self, values: Floats) -> None:
        """Gives the model's variables the values of a solution."""
        for variable, value in zip(self.variables, (values * self.unit).tolist(), strict=True):
            variable.set_value(value, skip_validation=True)


def to_program(model: Block, columns: Columns, budget: Budget) -> Program:
    """The model's rows and bounds, without an objective."""
    _require_only_rows(model)
    constraints = model.component_data_objects(pyo.Constraint, active=True)
    rows = [_row(constraint, columns) for constraint in budget.polling(constraints)]
    none, no_indices = np.zeros(0), np.zeros(0, dtype=np.int32)
    bounds = np.zeros(len(columns.lower)), columns.lower, columns.upper, columns.whole
    program = Program(*bounds, none, none, np.zeros(1, dtype=np.int32), no_indices, none)
    return _with_scaled_rows(program.with_rows(rows))


def power_of_two(size: Floats) -> Floats:
    """The nearest power of two, or 1 where the size is 0 or infinite."""
    usable = np.where(np.isfinite(size) & (size > 0), size, 1.0)
    return np.exp2(np.round(np.log2(usable)))


def _range(variable: Term) -> tuple[float, float, bool]:
    if variable.fixed:
        return variable.value, variable.value, variable.is_integer()
    if not (variable.is_integer() or variable.is_continuous()):
        raise _not_linear(variable)
    lower, upper = variable.bounds
    return _or(lower, -math.inf), _or(upper, math.inf), variable.is_integer()


def _row(constraint: Term, columns: Columns) -> Row:
    lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    indices, coefficients, constant = columns.linear(body, constraint)
    bounds = _or(lower, -math.inf) - constant, _or(upper, math.inf) - constant
    return Row(indices, coefficients, *bounds)


def _or(bound: float | None, default: float) -> float:
    return default if bound is None else bound


def _with_scaled_rows(program: Program) -> Program:
    rows, largest = program.row_of_entry, np.zeros(len(program.row_lower))
    np.maximum.at(largest, rows, abs(program.coefficients))
    scale = power_of_two(largest)
    return replace(
        program,
        row_lower=program.row_lower / scale,
        row_upper=program.row_upper / scale,
        coefficients=program.coefficients / scale[rows],
    )


def _require_only_rows(model: Block) -> None:
    """Leaving out a disjunction or a special ordered set would solve another model."""
    data = (pyo.Set, pyo.RangeSet, pyo.Param, pyo.Suffix, pyo.Expression, pyo.Block)
    known: Iterable[type] = (*data, pyo.Var, pyo.Constraint, pyo.Objective)
    for component in model.component_objects(active=True):
        if component.ctype not in known:
            raise _not_linear(component)


def _not_linear(component: Term) -> UnsupportedError:
    return UnsupportedError(
        f"{component.name} is not part of a mixed-integer linear program; solve this model with "
        f"a solver of your own, and get its routes from models.read_plan"
    )
