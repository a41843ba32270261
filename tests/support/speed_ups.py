"""Counts what the speed-ups of branch-price-and-cut do in a proof, with no clock involved."""

import math
import time
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from evrp_exact.bpc.context import Unassisted
from evrp_exact.bpc.settings import Settings
from evrp_exact.native import _kernels
from evrp_exact.runtime.budget import Budget
from support.proving import prove

OFF = {
    "two_way": False,
    "num_buckets": 1,
    "vectorised": False,
    "heuristic_pricing": False,
    "least_work": 0,
    "patience": math.inf,
    "thinned_arcs": math.inf,
    "ng_size": 1,
    "ng_size_with_candidates": Settings.ng_size,
    "stand_ins": False,
    "stopped_clock": False,
    "dynamic_ng": False,
    "lazy_load": False,
    "forgetful_paths": False,
    "scouted_arcs": math.inf,
    "anchored_length": math.inf,
    "smoothing": 0.0,
    "columns_per_round": 1,
    "capacity_cuts": False,
    "rank1_rows": 0,
    "early_link_rows": 0,
    "limited_memory": False,
    "most_labels_with_cuts": math.inf,
    "route_limit": False,
    "fixing": False,
    "most_enumerated": 0,
    "tiny_days": False,
    "granularity": False,
    "strong_branching": False,
    "stations_first": False,
    "sketches": False,
    "ladder": False,
}
# Small instances end at the root unless it is weakened.
WEAK_ROOT = {"ng_size": 1, "dynamic_ng": False, "capacity_cuts": False, "rank1_rows": 0}


def prove_and_count(instance, watched=None, **switches):
    """The result, and `Settings.uses`. That has what the kernels do for the `watched` one, too."""
    uses = Counter()
    with pytest.MonkeyPatch.context() as patch:
        # The ladder is climbed only after a turn that has given no bound.
        _stop_the_clock(patch, ends_first_turn=watched == "ladder")
        _watch_pricing(patch, watched, uses)
        _watch_neighbourhoods(patch, uses)
        return prove(instance, assistant=_SketchCounter(uses), uses=uses, **switches), uses


def _stop_the_clock(patch, *, ends_first_turn):
    within, lengths = Budget.within, iter([0] if ends_first_turn else [])
    patch.setattr(Budget, "within", lambda budget, _: within(budget, next(lengths, math.inf)))
    patch.setattr(time, "thread_time", lambda: 0.0)


def _watch_pricing(patch, watched, uses):
    """A speed-up has acted on a call if the same call without it takes other labels or work."""
    kernel_type, ng_sets = _kernels.Pricer, _kernels.NgSets

    class Watched:
        def __init__(self, graph, vehicle, network, weight, needs_frontier, stops_clock):
            problem = graph, vehicle, network, weight, needs_frontier
            self.kernel = self.plain = kernel_type(*problem, stops_clock)
            self.narrow = self.kernel.narrow
            if watched == "stopped_clock":
                self.plain = kernel_type(*problem, False)
            self.without = {
                "two_way": {"midpoint": math.inf},
                "num_buckets": {"num_buckets": 1},
                "forgetful_paths": {"has_one_resource": False},
                "scouted_arcs": {"scouted": False},
                "ng_size": {"ng_sets": ng_sets(np.eye(network.first_station, dtype=bool))},
                "stopped_clock": {},
            }.get(watched)

        def price(self, call, shortcuts, *limits):
            _, (offsets, *_), _, *effort = answer = self.kernel.price(call, shortcuts, *limits)
            routes = len(offsets) - 1
            uses["heuristic_pricing"] += any(shortcuts) and routes > 0
            uses["columns_per_round"] += routes > 1
            uses["vectorised"] += call.vectorised  # it changes no count, by design
            if self.without is not None:
                plain = self.plain.price(replace(call, **self.without), shortcuts, *limits)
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


class _SketchCounter(Unassisted):
    def __init__(self, uses):
        self._uses = uses

    def complete(self, sketch):
        self._uses["sketches"] += bool(sketch())
