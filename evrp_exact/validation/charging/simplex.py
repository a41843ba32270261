"""Small linear programs, solved without rounding.

A solver that works in doubles has tolerances of its own, which would blur that of the rules. This
is the lexicographic dual simplex method in whole numbers; it cannot cycle.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cmp_to_key
from typing import NamedTuple

Terms = Mapping[int, float]  # coefficients by variable


class AtLeast(NamedTuple):
    terms: Terms
    bound: float


# The objectives, the variables, and their common denominator, which is 0 for a direction.
_Vector = list[int]
_Row = list[tuple[int, int]]  # coefficients by place in a vector; the product must not be negative


class Optimum(NamedTuple):
    """The best point that keeps `rows`, with the directions in which its edges leave it."""

    objectives: int
    point: _Vector
    edges: list[_Vector]
    rows: list[_Row]

    @classmethod
    def at_zero(cls, variables: int, objectives: Sequence[Terms]) -> "Optimum":
        """Minimises the objectives in their order. No variable or coefficient is negative."""
        count = len(objectives)
        edges = []
        for variable in range(variables):
            *costs, step = _whole([*(terms.get(variable, 0.0) for terms in objectives), 1.0])
            edges.append(costs + [step * (at == variable) for at in range(variables + 1)])
        rows = [[(count + variable, 1)] for variable in range(variables)]
        return cls(count, [0] * (count + variables) + [1], edges, rows)

    @property
    def cost(self) -> float:
        return self.point[0] / self.point[-1]

    def value(self, variable: int) -> float:
        return self.point[self.objectives + variable] / self.point[-1]

    def subject_to(self, constraints: Iterable[AtLeast]) -> "Optimum | None":
        """The optimum with these constraints as well, or None if no point keeps them all."""
        rows = [*map(self._row, constraints), *self.rows]
        point, edges = self.point, self.edges
        while broken := next((row for row in rows if _product(row, point) < 0), None):
            gains = [_product(broken, edge) for edge in edges]
            rising = [(edge, gain) for edge, gain in zip(edges, gains, strict=True) if gain > 0]
            if not rising:
                return None
            best, gain = min(rising, key=cmp_to_key(_compare_per_gain))
            point = _moved_onto_row(point, _product(broken, point), best, gain)
            edges = [
                edge if edge is best or not own else _moved_onto_row(edge, own, best, gain)
                for edge, own in zip(edges, gains, strict=True)
            ]
        return Optimum(self.objectives, point, edges, rows)

    def _row(self, constraint: AtLeast) -> _Row:
        places = [self.objectives + variable for variable in constraint.terms]
        coefficients = _whole([*constraint.terms.values(), -constraint.bound])
        return list(zip([*places, -1], coefficients, strict=True))


def _whole(values: Sequence[float]) -> list[int]:
    """The values times a power of two."""
    ratios = [value.as_integer_ratio() for value in values]
    scale = max(denominator for _, denominator in ratios)
    return [numerator * (scale // denominator) for numerator, denominator in ratios]


def _product(row: _Row, vector: _Vector) -> int:
    total = 0
    for place, coefficient in row:
        total += coefficient * vector[place]
    return total


def _compare_per_gain(first: tuple[_Vector, int], second: tuple[_Vector, int]) -> int:
    differences = (a * second[1] - b * first[1] for a, b in zip(first[0], second[0], strict=True))
    return next(filter(None, differences), 0)


def _moved_onto_row(vector: _Vector, product: int, edge: _Vector, gain: int) -> _Vector:
    moved = [gain * entry - product * step for entry, step in zip(vector, edge, strict=True)]
    divisor = math.gcd(*moved)
    return [entry // divisor for entry in moved]
