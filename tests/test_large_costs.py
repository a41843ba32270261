"""Huge costs of vehicles, stations or the carrier must not swallow the routing."""

import math
import random
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.network.cost_range import granularity
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import build_network
from support.oracle import best_plan
from support.random_instances import random_instance
from support.shared import CASES

EXACT = [
    pytest.param({"method": "bpc"}, id="bpc"),
    pytest.param({"method": "bpc", "iterations": 0}, id="bpc alone"),
    pytest.param({"method": "milp"}, id="milp"),
    pytest.param({"method": "milp", "iterations": 0}, id="milp alone"),
]

# How the prices of one instance relate to a size.
SHAPES = {
    "equal": lambda rng, size, old: size,
    "shifted": lambda rng, size, old: size + old,
    "multiples": lambda rng, size, old: size * rng.randint(1, 9) / 10,
    "unrelated": lambda rng, size, old: size * rng.uniform(0.3, 1),
    "tiers": lambda rng, size, old: rng.choice([size, size, math.sqrt(size), old]),
}


def with_large_costs(instance, size, shape, seed):
    rng = random.Random(seed)
    parts = rng.choice(["vehicles", "others", "others vehicles"])

    def price(old, part):
        return old if old is None or part not in parts else SHAPES[shape](rng, size, old)

    return replace(
        instance,
        objective="vehicles-cost" if instance.fleet_first else "cost",
        customers=[
            replace(c, carrier_cost=price(c.carrier_cost, "others")) for c in instance.customers
        ],
        stations=[
            replace(s, opening_cost=price(s.opening_cost, "others")) for s in instance.stations
        ],
        vehicle_types=[
            replace(v, fixed_cost=price(v.fixed_cost, "vehicles")) for v in instance.vehicle_types
        ],
    )


def running_costs(instance, result):
    free = with_prices_of_zero(instance)
    return ee.validate(free, result.solution).objective


def with_prices_of_zero(instance):
    def zero(price):
        return None if price is None else 0

    return replace(
        instance,
        customers=[replace(c, carrier_cost=zero(c.carrier_cost)) for c in instance.customers],
        stations=[replace(s, opening_cost=zero(s.opening_cost)) for s in instance.stations],
        vehicle_types=[replace(v, fixed_cost=0) for v in instance.vehicle_types],
    )


def assert_proves(instance, optimum, **way):
    result = ee.solve(instance, **way)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        # The oracle adds in another order, which costs a few of the last bits.
        gap = 1e-6 * running_costs(instance, result) + 6 * math.ulp(optimum.objective)
        assert abs(result.objective - optimum.objective) <= gap
        same_fleet = (p for p in result.statistics.history if p.vehicles == result.vehicles)
        assert max(p.lower_bound or 0 for p in same_fleet) <= optimum.objective + gap
    return result


@pytest.fixture(scope="module")
def drop_penalty():
    return ee.read(CASES / "inputs" / "drop-penalty.json")


@pytest.mark.parametrize("way", EXACT)
def test_a_detour_is_not_optimal_beside_a_penalty(drop_penalty, way):
    detour = ee.read_solution(CASES / "inputs" / "drop-penalty-plan.txt", drop_penalty)
    result = ee.solve(drop_penalty, initial=detour, **way)
    assert (result.status, result.objective, result.notes) == ("optimal", 1000000140, ())


def test_the_gap_of_a_detour_beside_a_penalty(drop_penalty):
    detour = ee.read_solution(CASES / "inputs" / "drop-penalty-plan.txt", drop_penalty)
    report = ee.validate(drop_penalty, detour, gap=True)
    assert (report.objective, report.lower_bound) == (1000000240, 1000000140)


@pytest.mark.parametrize("way", EXACT)
def test_the_result_says_where_precision_ends(drop_penalty, way):
    customers = [replace(c, carrier_cost=1e12) for c in drop_penalty.customers]
    result = ee.solve(replace(drop_penalty, customers=customers), **way)
    assert (result.status, result.objective) == ("optimal", 1e12 + 140)
    (note,) = result.notes
    assert "optimal only to within 0.0005" in note


KINDS = ["vrppc", "elrp", "mixed", "relrp", "cvrp", "reload", "swap", "chargers"]
SIZES = [1e3, 1e6, 1e9, 1e12, 4e4]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "seed",
    [pytest.param(s, marks=() if s in (0, 1, 3, 4) else pytest.mark.slow) for s in range(160)],
)
def test_random_instances_with_large_costs(shape, seed):
    plain = random_instance(seed, KINDS[seed % len(KINDS)])
    instance = with_large_costs(plain, SIZES[(seed + len(shape)) % len(SIZES)], shape, seed)
    optimum = best_plan(instance)
    for way in EXACT:
        assert_proves(instance, optimum, **way.values[0])


@pytest.mark.parametrize("way", EXACT)
@pytest.mark.parametrize("size", [10, 1e12])
def test_a_plan_with_no_running_costs(size, way):
    rng = random.Random(0)
    customers = [
        ee.Customer(f"C{k}", *(rng.uniform(2, 5) * size for _ in "xy"), carrier_cost=size * price)
        for k, price in enumerate(rng.uniform(0.5, 1) for _ in range(5))
    ]
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=customers)
    assert assert_proves(instance, best_plan(instance), **way).vehicles == 0


def test_inserted_stations_mind_detours_and_loads_beside_a_huge_vehicle_cost():
    small, large = (
        ee.VehicleType(name, capacity=size, fixed_cost=1e12, battery=ee.Battery(reach))
        for name, size, reach in (("small", 1, 500), ("large", 9, 70))
    )
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=[ee.Customer("C", 40, 0, demand=5)],
        stations=[
            ee.Station(name, 40, y, time_per_energy=0) for name, y in (("near", 9), ("far", 30))
        ],
        vehicle_types=[small, large],
    )
    report = ee.validate(instance, [["C", "far"]], insert_stations=True)
    assert (report.valid, report.objective) == (True, 1e12 + 40 + 9 + 41)


@pytest.mark.parametrize(("price", "step"), [(3e11, 1), (3e11 + 0.02, 0.01), (3e11 + 0.005, 0)])
def test_granularity_sees_the_cents_of_a_huge_price(price, step):
    network = build_network(
        ee.Instance(
            depot=ee.Depot("D", 0, 0),
            customers=[ee.Customer("A", 3, 4)],
            vehicle_types=[ee.VehicleType(fixed_cost=price)],
            objective="cost",
        )
    )
    assert granularity(network, FixedCosts.of(network)) == step
