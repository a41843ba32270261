"""The subproblem that labeling solves: ng-routes (Baldacci, Mingozzi and Roberti 2011)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.pricing.enumerated_routes import EnumeratedRoutes
from evrp_exact.bpc.pricing.pricer import MainResource, Pricer, TooLarge
from evrp_exact.bpc.pricing.subproblem import Defect, Effort, Enumeration, Priced, Subproblem
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Flags, Floats, Indices
from evrp_exact.runtime.budget import Budget

_MASK_BITS = 64
_LABELS_PER_ENUMERATED_ROUTE = 4
_LABELS_PER_RULED_ROUTE = 16  # every order is tried, but no label is kept
_LARGEST_NG_SET = min(20, _kernels.LARGEST_NG_SET)
_TOLERATED_OVERLOAD = 0.3  # as a share of the routes


@dataclass(frozen=True, eq=False)
class NgSets:
    """A path at customer i still knows of its visit to j only if `remembers[i, j]`."""

    remembers: Flags

    @cached_property
    def kernel(self) -> _kernels.NgSets:
        return _kernels.NgSets(self.remembers)

    def __getstate__(self) -> dict[str, Flags]:
        return {"remembers": self.remembers}

    def against_cycles(self, lp: LpSolution, vehicle_class: int) -> "NgSets | None":
        """Larger sets, which forbid the cycles in use, the short and heavy ones first."""
        weights: dict[tuple[int, tuple[int, ...]], float] = defaultdict(float)
        for index in np.flatnonzero(lp.columns.vehicle_class == vehicle_class).tolist():
            route = lp.columns.customers[index]
            last_seen: dict[int, int] = {}
            for position, customer in enumerate(route):
                if customer in last_seen:
                    between = tuple(sorted(set(route[last_seen[customer] + 1 : position])))
                    weights[customer, between] += lp.values[index] / len(between) ** 2
                last_seen[customer] = position
        remembers, sizes = self.remembers.copy(), self.remembers.sum(axis=1)
        for customer, between in sorted(weights, key=weights.__getitem__, reverse=True):
            forgetful = [other for other in between if not remembers[other, customer]]
            if (sizes[forgetful] < _LARGEST_NG_SET).all():
                remembers[forgetful, customer] = True
                sizes[forgetful] += 1
        return None if (remembers == self.remembers).all() else NgSets(remembers)


@dataclass
class _Call:
    """The kernel's PricingProblem."""

    ng_sets: _kernels.NgSets
    cuts: _kernels.Rank1Cuts
    surcharge: _kernels.Surcharge | None
    weight: float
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
    partial_dominance: bool
    vectorised: bool
    parallel: bool


