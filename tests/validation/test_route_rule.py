"""A rule of the user's own in `validate`: surcharges, bans, types and stations."""

import math
from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Battery,
    ClaimedCost,
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Route,
    Scenario,
    Solution,
    Station,
    VehicleType,
)
from evrp_exact.problem.route_rule import with_route_rule
from evrp_exact.validate import validate
from evrp_exact.validation.cost import running_cost
from support.oracle import best_plan
from support.random_instances import KINDS, random_instance
from support.random_route_rules import random_rule

LINE = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("A", 10, 0), Customer("B", 24, 0)],
    vehicle_types=[VehicleType(fixed_cost=100)],
)
DAYS = [
    Scenario("mon", [Order("A"), Order("B")], weight=2),
    Scenario("tue", [Order("A")], weight=3),
]
WEEK = {"mon": [["A", "B"]], "tue": [["A"]]}
TYPES = [VehicleType("van"), VehicleType("bus", distance_cost=2)]


@pytest.mark.parametrize(
    "objective",
    [
        "cost",
        "distance",
        "vehicles-cost",
        "vehicles-distance",
        "vehicles-time",
        "vehicles-driving-time",
    ],
)
def test_a_surcharge_is_a_weighted_running_cost(objective):
    def rule(customers, _kind, day):
        return len(customers) + 10 * (day == "tue")

    instance = replace(LINE, scenarios=DAYS, objective=objective)
    plain, ruled = validate(instance, WEEK), validate(instance, WEEK, route_rule=rule)
    assert (ruled.valid, ruled.objective) == (True, plain.objective + 2 * 2 + 3 * 11)
    assert running_cost(with_route_rule(instance, rule), ruled) == 2 * 50 + 3 * 31


def test_a_forbidden_route():
    report = validate(LINE, [["A"], ["B"]], route_rule=lambda r, *_: math.inf if "B" in r else 1)
    (violation,) = report.violations
    assert (violation.kind, violation.route, report.objective) == ("route_rule", 2, 269)
    assert violation.message == "route 2 is forbidden by the route_rule"


@pytest.mark.parametrize(("surcharge", "best"), [(47, "van"), (49, "bus"), (math.inf, "bus")])
def test_the_rule_takes_part_in_the_choice_of_types(surcharge, best):
    instance = replace(LINE, vehicle_types=TYPES)
    report = validate(
        instance, [["A", "B"]], route_rule=lambda _, k, __: surcharge if k == "van" else 0
    )
    assert (report.valid, report.routes[0].vehicle_type) == (True, best)


def test_a_ban_on_one_day_decides_a_consistent_vehicles_type():
    instance = replace(LINE, vehicle_types=TYPES, scenarios=DAYS, consistency=Consistency())
    report = validate(
        instance, WEEK, route_rule=lambda _, *w: math.inf if w == ("van", "tue") else 0
    )
    assert (report.valid, [r.vehicle_type for r in report.routes]) == (True, ["bus", "bus"])


def test_the_rule_hears_only_of_orders_and_types_that_exist():
    calls = []
    instance = replace(LINE, scenarios=DAYS, stations=[Station("S", 5, 0, time_per_energy=1)])
    plan = [
        Route(("B", "S", "X", "D", "A", "B"), scenario="mon", vehicle_type="ship"),
        Route(("B", "A"), scenario="tue"),
        *(Route(stops, scenario="tue") for stops in (("X",), ("B",), ("S",), ())),
    ]
    validate(instance, plan, route_rule=lambda *call: calls.append(call) or 0)
    assert calls == [(("B", "A"), "vehicle", "mon"), (("A",), "vehicle", "tue")]


def test_a_stated_cost_may_leave_out_the_surcharges():
    plan = Solution([Route(("A", "B"))], claimed_cost=ClaimedCost(48, 0))
    report = validate(replace(LINE, objective="distance"), plan, route_rule=lambda *_: 5)
    assert report.notes == ("the stated cost is right without the surcharges of the route_rule",)


ROAD = replace(
    LINE,
    stations=[Station("near", 20, 0, time_per_energy=1)],
    vehicle_types=[
        VehicleType("long", battery=Battery(50)),
        VehicleType("short", battery=Battery(30), distance_cost=2),
    ],
)


@pytest.mark.parametrize(("surcharge", "best"), [(47, "long"), (49, "short"), (math.inf, "short")])
def test_stations_are_inserted_for_the_type_that_the_rule_favours(surcharge, best):
    def rule(_customers, kind, _day):
        return surcharge if kind == "long" else 0

    report = validate(ROAD, [["A", "B"]], insert_stations=True, route_rule=rule)
    (route,) = report.routes
    assert (report.valid, route.vehicle_type, "near" in route.stops) == (
        True,
        best,
        best == "short",
    )
    assert report.objective == min(48 + surcharge, 96)


def test_a_forbidden_route_gets_its_stations_and_stays_forbidden():
    instance, plan = replace(ROAD, vehicle_types=ROAD.vehicle_types[1:]), [["A", "B"]]
    advised = validate(instance, plan, route_rule=lambda *_: math.inf)
    assert advised.notes[-1].startswith("route 1 keeps its battery and windows with other stations")
    completed = validate(instance, plan, insert_stations=True, route_rule=lambda *_: math.inf)
    assert [violation.kind for violation in completed.violations] == ["route_rule"]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)])
def test_the_oracles_orders_are_completed_at_its_cost(kind, seeds):
    for seed in seeds:
        instance = random_instance(seed, kind, 3)
        rule = random_rule(7 + seed, instance)
        if best := best_plan(instance, rule):
            plan = [replace(route, vehicle_type=None) for route in best.routes]
            report = validate(instance, plan, insert_stations=True, route_rule=rule)
            assert report.violations == ()
            assert report.objective == pytest.approx(best.objective, abs=1e-4)
