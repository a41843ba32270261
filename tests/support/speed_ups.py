"""Counts what the speed-ups of branch-price-and-cut do in a proof, with no clock involved."""

import math
import time
from collections import Counter
from dataclasses import fields, replace

import numpy as np
import pytest

from evrp_exact.bpc.context import NoHeuristic
from evrp_exact.bpc.settings import Settings
from evrp_exact.heuristics.fixed_design import plan_for
from evrp_exact.native import _kernels
from evrp_exact.runtime.budget import Budget
from support.proving import prove

OFF = {switch.name: switch.metadata["off"] for switch in fields(Settings) if switch.compare}
# Small instances end at the root unless it is weakened.
WEAK_ROOT = {"ng_size": 1, "dynamic_ng": False, "capacity_cuts": False, "rank1_rows": 0}


def prove_and_count(instance, watched=None, **switches):
    """The result, and `Settings.uses`. That has what the kernels do for the `watched` one, too."""
    uses = Counter()
    with pytest.MonkeyPatch.context() as patch:
        # The fallback relaxations run only after a turn that has given no bound.
        _stop_the_clock(patch, ends_first_turn=watched == "fallback_relaxations")
        _watch_pricing(patch, watched, uses)
        _watch_neighbourhoods(patch, uses)
        return prove(instance, heuristic=_RoundingCounter(uses), uses=uses, **switches), uses


def _stop_the_clock(patch, *, ends_first_turn):
    within, lengths = Budget.within, iter([0] if ends_first_turn else [])
    patch.setattr(Budget, "within", lambda budget, _: within(budget, next(lengths, math.inf)))
    patch.setattr(time, "thread_time", lambda: 0.0)


def _watch_pricing(patch, watched, uses):
    """A speed-up has acted on a call if the same call without it takes other labels or work."""
    kernel_type, ng_sets = _kernels.Pricer, _kernels.NgSets

    class Watched:
        def __init__(self, graph, visits, *model):
            self.kernel, size = kernel_type(graph, visits, *model), visits.first_station
            self.fix_arcs, self.price_orders = self.kernel.fix_arcs, self.kernel.price_orders
            uses["stopped_clock"] += not graph.time.any()
            self.without = {
                "bidirectional": {"midpoint": math.inf},
                "partial_dominance": {"partial_dominance": False},
                "num_buckets": {"num_buckets": 1},
                "forgetful_paths": {"has_one_resource": False},
                "completion_bounds": {"completion_bounds": False},
                "ng_size": {"ng_sets": ng_sets(np.eye(size, dtype=bool))},
            }.get(watched)

        def price(self, call, heuristic, *limits):
            _, (offsets, *_), _, *effort = answer = self.kernel.price(call, heuristic, *limits)
            routes = len(offsets) - 1
            uses["heuristic_pricing"] += any(heuristic) and routes > 0
            uses["columns_per_round"] += routes > 1
            uses["vectorised"] += call.vectorised  # it changes no count, by design
            if self.without is not None:
                plain = self.kernel.price(replace(call, **self.without), heuristic, *limits)
                uses[watched] += list(plain[3:]) != effort
            return answer

    patch.setattr(_kernels, "Pricer", Watched)


def _watch_neighbourhoods(patch, uses):
    ng_sets = _kernels.NgSets

    def watched(remembers):
        usual = min(Settings.ng_size, remembers.diagonal().sum())
        uses["ng_size_with_candidates"] += bool(remembers.sum(axis=1).max() < usual)
        return ng_sets(remembers)

    patch.setattr(_kernels, "NgSets", watched)


class _RoundingCounter(NoHeuristic):
    def __init__(self, uses):
        self._uses = uses

    def complete(self, partial_plan):
        self._uses["rounding"] += bool(partial_plan())

    def plan_for(self, *request):
        return plan_for(*request, seed=0)
