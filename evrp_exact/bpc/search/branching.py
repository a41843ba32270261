"""Chooses what to branch on."""

import math
import time
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from evrp_exact.bpc.master.blocks.block import Priority
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution, RestrictedMaster
from evrp_exact.bpc.master.rows import Flow, Row
from evrp_exact.bpc.master.station_uses import LATER
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.arrays import DEPOT, Floats

_FRACTIONAL = 1e-5
_MAX_PER_KIND = 30
_MIN_TRIED, _MAX_TRIED = 4, 40
_ITERATIONS = 150


@dataclass(frozen=True)
class Candidate:
    """An expression that is whole in every plan, and its fractional value."""

    key: Hashable
    value: float
    term: Flow | None = None
    classes: tuple[int, ...] = ()
    variables: tuple[int, ...] = ()

    @property
    def fraction(self) -> float:
        return abs(self.value - round(self.value))

    def sides(self) -> list[Row]:
        variables = dict.fromkeys(self.variables, 1.0)
        row = Row(role="branch", term=self.term, classes=self.classes, variables=variables)
        down, up = math.floor(self.value), math.ceil(self.value)
        return [replace(row, upper=down), replace(row, lower=up)]


@dataclass
class Brancher:
    """Strong branching, guided by the scores that each candidate has had before."""

    formulation: Formulation
    settings: Settings
    _scores: dict[Hashable, float] = field(default_factory=dict)

    def choose(self, master: RestrictedMaster, cutoff: float, seconds: float) -> Candidate | None:
        """None means that everything is whole. Trials take about `seconds`."""
        lp = master.solve()
        candidates = self._shortlist(lp)
        if not self.settings.strong_branching or len(candidates) <= 1:
            return candidates[0] if candidates else None
        deadline = time.thread_time() + seconds
        room = max(cutoff - lp.objective, 1e-6)
        scores: dict[Hashable, float] = {}
        for candidate in candidates[:_MAX_TRIED]:
            if len(scores) >= _MIN_TRIED and time.thread_time() > deadline:
                break
            down, up = (
                min(max(estimate - lp.objective, 1e-4 * min(room, 1)), room)
                for estimate in master.try_branches(candidate.sides(), _ITERATIONS)
            )
            score = scores[candidate.key] = math.sqrt(down * up)
            self._scores[candidate.key] = (score + self._scores.get(candidate.key, score)) / 2
        best = max(candidates[: len(scores)], key=lambda c: scores[c.key])
        self.settings.uses["strong_branching"] += best is not candidates[0]
        return best

    def _shortlist(self, lp: LpSolution) -> list[Candidate]:
        """Totals first; then by turns the best of the known and the most fractional of the new."""
        totals = fractional(self._sums(lp, "total"), self._route_counts(lp))
        others = (
            fractional(self._sums(lp, "design"), self._unpaid_stations(lp))
            or fractional(self._sums(lp, "routing"), self._assignments_and_edges(lp))
            or fractional(self._arcs(lp))
        )
        known = [c for c in others if c.key in self._scores]
        known.sort(key=lambda c: -self._scores[c.key] * c.fraction**0.5)
        new = [c for c in others if c.key not in self._scores]
        ranks = {c.key: rank for group in (known, new) for rank, c in enumerate(group)}
        return totals + sorted(known + new, key=lambda c: ranks[c.key])

    def _sums(self, lp: LpSolution, priority: Priority) -> Iterator[Candidate]:
        """The blocks' own candidates."""
        branches = (branch for block in self.formulation.blocks for branch in block.branches())
        for variables in dict.fromkeys(tuple(v) for p, v in branches if p == priority):
            yield Candidate(variables, lp.variables[list(variables)].sum(), variables=variables)

    def _unpaid_stations(self, lp: LpSolution) -> Iterator[Candidate]:
        """Those that routes use though they are not open at all, which no linking row prevents."""
        stations, uses = self.formulation.stations, lp.columns.station_uses.values
        kinds, _, used = self.formulation.station_uses.triples(uses)
        decided = set(stations.decided_by(lp.rows))
        for station in sorted(set(used[kinds == LATER].tolist()) - decided):
            if lp.variables[variable := stations.variables[station]] <= _FRACTIONAL:
                yield Candidate((variable,), 0.5, variables=(variable,))

    def _route_counts(self, lp: LpSolution) -> Iterator[Candidate]:
        """Those of each depot and class, unless the fleet's variables count them already."""
        network = self.formulation.network
        if len(network.classes) > len(network.vehicle_types):
            term = Flow.leaving(self.formulation.num_customer_nodes, DEPOT)
            for classes in (c for day in range(len(network.days)) for c in self._groups(day)):
                yield Candidate(("routes", classes), lp.values_in(classes).sum(), term, classes)

    def _groups(self, day: int) -> list[tuple[int, ...]]:
        """The day's classes one by one, and those of each of several depots together."""
        network = self.formulation.network
        depots = range(len(network.depots)) if len(network.depots) > 1 else ()
        groups = [network.classes_with(day, depot=depot) for depot in depots]
        return list(
            dict.fromkeys([*filter(None, groups), *((k,) for k in network.classes_of(day))])
        )

    def _assignments_and_edges(self, lp: LpSolution) -> Iterator[Candidate]:
        """Which depot or class serves whom, and which customers are neighbours."""
        size = self.formulation.num_customer_nodes
        for day, classes in enumerate(self.formulation.classes_by_day):
            for group in self._groups(day) if len(classes) > 1 else ():
                served = lp.flow(group, size).sum(axis=1)
                for (i,) in max_fractional(served):
                    yield Candidate(("served", group, i), served[i], Flow.leaving(size, i), group)
            total = lp.flow(classes, size)
            edges = np.triu(total + total.T)
            for i, j in max_fractional(edges):
                term = Flow.between(size, [i, j], [i, j])
                yield Candidate(("edge", day, i, j), edges[i, j], term, classes)

    def _arcs(self, lp: LpSolution) -> Iterator[Candidate]:
        """When these are whole too, every customer has one successor and the routes are fixed."""
        size = self.formulation.num_customer_nodes
        for k in range(len(self.formulation.network.classes)):
            flow = lp.flow([k], size)
            for i, j in max_fractional(flow):
                yield Candidate(("arc", k, i, j), flow[i, j], Flow.between(size, [i], [j]), (k,))


def fractional(*groups: Iterable[Candidate]) -> list[Candidate]:
    """The most fractional first."""
    candidates = (c for group in groups for c in group if c.fraction > _FRACTIONAL)
    return sorted(candidates, key=lambda c: -c.fraction)


def max_fractional(values: Floats) -> list[list[int]]:
    fractions = np.abs(values - np.round(values))
    cells = np.argwhere(fractions > _FRACTIONAL)
    order = np.argsort(-fractions[tuple(cells.T)], kind="stable")
    return list(cells[order[:_MAX_PER_KIND]].tolist())
