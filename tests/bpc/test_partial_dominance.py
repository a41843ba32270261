"""Labels that cut each other down, where wide windows make their functions cross."""

import random

import pytest

import evrp_exact as ee
from support.milp import slow_unless
from support.oracle import best_plan
from support.proving import assert_proves
from support.speed_ups import WEAK_ROOT, prove_and_count


def rush_hours(seed, has_battery):
    rng = random.Random(seed)
    ids = ["D", *"ABCEF"[: 4 if has_battery else 5], *["S"] * has_battery]

    def matrix(draw):
        return [[draw() for _ in ids] for _ in ids]

    starts = sorted(rng.sample(range(10, 200), 3))
    periods = [ee.Period(start, matrix(lambda: rng.choice([0.4, 1, 2]))) for start in starts]
    battery = ee.Battery(60) if has_battery else None
    return ee.Instance(
        depot=ee.Depot("D", window=(0, 250)),
        customers=[ee.Customer(name, demand=1, service=5) for name in ids if name not in "DS"],
        stations=[ee.Station("S", time_per_energy=0.3)] * has_battery,
        vehicle_types=[
            ee.VehicleType(
                capacity=rng.randint(3, 4),
                battery=battery,
                distance_cost=0.1,
                time_cost=rng.choice([0, 1]),
                driving_cost=1,
            )
        ],
        travel=ee.Travel(ids=ids, distance=matrix(lambda: rng.randint(10, 30)), periods=periods),
    )


@pytest.mark.parametrize("has_battery", [False, True])
@pytest.mark.parametrize("seeds", [slow_unless(True, range(3)), slow_unless(False, range(3, 40))])
def test_it_acts_and_keeps_the_optimum(seeds, has_battery):
    acted = 0
    for seed in seeds:
        instance = rush_hours(seed, has_battery)
        optimum = best_plan(instance)
        for switches in ({}, WEAK_ROOT, WEAK_ROOT | {"max_enumerated": 0}):
            result, uses = prove_and_count(instance, "partial_dominance", **switches)
            assert_proves(result, instance, optimum)
        acted += uses["partial_dominance"] > 0
    assert acted > len(seeds) / 2
