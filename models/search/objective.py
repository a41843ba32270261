"""A model's objective, with its fixed costs in hand so that huge ones can be split off."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from evrp_exact.models.blocks.builder import Block, Term
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.graphs.layer import scenario_name
from evrp_exact.models.program import Columns, Cost, Program, Row
from evrp_exact.network.arrays import Floats
from evrp_exact.network.fixed_costs import FixedCosts, Item


class Objective:
    """A cost by column. `min_value` is its value with every column at its cheaper bound."""

    def __init__(self, model: Block, columns: Columns, cost: Cost) -> None:
        self.cost = cost
        self.min_value = self._min_value(cost.weights, columns)
        items = {item: columns.of(variable) for item, variable in _items(model)}
        self._column = {
            item: column
            for item, column in items.items()
            if cost.weights[column] >= 0 and columns.lower[column] >= 0 and columns.whole[column]
        }
        self._running = cost.weights.copy()
        self._running[list(self._column.values())] = 0
        # The split rests on running costs that cannot be negative, which a user's may be.
        if self._min_value(self._running, columns) < 0:
            self._column, self._running = {}, cost.weights

    def fixed_costs(self) -> FixedCosts:
        weights = self.cost.weights
        return FixedCosts({item: Fraction(weights[k]) for item, k in self._column.items()})

    def value(self, values: Floats) -> float:
        return math.fsum([*(self.cost.weights * values), self.cost.constant])

    def running(self, values: Floats) -> float:
        return abs(float(self._running @ values))

    def counts(self, values: Floats) -> dict[Item, int]:
        return {item: round(values[column]) for item, column in self._column.items()}

    def program(self, rows: Program, costs: FixedCosts, *, running: bool = True) -> Program:
        """These rows with an objective, and with a column for each tier's excess at the end."""
        size = len(self._running)
        column = self._column | {Item("excess", k): size + k for k in range(len(costs.tiers))}
        program = rows.with_whole_columns(len(costs.tiers)).with_rows(
            [
                Row([column[item] for item in row], list(row.values()), total, total)
                for row, total in costs.equations()
            ]
        )
        weights, upper = np.zeros(len(program.cost)), program.upper.copy()
        weights[:size] = self._running * running
        for item, price in costs.prices.items():
            weights[column[item]] = price
        for item, limit in costs.limits.items():
            upper[column[item]] = min(limit, upper[column[item]])
        return replace(program, cost=weights, upper=upper)

    def with_excess(self, values: Floats, costs: FixedCosts) -> Floats:
        """A solution of the model as one of such a program."""
        counts = costs.with_excess(self.counts(values))
        excess = [counts[Item("excess", k)] for k in range(len(costs.tiers))]
        return np.append(values[: len(self._running)], excess)

    def _min_value(self, weights: Floats, columns: Columns) -> float:
        priced = np.flatnonzero(weights)
        ends = weights[priced] * [columns.lower[priced], columns.upper[priced]]
        return math.fsum([*ends.min(axis=0), self.cost.constant])


def _items(model: Block) -> Iterator[tuple[Item, Term]]:
    network = layout_of(model).network
    node = {name: index for index, name in enumerate(network.ids)}
    scenarios = {scenario_name(network, index): index for index in range(len(network.days))}
    for number, kind in enumerate(network.instance.vehicle_types):
        yield Item("vehicle", number), model.fleet[kind.id]
    for name, variable in model.open.items():
        yield Item("station", node[name] - network.first_station), variable
    for number, depot in enumerate(network.instance.all_depots):
        if depot.id in model.open_depot:
            yield Item("depot", number), model.open_depot[depot.id]
    for (scenario, name), variable in model.outsourced.items():
        yield Item("carrier", node[name], scenarios[scenario]), variable
