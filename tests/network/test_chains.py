"""Which chains of stations may be left out shows only where there is not a minute to spare."""

import random
from dataclasses import replace

import pytest

import evrp_exact as ee
from support.oracle import best_plan
from support.proving import assert_proves, prove

EARLY_BUT_EMPTY = ee.Instance(
    depot=ee.Depot("D", 0, 0, window=(0, 235)),
    customers=[ee.Customer("C", 70, 0, service=20)],
    stations=[
        ee.Station("A", 30, 0, time_per_energy=1, stop_time=10),
        ee.Station("B", 50, 0, time_per_energy=1),
        ee.Station("H", at="C", time_per_energy=1),
    ],
    vehicle_types=[ee.VehicleType("van", battery=ee.Battery(60))],
    recharge="full",
    objective="distance",
)


@pytest.mark.parametrize("method", ["bpc", "milp"])
def test_the_chain_that_arrives_first_may_leave_last(method):
    result = ee.solve(EARLY_BUT_EMPTY, method=method, iterations=0)
    assert (result.status, result.objective) == ("optimal", 140)


def along_a_road(seed):
    """One vehicle, and stops that differ in time but hardly in distance."""
    rng = random.Random(seed)
    customers = [
        ee.Customer(name, rng.randint(50, 90), 0, demand=1, service=rng.choice([0, 20]))
        for name in "AB"[: rng.randint(1, 2)]
    ]
    places = [{"at": customer.id} for customer in customers if rng.random() < 0.8]
    places += [
        {"x": rng.randint(15, 65), "y": rng.choice([0, 0, 4]), "reload_time": reload_time}
        for reload_time in (None, None, rng.choice([None, 5]))
    ]
    return ee.Instance(
        depot=ee.Depot("D", 0, 0, window=(0, 900)),
        customers=customers,
        stations=[
            ee.Station(f"S{number}", **place, time_per_energy=1, stop_time=rng.choice([0, 5, 15]))
            for number, place in enumerate(places)
        ],
        vehicle_types=[ee.VehicleType("van", count=1, capacity=2, battery=ee.Battery(60))],
        recharge=rng.choice(["full", "full", "partial"]),
        objective="vehicles-time",
    )


@pytest.mark.parametrize(
    "first", [0, 40, *(pytest.param(s, marks=pytest.mark.slow) for s in range(80, 1200, 40))]
)
def test_the_quickest_route_is_in_the_graph(first):
    feasible = 0
    for instance in map(along_a_road, range(first, first + 40)):
        if quickest := best_plan(instance):
            depot = replace(instance.depot, window=(0, quickest.objective + 0.01))
            tight = replace(instance, depot=depot, objective="distance")
            assert_proves(prove(tight), tight, best_plan(tight))
            feasible += 1
    assert feasible > 20
