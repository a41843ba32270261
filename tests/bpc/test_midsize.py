"""Instances of 18 to 32 customers, which take cuts and branches, against exhaustive search."""

import itertools
from collections import Counter
from functools import cache

import pytest

import evrp_exact as ee
from evrp_exact.runtime.budget import Budget
from support.proving import assert_bounds_hold, assert_proves, prove
from support.shared import EXPECTED_MIDSIZE, midsize
from support.speed_ups import prove_and_count

SLOW = ("evrptw-0", "evrptw-2", "matrix-3", "elrp-4", "relrp-0", "relrp-2", "mixed-1", "mixed-3")
QUICK = [name for name in EXPECTED_MIDSIZE if name not in SLOW]


@cache
def proof_of(name):
    return prove_and_count(midsize(name)[0])


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(n, marks=pytest.mark.slow) for n in SLOW)])
def test_optimum_without_the_heuristic(name):
    assert_proves(proof_of(name)[0], *midsize(name))


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED_MIDSIZE)
def test_optimum_with_the_heuristic(name):
    instance, optimum = midsize(name)
    assert_proves(ee.solve(instance), instance, optimum)


def test_the_set_branches_and_cuts():
    seen = Counter()
    for name in ("cvrp-0", "vrppc-0", "vrppc-2", "elrp-2", "relrp-1"):
        result, uses = proof_of(name)
        seen.update((+uses).keys())
        seen["branching"] += result.statistics.nodes > 2  # the fleet has a root of its own
    for feature in ("branching", "capacity_cuts", "rank1_rows", "max_enumerated"):
        assert seen[feature] >= 2, feature


@pytest.mark.parametrize("name", ["cvrp-2", "vrppc-1"])
def test_bounds_hold_wherever_the_time_runs_out(name, monkeypatch):
    (instance, optimum), check, bounds = midsize(name), Budget.check, set()

    def counted_check(budget):
        if next(checks) >= last_check:
            budget.stop("time_limit")
        check(budget)

    monkeypatch.setattr(Budget, "check", counted_check)
    for last_check in (2**k for k in range(20)):  # noqa: B007
        checks = itertools.count(1)
        result = prove(instance)
        assert_bounds_hold(result, instance, optimum)
        if result.stopped_by is None:
            break
        bounds.add(result.lower_bound)
    assert_proves(result, instance, optimum)
    assert len(bounds) >= 2
