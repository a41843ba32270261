"""Each speed-up acts when it is on, rests when it is off, and leaves the optimum as it is."""

from dataclasses import fields
from functools import cache, partial

import pytest

from evrp_exact.bpc.settings import Settings
from evrp_exact.problem.route_rule import with_route_rule
from support import random_consistency
from support.location import tight_depots, tight_fleet
from support.oracle import best_plan
from support.proving import assert_proves
from support.random_curves import random_instance
from support.random_route_rules import random_rule
from support.speed_ups import OFF, WEAK_ROOT, prove_and_count

USUAL = [("matrix", 100, 6), ("vrptw", 100, 6), ("elrp", 100, 6)]
WITHOUT_WINDOWS = [("cvrp", 100, 6), ("vrppc", 100, 6)]
WITH_CANDIDATES = [("elrp", 103, 6), ("relrp", 103, 6), ("relrp", 111, 6)]
WITH_CYCLES = [("evrptw", 100, 6), ("cvrp", 101, 6), ("cvrp", 102, 6)]
FRACTIONAL = [("elrp", 102, 6), ("elrp", 104, 6), ("evrptw", 106, 6)]
TIGHT_FLEETS = [("tight", seed, 5) for seed in range(3)]

ALONE = {"joint_search": False}
SHORT_MEMORY = {"ng_size": 1, "max_enumerated": 0}
RANK1_ONLY = {"fixing": False, "capacity_cuts": False}
BRANCHING_ONLY = WEAK_ROOT | {"fixing": False}

# For each setting, the kind, seed and size of some instances, and the switches that lead them to
# it. Where those name the setting itself, its threshold is lowered to suit small instances.
TRIALS = {
    "bidirectional": (USUAL, {}),
    "num_buckets": (USUAL, {}),
    "vectorised": (USUAL, {}),
    "partial_dominance": ([("periods", seed, 6) for seed in range(108, 111)], {}),
    "heuristic_pricing": (USUAL, {}),
    "min_work": (USUAL, {}),
    "patience": (USUAL, {"patience": 1, "min_work": 0}),
    "thinned_arcs": (WITH_CANDIDATES, {"thinned_arcs": 0}),
    "ng_size": (USUAL, {"dynamic_ng": False}),
    "ng_size_with_candidates": (WITH_CANDIDATES, {}),
    "full_ng_with_curves": ([("periods", 108, 6)], {"ng_size": 4}),
    "dynamic_ng": (WITH_CYCLES, SHORT_MEMORY),
    "lazy_load": (USUAL, {}),
    "lazy_rule": ([("ruled", seed, 6) for seed in (100, 106)], {}),
    "split_prices": ([("consistent", seed, 6) for seed in range(3)], {}),
    "repaired_columns": (WITH_CYCLES, SHORT_MEMORY),
    "stopped_clock": (WITHOUT_WINDOWS, {}),
    "forgetful_paths": ([("cvrp", 100, 6), ("vrptw", 100, 6), ("vrppc", 101, 6)], {}),
    "completion_bounds": (USUAL, {"completion_bounds": 0}),
    "box_stabilisation": (USUAL, {"box_stabilisation": 0}),
    "smoothing": (USUAL, {}),
    "columns_per_round": (USUAL, {}),
    "capacity_cuts": ([("elrp", 104, 6), ("evrptw", 106, 6), ("vrppc", 106, 6)], {}),
    "depot_covers": ([("depots", seed, 6) for seed in range(3)], {}),
    "rank1_rows": (FRACTIONAL, RANK1_ONLY),
    "early_linking_rows": (WITH_CANDIDATES, {}),
    "limited_memory": (FRACTIONAL, RANK1_ONLY),
    "max_labels_with_cuts": (
        [("cvrp", 109, 7), ("cvrp", 136, 7)],
        RANK1_ONLY | {"ng_size": 1, "max_labels_with_cuts": 45},
    ),
    "route_limit": ([("vrptw", 101, 6), ("vrppc", 101, 6), ("cvrp", 103, 6)], {}),
    "fixing": ([("matrix", 100, 6), ("vrptw", 101, 6)], WEAK_ROOT | {"max_enumerated": 0}),
    "max_enumerated": ([("evrptw", 100, 6), ("matrix", 100, 6)], WEAK_ROOT),
    "tiny_days": ([("evrptw", 100, 6), ("matrix", 100, 6)], WEAK_ROOT),
    "granularity": ([("cvrp", 106, 6), ("cvrp", 114, 7)], BRANCHING_ONLY),
    "strong_branching": ([("matrix", 100, 6), ("vrptw", 101, 6)], BRANCHING_ONLY),
    "stations_first": (
        [("relrp", 109, 6), ("relrp", 115, 6), ("elrp", 137, 6)],
        WEAK_ROOT | {"max_enumerated": 0},
    ),
    "decomposition": (TIGHT_FLEETS, ALONE),
    "joint_search": (TIGHT_FLEETS, {}),
    "order_covers": (TIGHT_FLEETS, ALONE),
    "region_covers": (TIGHT_FLEETS, ALONE | {"region_covers": 0}),
    "lifting": (TIGHT_FLEETS, ALONE),
    "heuristic_witnesses": (TIGHT_FLEETS, ALONE | {"heuristic_witnesses": 0}),
    "rounding": ([("elrp", 102, 6), ("cvrp", 104, 6), ("matrix", 106, 6)], {}),
    "fallback_relaxations": (USUAL, {}),
}


@cache
def solved(kind, seed, customers):
    if kind == "ruled":
        instance = random_instance(seed, "evrptw", customers)
        rule = random_rule(seed, instance, "hashed-costs")
        return with_route_rule(instance, rule), best_plan(instance, rule)
    consistent = partial(random_consistency.random_instance, kind="plain")
    own = {"tight": tight_fleet, "depots": tight_depots, "consistent": consistent}.get(kind)
    instance = own(seed) if own else random_instance(seed, kind, customers)
    return instance, best_plan(instance)


def uses_in_proofs(setting, cases, switches):
    total = 0
    for case in cases:
        instance, optimum = solved(*case)
        assert optimum is not None
        result, uses = prove_and_count(instance, setting, **switches)
        assert_proves(result, instance, optimum)
        total += uses[setting]
    return total


@pytest.mark.parametrize("setting", [field.name for field in fields(Settings) if field.compare])
def test_each_speed_up_off_in_turn(setting):
    cases, switches = TRIALS[setting]
    switches = {"decomposition": cases is TIGHT_FLEETS} | switches
    assert uses_in_proofs(setting, cases, switches) > 0
    assert uses_in_proofs(setting, cases, switches | {setting: OFF[setting]}) == 0
