"""Taper, slopes and periods where rounding errors, far times or many chargers could decide."""

import math
import random
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.network.cost_range import cost_ceiling
from evrp_exact.network.network import build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.runtime.budget import Budget
from support.oracle import OraclePlan
from support.proving import assert_proves, prove
from support.random_curves import CURVE_KINDS, random_instance

PATIENCE = 60  # seconds, after which a search that would never end fails


def test_the_ceiling_on_cost_allows_for_waiting_until_a_faster_period():
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=[ee.Customer("A", 10, 0)],
        vehicle_types=[ee.VehicleType(max_duration=15)],
        travel=ee.Travel(periods=[ee.Period(5000, 2)]),
        objective="vehicles-time",
    )
    assert_proves(prove(instance), instance, OraclePlan(5005, 1, frozenset()))
    assert cost_ceiling(build_network(instance)) > 5005


@pytest.mark.parametrize("kind", CURVE_KINDS)
def test_the_ceiling_on_cost_is_above_the_optimum(kind):
    results = {i: prove(i) for i in (random_instance(seed, kind, 2) for seed in range(6))}
    solved = {instance: r.objective for instance, r in results.items() if r.solution}
    assert solved
    assert all(cost_ceiling(build_network(i)) > optimum for i, optimum in solved.items())


def round_the_hill(seed, recharge, battery, climb):
    """The energy of any loop through the three docks is 0 on paper, but not in doubles."""
    rng, ids = random.Random(seed), ["D", "A", "B", "R1", "R2", "R3"]
    height = {name: round(rng.uniform(0, 9), 1) for name in ids}

    def energy(origin, target):
        loss = climb if target in "AB" else 0 if origin[0] == target[0] == "R" else 5
        return round(height[target] - height[origin], 1) + loss

    return ee.Instance(
        depot=ee.Depot("D"),
        customers=[ee.Customer(name, demand=1) for name in "AB"],
        stations=[ee.Station(name, reload_time=1) for name in ids[3:]],
        vehicle_types=[ee.VehicleType(capacity=1, battery=battery)],
        travel=ee.Travel(
            ids=ids,
            distance=[[10] * len(ids)] * len(ids),
            energy=[[energy(origin, target) for target in ids] for origin in ids],
        ),
        recharge=recharge,
    )


@pytest.mark.parametrize("load_consumption", [0, 0.01])
@pytest.mark.parametrize("recharge", ["full", "partial"])
@pytest.mark.parametrize("seed", [5, 11, 36])
def test_no_loop_gains_energy_by_rounding(seed, recharge, load_consumption):
    battery = ee.Battery(70, load_consumption=load_consumption)
    instance = round_the_hill(seed, recharge, battery, climb=5)
    assert_proves(prove(instance, time_limit=PATIENCE), instance, OraclePlan(40, 1, frozenset()))
    network = build_network(round_the_hill(seed, recharge, battery, climb=40))
    assert place_stations(network, 0, [1, 2], network.usable([]), Budget(PATIENCE)) is None


@pytest.mark.parametrize("has_battery", [False, True])
@pytest.mark.parametrize("closes", [1e12, math.inf])
@pytest.mark.parametrize("time_cost", [0, 0.7])
def test_a_road_that_is_barred_by_a_huge_length_costs_no_precision(time_cost, closes, has_battery):
    def built(barred, closes):
        battery = ee.Battery(90, load_consumption=0.1) if has_battery else None
        return ee.Instance(
            depot=ee.Depot("D", window=(0, closes)),
            customers=[ee.Customer(name, demand=1, service=3.3) for name in "AB"],
            vehicle_types=[ee.VehicleType(battery=battery, time_cost=time_cost, driving_cost=0.3)],
            travel=ee.Travel(
                ids=["D", "A", "B"],
                distance=[[0, 10.1, 12.7], [10.1, 0, 7.3], [12.7, barred, 0]],
                periods=[ee.Period(5, 0.7), ee.Period(40, 1.3)],
            ),
        )

    expected, instance = prove(built(None, 500)), built(1e12, closes)
    assert_proves(prove(instance), instance, OraclePlan(expected.objective, 1, frozenset()))


def test_a_limit_on_regions_only_overestimates():
    excesses = []
    for seed in range(30):
        instance = replace(random_instance(seed, "taper-prices", 3), recharge="partial")
        vehicle, rng = build_network(instance).classes[0], random.Random(seed)
        limited = replace(vehicle, max_regions=2)
        for _ in range(20):
            stations = rng.choices(range(4, vehicle.visits.num_nodes), k=3)
            visits = rng.sample([1, 2, *stations], 5)
            if (cost := limited.kernel.route_cost(visits)) < math.inf:
                excesses.append(cost - vehicle.kernel.route_cost(visits))
    assert -1e-9 < min(excesses) < 1e-9 < 1e-3 < max(excesses)
