"""Declares Pyomo components from dictionaries and generators, within a budget."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import pyomo.core as pyo

from evrp_exact.models.graphs.layer import Arc, Layer
from evrp_exact.models.polling import polling
from evrp_exact.runtime.budget import Budget

# Pyomo has no type annotations, so these only tell the reader what is meant.
Block: TypeAlias = Any
Component: TypeAlias = Any
Term: TypeAlias = Any

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Builder:
    """Rows are filled in outside Pyomo's rules, which would log a stopped budget as an error."""

    block: Block
    budget: Budget

    def binaries(self, name: str, keys: Iterable[Key]) -> Component:
        return self._add(name, pyo.Var(list(keys), domain=pyo.Binary))

    def amounts(self, name: str, most: Mapping[Key, float], whole: bool = False) -> Component:
        """Variables from 0 to `most`."""
        domain = pyo.NonNegativeIntegers if whole else pyo.NonNegativeReals
        variables = self._add(name, pyo.Var(list(most), domain=domain))
        for key, bound in polling(most.items(), self.budget):
            variables[key].setub(max(0, bound))
        return variables

    def expressions(self, name: str, terms: Mapping[Key, Term]) -> Component:
        return self._add(name, pyo.Expression(list(terms), initialize=terms))

    def rows(self, name: str, rows: Iterable[tuple[Hashable, Term]]) -> None:
        """Constraints by key. One that holds without any variable is left out."""
        constraints = self._add(name, pyo.Constraint(pyo.Any))
        for key, row in polling(rows, self.budget):
            if row is not True:
                constraints[key] = row

    def _add(self, name: str, component: Component) -> Component:
        self.budget.check()
        self.block.add_component(name, component)
        return component


@dataclass(frozen=True)
class LayerBuilder(Builder):
    """Builds the block of one day and vehicle type."""

    layer: Layer

    def used(self, arcs: Iterable[Arc], weight: Callable[[Arc], float] = lambda _: 1) -> Term:
        """The sum of weight times x over the arcs."""
        self.budget.check()
        x = self.block.x
        return total(factor * x[arc.key] for arc in arcs if (factor := weight(arc)))


def total(terms: Iterable[Term]) -> Term:
    return pyo.quicksum(terms)
