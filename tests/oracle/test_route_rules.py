"""The oracle under a route_rule agrees with sums by hand and with trying every plan."""

import math
import os
import subprocess
import sys
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import pytest

from evrp_exact.problem import (
    Battery,
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    VehicleType,
)
from support.milp import slow_unless
from support.oracle import best_plan
from support.oracle_routes import route_cost
from support.random_kinds import random_instance
from support.random_route_rules import FAMILIES, random_rule

STREET = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("A", 10, 0), Customer("B", 20, 0), Customer("C", 30, 0)],
)
DAYS = [
    Scenario("mon", [Order("A"), Order("B")], weight=3),
    Scenario("tue", [Order("A"), Order("B")], weight=0),
]


def only(*allowed):
    return lambda customers, _kind, _day: 0 if "".join(customers) in allowed else math.inf


def test_a_longer_order_is_allowed_though_all_its_parts_are_forbidden():
    plan = best_plan(STREET, only("BAC"))
    assert plan.objective == 20 + 10 + 20 + 30
    assert [route.stops for route in plan.routes] == [("D", "B", "A", "C", "D")]
    assert best_plan(STREET, only("AB", "BC")) is None


def test_the_rule_sees_no_stations_and_may_call_for_a_candidate():
    van = VehicleType(battery=Battery(60))
    plug = Station("S", 30, 0, time_per_energy=1, opening_cost=9)
    instance = replace(STREET, vehicle_types=[van], stations=[plug])
    assert [best_plan(instance, only(order)).objective for order in ("ABC", "BAC")] == [60, 89]


def test_a_surcharge_is_weighted_and_a_ban_is_not():
    instance = replace(STREET, scenarios=DAYS)
    assert best_plan(instance, lambda *_: 5).objective == 3 * (40 + 5)
    assert best_plan(instance, lambda _route, _kind, day: math.inf if day == "tue" else 0) is None


def test_the_fleet_still_comes_first():
    instance = replace(STREET, objective="vehicles-distance")
    plan = best_plan(instance, lambda route, _kind, _day: 1000 * (len(route) == 3))
    assert (plan.vehicles, plan.objective) == (1, 1060)


def test_the_rule_tells_types_apart_and_leaves_the_carrier_alone():
    def rule(route, kind, day):
        assert day is None
        return math.inf if "C" in route else {"van": 50, "bike": 1}[kind]

    instance = replace(
        STREET,
        customers=[*STREET.customers[:2], Customer("C", 30, 0, carrier_cost=500)],
        vehicle_types=[VehicleType("van"), VehicleType("bike", distance_cost=2)],
    )
    assert best_plan(instance, rule).objective == 2 * 40 + 1 + 500


@pytest.mark.parametrize(("spread", "expected"), [(None, 3 * 40), (20, 3 * 40), (19, 3 * 60)])
def test_a_rule_combines_with_consistency(spread, expected):
    def rule(route, _kind, day):
        return math.inf if (day, *route) in (("mon", "A", "B"), ("tue", "B", "A")) else 0

    instance = replace(STREET, scenarios=DAYS, consistency=Consistency(spread))
    assert best_plan(instance, rule).objective == expected


@pytest.mark.parametrize("seed", [slow_unless(seed == 0, seed) for seed in range(6)])
@pytest.mark.parametrize(
    "kind",
    ["relrp", "vrppc", "reload", "depots-battery", "shipments", "speeds", "roads", "taper-prices"],
)
def test_a_rule_of_zeros_changes_no_optimum(kind, seed):
    instance = random_instance(seed, kind, 2 if kind == "taper-prices" else 4)
    plain, ruled = best_plan(instance), best_plan(instance, lambda *_: 0)
    assert (ruled and ruled.objective) == pytest.approx(plain and plain.objective)


def cheapest_split(instance, rule, tour):
    """The least cost of cutting this order of customers into routes."""
    vehicle, best = instance.vehicle_types[0], math.inf if tour else 0.0
    for size in range(1, len(tour) + 1):
        cost = route_cost(instance, vehicle, instance.depot, tour[:size])
        cost += rule(tuple(customer.id for customer in tour[:size]), vehicle.id, None)
        best = min(best, cost + cheapest_split(instance, rule, tour[size:]))
    return best


@pytest.mark.parametrize("seed", [slow_unless(seed < 10, seed) for seed in range(60)])
def test_the_optimum_is_the_best_split_of_any_tour(seed):
    instance = random_instance(seed, "vrptw" if seed % 3 else "cvrp", 4)
    van = replace(instance.vehicle_types[0], count=None)
    instance = replace(instance, objective="distance", max_vehicles=None, vehicle_types=[van])
    rule = random_rule(seed, instance)
    best = min(cheapest_split(instance, rule, tour) for tour in permutations(instance.customers))
    plan = best_plan(instance, rule)
    assert (plan.objective if plan else math.inf) == pytest.approx(best, rel=1e-12)


def test_every_family_often_changes_the_optimum_and_some_rules_leave_no_plan():
    instances = [random_instance(seed, kind, 5) for seed in range(8) for kind in ("cvrp", "vrptw")]
    solved = [(instance, plan) for instance in instances if (plan := best_plan(instance))]
    blocked = 0
    for family in FAMILIES:
        pairs = [(old, best_plan(i, random_rule(0, i, family))) for i, old in solved]
        changed = sum(new.objective != old.objective for old, new in pairs if new)
        assert changed >= len(solved) / 5, family
        blocked += sum(new is None for _, new in pairs)
    assert 0 < blocked < len(FAMILIES) * len(solved) / 3


@pytest.mark.slow
def test_instances_and_rules_are_the_same_in_every_process():
    script = """
from support.oracle import best_plan
from support.random_consistency import random_instance
from support.random_route_rules import random_rule
for seed in range(20):
    instance = random_instance(seed, "combined", 4)
    plan = best_plan(instance, random_rule(seed, instance))
    print(plan and plan.objective)
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            cwd=Path(__file__).parents[1],
            env=os.environ | {"PYTHONHASHSEED": salt},
        )
        for salt in "12"
    }
    assert len(outputs) == 1
