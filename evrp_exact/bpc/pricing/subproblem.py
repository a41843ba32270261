"""The routes that one graph still has to offer at a node: implicit in arcs, or listed in a pool."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.pricing.pricer import MainResource, Pricer
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.runtime.budget import Budget

_MASK_BITS = 64
_LABELS_PER_ENUMERATED_ROUTE = 4


class TooManyLabels(Exception):
    """Pricing gave up at its limit on labels."""


class Shortcuts(NamedTuple):
    """See pricing_problem.hpp. Pricing is exact with the defaults only."""

    max_neighbours: int = 0
    max_parallel: int = 0
    max_per_bucket: int = 0
    weak_dominance: bool = False


EXACT = Shortcuts()


class Effort(NamedTuple):
    """What one call of the kernel may use."""

    budget: Budget
    max_labels: int
    parallel: bool = False


class Priced(NamedTuple):
    columns: Columns
    min_reduced_cost: float  # a lower bound on all of them if pricing was exact
    labels: int
    work: int


@dataclass
class _Call:
    ng_sets: _kernels.NgSets
    cuts: _kernels.Rank1Cuts
    arcs: Indices
    reduced_cost: Floats
    earliest: Floats
    latest: Floats
    tracks_load: bool
    counted: Flags
    max_visits: int
    main: MainResource
    has_one_resource: bool
    main_begin: float
    main_end: float
    midpoint: float
    num_buckets: int
    max_labels: int
    completion_bounds: bool
    vectorised: bool
    parallel: bool


@dataclass(eq=False)
class Arcs:
    """A relaxation: all ng-routes on these arcs. Only `midpoint` changes in place."""

    pricer: Pricer
    arcs: Indices
    earliest: Floats
    latest: Floats
    remembers: Flags
    ng_sets: _kernels.NgSets
    tracks_load: bool
    midpoint: float

    @classmethod
    def whole(cls, pricer: Pricer) -> "Arcs":
        size, remembers = pricer.graph.num_arcs, pricer.nearest(pricer.settings.ng_size)
        return cls(
            pricer=pricer,
            arcs=np.arange(size, dtype=np.int32),
            earliest=np.full(size, -math.inf),
            latest=np.full(size, math.inf),
            remembers=remembers,
            ng_sets=_kernels.NgSets(remembers),
            tracks_load=pricer.starts_with_load,
            midpoint=pricer.first_midpoint,
        )

    def price(
        self, prices: Prices, shortcuts: Shortcuts, threshold: float, effort: Effort
    ) -> Priced:
        budget = effort.budget
        is_large = len(self.arcs) > self.pricer.settings.thinned_arcs
        arcs = self._with_small_detours if is_large and shortcuts.weak_dominance else self
        self.pricer.settings.uses["thinned_arcs"] += len(arcs.arcs) < len(self.arcs)
        self.pricer.settings.uses["lazy_load"] += self.pricer.load_binds and not self.tracks_load
        finished, routes, least, forward, backward, work = self.pricer.kernel.price(
            arcs._call(prices, effort),
            shortcuts,
            threshold,
            self.pricer.settings.columns_per_round,
            budget.remaining,
            budget.flag,
        )
        if not finished:
            budget.check()
            raise TooManyLabels
        if shortcuts.max_per_bucket == 0:
            self._balance(forward, backward)
        return Priced(self._columns(*routes), least, forward + backward, work)

    def narrowed(
        self,
        prices: Prices,
        gap: float,
        effort: Effort,
        *,
        branches: Sequence[Flow],
        undecided: Sequence[int],
        max_routes: int,
    ) -> "Arcs | Pool":
        """Without the arcs that no route within the gap uses, or those routes if they are few.

        In a pool, a route stands for the more expensive ones over its customers, as long as they
        have the same flow in the `branches` and need all of its `undecided` stations.
        """
        graph, budget = self.pricer.graph, effort.budget
        if max(len(branches), len(undecided)) > _MASK_BITS:
            branches, undecided, max_routes = (), (), 0
        branch_bits = np.zeros(len(self.arcs), dtype=np.uint64)
        for bit, flow in enumerate(branches):
            branch_bits[self._steps_in(flow)] |= np.uint64(1 << bit)
        station_bits = np.zeros(graph.num_vertices, dtype=np.uint64)
        for bit, station in enumerate(undecided):
            station_bits[graph.stops.station == station] = 1 << bit
        max_labels = _LABELS_PER_ENUMERATED_ROUTE * max_routes
        found = self.pricer.kernel.fix_arcs(
            self._call(prices, effort),
            gap,
            branch_bits,
            station_bits,
            max_labels,
            max_routes,
            budget.remaining,
            budget.flag,
        )
        if found is None:
            return self
        earliest, latest, routes = found
        if routes is not None:
            return Pool(self.pricer, self._columns(*routes))
        return replace(self, earliest=earliest, latest=latest)._where(earliest <= latest)

    def without_steps(self, flow: Flow) -> "Arcs":
        return self._where(~self._steps_in(flow))

    def without_stations(self, stations: Sequence[int]) -> "Arcs":
        graph = self.pricer.graph
        closed = np.isin(graph.stops.station, stations)
        return self._where(~closed[graph.head[self.arcs]] & ~closed[graph.tail[self.arcs]])

    def remembering(self, remembers: Flags) -> "Arcs":
        return replace(self, remembers=remembers, ng_sets=_kernels.NgSets(remembers))

    def admits(self, columns: Columns) -> Flags:
        """Which columns obey the ng-sets and, if it is tracked, the capacity."""
        routes = columns.customers
        admitted = _kernels.are_ng_routes(routes.offsets, routes.values, self.ng_sets).view(bool)
        if self.tracks_load:
            admitted &= routes.sums(self.pricer.orders.demand) <= self.pricer.vehicle.route_capacity
        return admitted

    @cached_property
    def _with_small_detours(self) -> "Arcs":
        """For heuristics, which would otherwise spend their time on reading the arcs."""
        return self._where(self.pricer.is_small_detour[self.arcs])

    def _where(self, kept: Flags) -> "Arcs":
        return replace(
            self, arcs=self.arcs[kept], earliest=self.earliest[kept], latest=self.latest[kept]
        )

    def _steps_in(self, flow: Flow) -> Flags:
        steps = flow.tails[:, None] & flow.heads
        np.fill_diagonal(steps, False)
        return np.asarray(steps.ravel()[self.pricer.arc_step[self.arcs]])

    def _columns(self, offsets: Indices, visits: Indices, cost: Floats) -> Columns:
        return self.pricer.formulation.columns(self.pricer.number, Ragged(offsets, visits), cost)

    def _balance(self, forward: int, backward: int) -> None:
        """Moves the midpoint towards the direction with more labels."""
        span = self.pricer.main_end - self.pricer.main_begin
        self.midpoint += 0.08 * span * (backward - forward) / (forward + backward + 1)

    def _call(self, prices: Prices, effort: Effort) -> _Call:
        pricer, settings = self.pricer, self.pricer.settings
        arcs = slice(None) if len(self.arcs) == pricer.graph.num_arcs else self.arcs
        reduced_cost = pricer.arc_cost[arcs] + prices.step.ravel().take(pricer.arc_step[arcs])
        for links in pricer.arc_links:
            reduced_cost += prices.link.take(links[arcs])
        return _Call(
            ng_sets=self.ng_sets,
            cuts=prices.cuts,
            arcs=self.arcs,
            reduced_cost=reduced_cost,
            earliest=self.earliest,
            latest=self.latest,
            tracks_load=self.tracks_load,
            counted=pricer.counted,
            max_visits=int(pricer.counted.sum()),
            main=pricer.main,
            has_one_resource=settings.forgetful_paths and pricer.has_one_resource(self.tracks_load),
            main_begin=pricer.main_begin,
            main_end=pricer.main_end,
            midpoint=self.midpoint,
            num_buckets=settings.num_buckets,
            max_labels=effort.max_labels,
            completion_bounds=bool(pricer.graph.chains)
            and len(self.arcs) > settings.completion_bounds,
            vectorised=settings.vectorised,
            parallel=effort.parallel,
        )


@dataclass(frozen=True, eq=False)
class Pool:
    """Enough elementary routes to make up a best plan, if any beats the incumbent."""

    pricer: Pricer
    columns: Columns

    def price(
        self, prices: Prices, shortcuts: Shortcuts, threshold: float, effort: Effort
    ) -> Priced:
        reduced = prices.reduced_costs(self.columns)
        found = np.flatnonzero(reduced < threshold)
        best = found[
            np.argsort(reduced[found], kind="stable")[: self.pricer.settings.columns_per_round]
        ]
        return Priced(self.columns.take(best), float(reduced.min(initial=threshold)), 0, 0)

    def within(self, prices: Prices, gap: float) -> "Pool":
        return Pool(self.pricer, self.columns.where(prices.reduced_costs(self.columns) <= gap))

    def without_steps(self, flow: Flow) -> "Pool":
        routes = self.columns.customers
        tails, heads = (side[:, None].astype(np.uint8) for side in (flow.tails, flow.heads))
        steps = _kernels.flow_coefficients(routes.offsets, routes.values, tails, heads)
        return Pool(self.pricer, self.columns.where(steps == 0))

    def without_stations(self, stations: Sequence[int]) -> "Pool":
        links = self.pricer.formulation.links
        closed = np.isin(links.station(np.arange(links.none)), stations).astype(float)
        return Pool(self.pricer, self.columns.where(self.columns.links.sums(closed) == 0))


Subproblem = Arcs | Pool
