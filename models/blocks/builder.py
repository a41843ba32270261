"""Declares Pyomo components by name and key, within a budget."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from evrp_exact.models.graphs.layer import Arc, Layer
from evrp_exact.runtime.budget import Budget

# Pyomo has no type annotations, so these only tell the reader what is meant.
Block: TypeAlias = Any
Component: TypeAlias = Any
Term: TypeAlias = Any

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Rows:
    """Constraints by key, as in `rows[key] = x <= y`. One that holds anyway is left out."""

    constraints: Component
    budget: Budget

    def __setitem__(self, key: Hashable, row: Term) -> None:
        self.budget.check()
        if row is not True:
            self.constraints[key] = row


@dataclass(frozen=True)
class Builder:
    """Rows are filled in outside Pyomo's rules, which would log a stopped budget as an error."""

    block: Block
    budget: Budget

    def binaries(self, name: str, keys: Iterable[Key]) -> Component:
        return self._add(name, pyo.Var(list(keys), domain=pyo.Binary))

    def amounts(self, name: str, upper: Mapping[Key, float], whole: bool = False) -> Component:
        """Variables from 0 to `upper`."""
        domain = pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals
        variables = self._add(name, pyo.Var(list(upper), domain=domain))
        for key, bound in self.budget.polling(upper.items()):
            variables[key].setub(max(0, bound))
        return variables

    def expressions(self, name: str, terms: Mapping[Key, Term]) -> Component:
        return self._add(name, pyo.Expression(list(terms), initialize=terms))

    def rows(self, name: str) -> Rows:
        return Rows(self._add(name, pyo.Constraint(pyo.Any)), self.budget)

    def _add(self, name: str, component: Component) -> Component:
        self.budget.check()
        self.block.add_component(name, component)
        return component


@dataclass(frozen=True)
class LayerBuilder(Builder):
    """Builds the block of one vehicle class."""

    layer: Layer

    @cached_property
    def _x(self) -> dict[Arc, Term]:
        return dict(zip(self.layer.arcs, self.block.x.values(), strict=True))

    def used(self, arcs: Iterable[Arc], weight: Callable[[Arc], float] | None = None) -> Term:
        """The sum of weight times x over the arcs. Most of a model's terms are made here."""
        self.budget.check()
        x = self._x
        if weight is None:
            terms = [x[arc] for arc in arcs]
        else:
            terms = [MonomialTermExpression((w, x[arc])) for arc in arcs if (w := weight(arc))]
        return LinearExpression(terms) if terms else 0


def total(terms: Iterable[Term]) -> Term:
    return pyo.quicksum(terms)
