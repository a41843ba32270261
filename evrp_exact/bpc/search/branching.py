"""Chooses what to branch on."""

import math
import time
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution, Master
from evrp_exact.bpc.master.rows import Flow, Row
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
    graphs: tuple[int, ...] = ()
    variables: tuple[int, ...] = ()

    @property
    def fraction(self) -> float:
        return abs(self.value - round(self.value))

    def sides(self) -> list[Row]:
        variables = dict.fromkeys(self.variables, 1.0)
        return [
            Row(
                role="branch",
                lower=lower,
                upper=upper,
                term=self.term,
                graphs=self.graphs,
                variables=variables,
            )
            for lower, upper in (
                (-math.inf, math.floor(self.value)),
                (math.ceil(self.value), math.inf),
            )
        ]


@dataclass
class Brancher:
    """Strong branching, guided by the scores that each candidate has had before."""

    formulation: Formulation
    settings: Settings
    _scores: dict[Hashable, float] = field(default_factory=dict)

    def choose(self, master: Master, cutoff: float, seconds: float) -> Candidate | None:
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
        totals = _fractional(self._totals(lp))
        stations = _fractional(self._singles(lp, self.formulation.opened.values()))
        others = stations or _fractional(self._routing(lp)) or _fractional(self._steps(lp))
        known = [c for c in others if c.key in self._scores]
        known.sort(key=lambda c: -self._scores[c.key] * c.fraction**0.5)
        new = [c for c in others if c.key not in self._scores]
        ranks = {c.key: rank for group in (known, new) for rank, c in enumerate(group)}
        return totals + sorted(known + new, key=lambda c: ranks[c.key])

    def _totals(self, lp: LpSolution) -> Iterator[Candidate]:
        f = self.formulation
        groups = [f.fleet, *([vehicle] for vehicle in f.fleet), list(f.opened.values())]
        groups += [[variable] for variable in f.excess]
        groups += [
            [variable for (d, _), variable in f.outsourced.items() if d == day]
            for day in range(len(f.network.days))
        ]
        for variables in dict.fromkeys(map(tuple, groups)):
            yield Candidate(variables, lp.variables[list(variables)].sum(), variables=variables)
        for graph in range(len(f.network.classes) if len(f.network.days) > 1 else 0):
            routes = lp.values_in([graph]).sum()
            yield Candidate(("routes", graph), routes, term=f.leaving(DEPOT), graphs=(graph,))

    def _singles(self, lp: LpSolution, variables: Iterable[int]) -> Iterator[Candidate]:
        return (Candidate((v,), lp.variables[v], variables=(v,)) for v in variables)

    def _routing(self, lp: LpSolution) -> Iterator[Candidate]:
        """Who is outsourced, which type serves whom, and which customers are neighbours."""
        f = self.formulation
        yield from self._singles(lp, f.outsourced.values())
        for day in range(len(f.network.days)):
            graphs = f.network.classes_of(day)
            flows = [lp.columns.step_flow(lp.values_in([graph]), f.num_owners) for graph in graphs]
            for graph, flow in zip(graphs, flows, strict=True):
                served = flow.sum(axis=1) * (len(graphs) > 1)
                for (customer,) in _max_fractional(served):
                    key = ("served", graph, customer)
                    yield Candidate(
                        key, served[customer], term=f.leaving(customer), graphs=(graph,)
                    )
            total = np.sum(flows, axis=0)
            edges = np.triu(total + total.T)
            for i, j in _max_fractional(edges):
                term = Flow.between(f.num_owners, [i, j], [i, j])
                yield Candidate(("edge", day, i, j), edges[i, j], term=term, graphs=graphs)

    def _steps(self, lp: LpSolution) -> Iterator[Candidate]:
        """When these are whole too, every customer has one successor and the routes are fixed."""
        f = self.formulation
        for graph in range(len(f.network.classes)):
            flow = lp.columns.step_flow(lp.values_in([graph]), f.num_owners)
            for i, j in _max_fractional(flow):
                term = Flow.between(f.num_owners, [i], [j])
                yield Candidate(("step", graph, i, j), flow[i, j], term=term, graphs=(graph,))


def _fractional(candidates: Iterable[Candidate]) -> list[Candidate]:
    return sorted((c for c in candidates if c.fraction > _FRACTIONAL), key=lambda c: -c.fraction)


def _max_fractional(values: Floats) -> list[list[int]]:
    fractions = np.abs(values - np.round(values))
    cells = np.argwhere(fractions > _FRACTIONAL)
    order = np.argsort(-fractions[tuple(cells.T)], kind="stable")
    return list(cells[order[:_MAX_PER_KIND]].tolist())