@dataclass(eq=False)
class NgRoutes(Subproblem):
    """All ng-routes on some arcs of the pricer's graph. Pricing moves `midpoint` in place."""

    arcs: Indices
    earliest: Floats  # these two bound the main resource on each arc
    latest: Floats
    ng_sets: NgSets
    tracks_load: bool
    midpoint: float
    _thinned: "NgRoutes | None" = field(default=None, init=False)
    routes = None

    @classmethod
    def whole(cls, pricer: Pricer) -> "NgRoutes":
        arcs = np.arange(pricer.graph.num_arcs, dtype=np.int32)
        never = np.full(len(arcs), math.inf)
        ng_sets = NgSets(pricer.nearest(pricer.settings.ng_size))
        return cls(arcs, -never, never, ng_sets, pricer.starts_with_load, pricer.first_midpoint)

    @property
    def num_arcs(self) -> int:
        return len(self.arcs)

    def price(self, pricer: Pricer, prices: Prices, threshold: float, effort: Effort) -> Priced:
        settings, budget, heuristic = pricer.settings, effort.budget, effort.heuristic
        searched = self
        if self.num_arcs > settings.thinned_arcs and heuristic.weak_dominance:
            # A heuristic would otherwise spend its time on reading the arcs.
            searched = self._thinned or self._where(pricer.is_small_detour[self.arcs])
            self._thinned = searched
        settings.uses["thinned_arcs"] += searched.num_arcs < self.num_arcs
        settings.uses["lazy_load"] += pricer.load_binds and not self.tracks_load
        call = searched._call(pricer, prices, effort)
        finished, routes, min_cost, forward, backward, work = pricer.kernel.price(
            call, heuristic, threshold, settings.columns_per_round, budget
        )
        if not finished:
            budget.check()
            raise TooLarge
        if heuristic.max_per_bucket == 0:
            # The direction with more labels gets the shorter way next time.
            span = pricer.main_end - pricer.main_begin
            self.midpoint += 0.08 * span * (backward - forward) / (forward + backward + 1)
        return Priced(pricer.columns(*routes), min_cost, forward + backward, work)

    def fixed(
        self, pricer: Pricer, prices: Prices, gap: float, effort: Effort, terms: Enumeration
    ) -> Subproblem:
        """Without the arcs that no route within the gap uses, or those routes if they are few."""
        if max(len(terms.branches), len(terms.undecided)) > _MASK_BITS:
            terms = Enumeration(max_routes=0)
        branch_bits = np.zeros(self.num_arcs, dtype=np.uint64)
        for bit, flow in enumerate(terms.branches):
            branch_bits[pricer.counts_in(flow, self.arcs)] |= np.uint64(1 << bit)
        station_bits = np.zeros(pricer.graph.num_vertices, dtype=np.uint64)
        for bit, station in enumerate(terms.undecided):
            station_bits[pricer.graph.stops.station == station] = 1 << bit
        call, budget = self._call(pricer, prices, effort), effort.budget
        labels = _LABELS_PER_RULED_ROUTE if call.surcharge else _LABELS_PER_ENUMERATED_ROUTE
        limits = labels * terms.max_routes, terms.max_routes
        found = pricer.kernel.fix_arcs(call, gap, branch_bits, station_bits, *limits, budget)
        if found is None:
            return self
        earliest, latest, routes = found
        if routes is not None:
            return EnumeratedRoutes(pricer.columns(*routes))
        return replace(self, earliest=earliest, latest=latest)._where(earliest <= latest)

    def without_arcs(self, pricer: Pricer, flow: Flow) -> Subproblem:
        return self._where(~pricer.counts_in(flow, self.arcs))

    def without_stations(self, pricer: Pricer, stations: Sequence[int]) -> Subproblem:
        graph = pricer.graph
        is_closed = np.isin(graph.stops.station, stations)
        return self._where(~is_closed[graph.head[self.arcs]] & ~is_closed[graph.tail[self.arcs]])

    def tightened(
        self, pricer: Pricer, lp: LpSolution, defect: Defect, budget: Budget
    ) -> tuple[Subproblem, Flags] | None:
        if defect == "surcharge":
            return None
        if defect == "cycles":
            ng_sets = self.ng_sets.against_cycles(lp, pricer.vehicle_class)
            if ng_sets is None:
                return None
            tighter = replace(self, ng_sets=ng_sets)
        else:
            # A few overloaded routes can be left to the capacity cuts.
            tolerated = _TOLERATED_OVERLOAD if defect == "much overload" else 0.0
            values = lp.values_in([pricer.vehicle_class])
            overloaded = values[~pricer.fits(lp.columns)].sum()
            if self.tracks_load or overloaded <= tolerated * values.sum():
                return None
            tighter = replace(self, tracks_load=True)
        return tighter, tighter.admits(pricer, lp.all_columns)

    def admits(self, pricer: Pricer, columns: Columns) -> Flags:
        """Which columns obey the ng-sets and, if it is tracked, the capacity."""
        routes, ng_sets = columns.customers, self.ng_sets.kernel
        is_ng_route = _kernels.are_ng_routes(routes.offsets, routes.values, ng_sets).view(bool)
        return is_ng_route & pricer.fits(columns) if self.tracks_load else is_ng_route

    def _where(self, kept: Flags) -> "NgRoutes":
        return replace(
            self, arcs=self.arcs[kept], earliest=self.earliest[kept], latest=self.latest[kept]
        )

    def _call(self, pricer: Pricer, prices: Prices, effort: Effort) -> _Call:
        settings = pricer.settings
        is_large = self.num_arcs > settings.completion_bounds
        return _Call(
            ng_sets=self.ng_sets.kernel,
            cuts=prices.cuts,
            surcharge=pricer.vehicle.surcharge,
            weight=pricer.weight,
            arcs=self.arcs,
            reduced_cost=pricer.reduced_costs(prices, self.arcs),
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
            completion_bounds=is_large and pricer.has_close_relaxation,
            partial_dominance=settings.partial_dominance,
            vectorised=settings.vectorised,
            parallel=effort.parallel,
        )
