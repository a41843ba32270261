"""The best stations, candidates to open and vehicle types for fixed orders of customers.

Routes are never longer for having more stations to choose from. So routing with every candidate
that is not yet closed, and paying only for those that are fixed open, bounds a branch from below.
"""

import math
import time
from dataclasses import replace
from typing import NamedTuple

from evrp_exact.insertion.placer import CustomerSequence, Placement, Placer, customer_sequences
from evrp_exact.problem import Instance, Report, Solution
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.route_rule import route_rule_of
from evrp_exact.runtime.budget import OutOfBudget
from evrp_exact.validation.assignment.vehicle_types import Need, assign_types
from evrp_exact.validation.cost import running_cost
from evrp_exact.validation.verdict import judge

MAX_BRANCHES = 1000
IMPROVEMENT = 1e-9  # as a share of the running costs
STATION_LIMITS = ("open_stations", "site")  # the violations that closing stations may cure


class _Rank(NamedTuple):
    violations: int
    vehicles: int
    objective: float


class Siting:
    """`hopeless` has the routes that no stations can complete. They stay as they are, and so
    do those whose numbers are in `unplaced`, for which the time ran out.
    """

    def __init__(self, instance: Instance, plan: Solution, deadline: float) -> None:
        self.instance = instance
        self.placer = Placer.of(instance, deadline)
        self._plan, self._deadline = plan, deadline
        candidates = [station for station in instance.stations if station.is_candidate]
        has_costs = instance.has_costs
        self._price = {s.id: (s.opening_cost or 0.0) * has_costs for s in candidates}
        self._site = {s.id: s.site for s in candidates if s.site is not None}
        self.offered = frozenset(self._price if plan.open_stations is None else plan.open_stations)
        capacities = (kind.capacity for kind in instance.vehicle_types)
        self._capacity = [
            math.inf if c is None else c + tolerance_of(instance).on_amount(c) for c in capacities
        ]
        self._demand = [{c.id: c.demand for c in day.customers} for day in instance.days]
        self._sequences: list[CustomerSequence] = []
        self.hopeless: list[CustomerSequence] = []
        self.unplaced: list[int] = []
        for sequence in customer_sequences(instance, plan):
            try:
                has_options = self._options(sequence, self.offered)
                (self._sequences if has_options else self.hopeless).append(sequence)
            except OutOfBudget:
                self.unplaced.append(sequence.number)

    def best_plan(self) -> tuple[Solution, bool]:
        """The completed plan, and whether it is proved best."""
        best = self._completed(self.offered) or self._plan
        if self._plan.open_stations is not None or not self._price:
            return best, True
        first = judge(self.instance, best)
        if first.objective is None or self.unplaced:
            return self._without_idle_stations(best), False
        best_rank = self._rank(first)
        branches = [(self.offered, frozenset[str]())]
        for _ in range(MAX_BRANCHES):
            if not branches or time.monotonic() > self._deadline:
                break
            offered, paid = branches.pop()
            try:
                plan = self._completed(offered)
            except OutOfBudget:
                return self._without_idle_stations(best), False
            if plan is None:
                continue
            report = judge(self.instance, plan)
            if self._rank(report) < best_rank:
                best, best_rank = plan, self._rank(report)
            unpaid = sorted(offered.intersection(plan.open_stations or ()) - paid)
            if unpaid and self._bound(report, paid) < best_rank:
                station = max(unpaid, key=self._price.__getitem__)
                if len(paid) != self.instance.max_open_stations:
                    branches.append((offered - self._rivals(station), paid | {station}))
                branches.append((offered - {station}, paid))
        return self._without_idle_stations(best), not branches

    def _rivals(self, station: str) -> set[str]:
        """The other candidates for its site."""
        site = self._site.get(station)
        return {other for other, its_site in self._site.items() if its_site == site} - {station}

    def _options(self, sequence: CustomerSequence, offered: frozenset[str]) -> dict[int, Placement]:
        placements = {kind: self.placer.best(sequence, kind, offered) for kind in sequence.kinds}
        return {kind: placement for kind, placement in placements.items() if placement}

    def _completed(self, offered: frozenset[str]) -> Solution | None:
        """The best routes with these candidates at hand, whatever they cost to open."""
        options = [self._options(sequence, offered) for sequence in self._sequences]
        if not all(options):
            return None
        kinds = assign_types(self.instance, list(map(self._need, self._sequences, options)))
        routes, used = list(self._plan.routes), set[str]()
        for sequence, placements, kind in zip(self._sequences, options, kinds, strict=True):
            at, placement = sequence.number - 1, placements[kind]
            used |= placement.candidates
            routes[at] = replace(routes[at], stops=placement.stops)
        if self._plan.open_stations is not None:
            return replace(self._plan, routes=tuple(routes))
        used.update(stop for route in routes for stop in route.stops if stop in self._price)
        return replace(self._plan, routes=tuple(routes), open_stations=tuple(sorted(used)))

    def _need(self, sequence: CustomerSequence, options: dict[int, Placement]) -> Need:
        load = math.fsum(self._demand[sequence.day][customer] for customer in sequence.customers)
        # With reloads, the placement has minded the load.
        fitting = [
            kind for kind in options if self.placer.has_reloads or load <= self._capacity[kind]
        ]
        costs = {kind: way.cost + self._surcharge(sequence, kind) for kind, way in options.items()}
        if not (fitting := [kind for kind in fitting if costs[kind] < math.inf]):
            costs = {kind: way.cost for kind, way in options.items()}
        return Need(sequence.day, costs, dict.fromkeys(fitting or options, 0))

    def _surcharge(self, sequence: CustomerSequence, kind: int) -> float:
        instance, rule = self.instance, route_rule_of(self.instance)
        vehicle_type, day = instance.vehicle_types[kind], instance.days[sequence.day]
        return rule(sequence.customers, vehicle_type.id, day.scenario) if rule else 0.0

    def _rank(self, report: Report) -> _Rank:
        fleet = report.vehicles if self.instance.fleet_first else 0
        return _Rank(len(report.violations), fleet, report.objective or 0.0)

    def _bound(self, report: Report, paid: frozenset[str]) -> _Rank:
        """The best rank in the branch, raised a little so that ties are not searched."""
        opened = report.solution.open_stations or ()
        terms = [report.objective or 0.0, IMPROVEMENT * running_cost(self.instance, report)]
        terms += [self._price[station] for station in paid]
        terms += [-self._price[station] for station in opened]
        return self._rank(report)._replace(
            violations=sum(v.kind not in STATION_LIMITS for v in report.violations),
            objective=math.fsum(terms),
        )

    def _without_idle_stations(self, plan: Solution) -> Solution:
        visits = [visit for route in judge(self.instance, plan).routes for visit in route.schedule]
        visited = {visit.stop for visit in visits}
        charged_at = {visit.stop for visit in visits if visit.charged}
        busy = visited | {s.id for s in self.instance.stations if s.at in charged_at}
        return replace(plan, open_stations=tuple(s for s in plan.open_stations or () if s in busy))
