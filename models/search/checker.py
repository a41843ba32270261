"""Passes a solver's solutions through the validator, and cuts off those that it rejects."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from evrp_exact.models.blocks.builder import Block, Component, Term
from evrp_exact.models.formulation import layout_of
from evrp_exact.models.plans import Walks, read_arcs
from evrp_exact.models.program import Columns, Row
from evrp_exact.models.search.objective import Objective
from evrp_exact.models.search.state import Incumbent
from evrp_exact.network.arrays import Floats
from evrp_exact.network.route import stop_ids, to_solution
from evrp_exact.problem import InputError, Report
from evrp_exact.validation import check_plan

# What a solver's tolerance can break. Other rules hold exactly once the binaries are rounded.
_RESOURCES = ("battery", "time_window", "shift", "capacity", "max_duration", "max_distance")


class PlanChecker:
    """Turns solutions into validated plans. `cuts` gathers a no-good cut for each invalid route.

    With an `objective`, a plan has the model's value, as a user may have changed that.
    Otherwise it has the validator's.
    """

    def __init__(self, model: Block, columns: Columns, objective: Objective | None = None) -> None:
        self.cuts: list[Row] = []
        self._model, self._columns, self._objective = model, columns, objective
        self._network = layout_of(model).network

    def plan_in(self, values: Floats) -> Incumbent | None:
        values = np.where(self._columns.whole, np.round(values), values)
        walks = read_arcs(self._model, lambda variable: values[self._columns.of(variable)])
        if walks.subtours:
            self._forbid(walks.subtours)
            return None
        report = self._validated(walks, values)
        if not report.valid:
            self._forbid(self._broken_routes(report, walks))
            return None
        if (objective := self._objective) is None:
            return Incumbent.of(self._network.instance, report, values)
        vehicles = int(values[self._columns.of(self._model.vehicles)])
        return Incumbent(
            report, vehicles, objective.value(values), objective.running(values), values
        )

    def _validated(self, walks: Walks, values: Floats) -> Report:
        plan = to_solution(self._network, walks.routes)
        if self._objective is not None:
            plan = replace(
                plan,
                open_stations=self._opened(plan.open_stations or (), self._model.open, values),
                open_depots=self._opened(plan.open_depots or (), self._model.open_depot, values),
            )
        return check_plan(self._network.instance, plan)

    def _opened(self, used: Iterable[str], is_open: Component, values: Floats) -> tuple[str, ...]:
        """A user's row may open a place that no route uses."""
        opened = (name for name, y in is_open.items() if values[self._columns.of(y)])
        return tuple(dict.fromkeys([*used, *opened]))

    def _broken_routes(self, report: Report, walks: Walks) -> list[list[Term]]:
        """Arcs that no plan has together: of a route, or of a depot's or a customer's routes."""
        network, routes = self._network, sorted(walks.routes)
        homes = [(network.classes[k].orders.scenario, network.depot_id(k)) for k, *_ in routes]
        broken: set[tuple[int, ...]] = set()
        for violation in report.violations:
            if violation.kind == "depot_capacity":
                overloaded = violation.scenario, violation.stop
                broken.add(tuple(k for k, home in enumerate(homes) if home == overloaded))
            elif violation.kind == "arrival_spread":
                stops = (stop_ids(network, route) for route in routes)
                broken.add(tuple(k for k, own in enumerate(stops) if violation.stop in own))
            elif violation.kind in _RESOURCES and violation.route is not None:
                broken.add((violation.route - 1,))
            else:
                raise InputError(
                    f"the model allows a plan that its instance does not ({violation.message}); "
                    f"to relax a rule, change the instance before building the model"
                )
        return [[x for k in group for x in walks.routes[routes[k]]] for group in sorted(broken)]

    def _forbid(self, walks: list[list[Term]]) -> None:
        for walk in walks:
            columns = [self._columns.of(variable) for variable in walk]
            self.cuts.append(Row(columns, [1.0] * len(columns), upper=len(columns) - 1))
