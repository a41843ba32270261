"""The rules of consistency, one by one and against the oracle."""

import math
import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from evrp_exact.problem import (
    Battery,
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Period,
    Route,
    Scenario,
    Station,
    Travel,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.validate import validate
from evrp_exact.validation import check_plan
from evrp_exact.validation.cost import running_cost
from support.oracle import best_plan
from support.random_consistency import KINDS, random_instance

A, B, C = Customer("A", 10, 0), Customer("B", 20, 0), Customer("C", 0, 10)


def week(days, spread=None, **fields):
    """`days` has a word for each day, and that a letter for each order."""
    fields = {"customers": [A, B, C], **fields}
    if "depots" not in fields:
        fields["depot"] = Depot("D", 0, 0)
    scenarios = [Scenario(f"d{at}", map(Order, day)) for at, day in enumerate(days.split(), 1)]
    return Instance(scenarios=scenarios, consistency=Consistency(spread), **fields)


def route(day, stops, vehicle=None, kind=None):
    return Route(tuple(stops), scenario=f"d{day}", vehicle=vehicle, vehicle_type=kind)


def faults(instance, *routes):
    return [(v.kind, v.route, v.message) for v in check_plan(instance, routes).violations]


def test_the_fleet_may_exceed_that_of_the_busiest_day():
    instance = week("AB BC AC", vehicle_types=[VehicleType(fixed_cost=100)])
    plan = [route(day, stop) for day, stops in enumerate(["AB", "BC", "AC"], 1) for stop in stops]
    report = check_plan(instance, plan)
    assert (report.valid, report.vehicles, report.objective) == (True, 3, 460)
    assert running_cost(instance, report) == 160
    assert [r.vehicle for r in report.routes] == [1, 2, 2, 3, 1, 3]
    assert report.notes == (
        "routes that name no vehicle were given the fewest vehicles that will do",
    )
    assert faults(replace(instance, max_vehicles=2), *plan) == [
        ("fleet", None, "the plan needs 3 vehicles, but the limit is 2")
    ]
    (fault,) = faults(replace(instance, vehicle_types=[VehicleType("van", count=2)]), *plan)
    assert fault[2] == (
        "the plan needs 3 vehicles of type van (vehicles 1, 2 and 3), but the fleet has 2"
    )


def test_a_plan_keeps_its_own_vehicles():
    report = check_plan(week("A B"), [route(1, "A", 7), route(2, "B", 3)])
    assert (report.vehicles, [r.vehicle for r in report.routes], report.notes) == (2, [7, 3], ())
    report = check_plan(week("AC B"), [route(1, "C"), route(1, "A", 1), route(2, "B")])
    assert (report.vehicles, [r.vehicle for r in report.routes]) == (2, [2, 1, 1])


def test_a_vehicle_means_nothing_without_consistency():
    report = check_plan(replace(week("AB"), consistency=None), [route(1, "A", 1), route(1, "B", 1)])
    assert (report.valid, report.vehicles, report.routes[0].vehicle) == (True, 2, None)


def test_two_vehicles_for_a_customer():
    assert faults(week("A A A"), route(1, "A", 1), route(2, "A", 2), route(3, "A", 1)) == [
        (
            "changed_vehicle",
            2,
            "customer A must keep its vehicle, but is served by 2 vehicles: "
            "vehicle 1 on routes 1 and 3 and vehicle 2 on route 2",
        )
    ]


def test_without_vehicles_the_fewest_customers_are_blamed():
    report = check_plan(week("ABC ABC"), [route(1, "ABC"), route(2, "A"), route(2, "BC")])
    assert [(v.kind, v.stop) for v in report.violations] == [("changed_vehicle", "A")]


def test_a_duplicate_is_one_fault():
    found = faults(week("AB AB", 0), route(1, "AB"), route(2, "AB"), route(2, "B"))
    assert [kind for kind, *_ in found] == ["duplicate"]


def test_two_routes_on_a_day():
    assert faults(week("AB"), route(1, "A", 1), route(1, "B", 1)) == [
        (
            "second_route",
            2,
            "vehicle 1 drives routes 1 and 2 in scenario d1, but may drive only one a day",
        )
    ]


def test_a_vehicle_keeps_its_type_and_depot():
    kinds, depots = [VehicleType("van"), VehicleType("bus")], [Depot("D", 0, 0), Depot("E", 5, 5)]
    instance = week("A B", vehicle_types=kinds, depots=depots)
    assert faults(instance, route(1, "DA", 1, "van"), route(2, "EB", 1, "bus")) == [
        (
            "changed_type",
            2,
            "vehicle 1 must keep its type, but has type van on route 1 and type bus on route 2",
        ),
        (
            "changed_depot",
            2,
            "vehicle 1 must keep its depot, but has depot D on route 1 and depot E on route 2",
        ),
    ]
    assert check_plan(instance, [route(1, "DA"), route(2, "EB")]).vehicles == 2
    report = check_plan(instance, [route(1, "DA", 1), route(2, "DB", 1, "bus")])
    assert [r.vehicle_type for r in report.routes] == ["bus", "bus"]


def test_the_spread_has_the_usual_tolerance():
    plan = route(1, "AB"), route(2, "BA")
    assert not faults(week("AB AB", 20 - 1e-6), *plan)
    assert faults(week("AB AB", 20 - 2e-6), *plan)
    assert faults(week("AB AB", 5), *plan) == [
        (
            "arrival_spread",
            2,
            "customer A is served at time 10 in scenario d1 (route 1) and at time 30 in scenario "
            "d2 (route 2); the spread of 20 is 15 above the arrival_spread of 5",
        )
    ]


def test_the_spread_is_of_the_starts_of_service():
    instance = week("AB AB", 0, customers=[replace(A, window=(100, 200)), B])
    found = check_plan(instance, [route(1, "AB"), route(2, "BA")]).violations
    assert [(v.stop, v.amount) for v in found] == [("B", 90)]


def test_a_type_is_chosen_that_keeps_the_spread():
    kinds = [VehicleType("slow"), VehicleType("fast", travel=Travel(speed=5), distance_cost=2)]
    plan = route(1, "AB"), route(2, "BA")
    for spread, best in (20, "slow"), (5, "fast"):
        report = check_plan(week("AB AB", spread, vehicle_types=kinds), plan)
        assert (report.valid, report.routes[0].vehicle_type) == (True, best)


def test_under_a_spread_vehicles_leave_at_the_opening():
    kind = VehicleType(time_cost=1, distance_cost=0, max_duration=50)
    instance = week("A", customers=[replace(A, window=(100, 200))], vehicle_types=[kind])
    assert check_plan(instance, [["A"]]).objective == 20
    report = check_plan(replace(instance, consistency=Consistency(5)), [["A"]])
    assert (report.objective, report.routes[0].schedule[0].departure) == (110, 0)
    assert [v.kind for v in report.violations] == ["max_duration"]


def test_under_a_spread_nobody_waits_for_a_faster_road():
    travel = Travel(periods=[Period(0, 0.5), Period(100, 1)])
    instance = week("A", travel=travel, objective="vehicles-driving-time")
    assert check_plan(instance, [["A"]]).objective == 20
    assert check_plan(replace(instance, consistency=Consistency(5)), [["A"]]).objective == 40


def test_another_rounding_may_keep_the_spread():
    instance = week("AB B", 0, customers=[Customer("A", 10, 1), B])
    report = check_plan(instance, [route(1, "AB"), route(2, "B")])
    assert any(note.startswith("the plan is valid if distances are") for note in report.notes)


def test_batteries_are_judged_but_get_no_stations_and_no_gap():
    kinds = [VehicleType("ev", battery=Battery(25), distance_cost=0.5), VehicleType("diesel")]
    station = Station("S", 20, 0, time_per_energy=1)
    instance = week("A AB", vehicle_types=kinds, stations=[station])
    charging = validate(instance, [route(1, "A"), route(2, "ASB")], gap=True)
    assert (charging.valid, charging.objective) == (True, 30)
    assert "consistency together with a battery" in charging.notes[-1]
    direct = [route(1, "A"), route(2, "AB")]
    assert [r.vehicle_type for r in validate(instance, direct).routes] == ["diesel", "diesel"]
    with pytest.raises(UnsupportedError, match="placed exactly with consistency"):
        validate(instance, direct, insert_stations=True)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 30), marks=pytest.mark.slow)])
def test_the_oracles_plans_are_valid_at_its_cost(kind, seeds):
    for seed in seeds:
        instance = random_instance(seed, kind, 4)
        if (best := best_plan(instance)) is None:
            continue
        report = check_plan(instance, best.routes)
        assert (report.violations, report.vehicles) == ((), best.vehicles)
        assert report.objective == pytest.approx(best.objective, abs=1e-4)
        bare = [
            replace(r, vehicle=None, vehicle_type=None)
            if random.Random(r.stops[1]).random() < 0.7
            else r
            for r in best.routes
        ]
        completed = check_plan(instance, bare)
        assert (completed.violations, completed.vehicles <= best.vehicles) == ((), True)


def every_plan(instance):
    """With vehicles and types."""
    names = [customer.id for customer in instance.customers]
    bases = list(product(instance.vehicle_types, instance.all_depots))
    for drivers in product(range(1, len(names) + 1), repeat=len(names)):
        if any(driver > max(drivers[:at], default=0) + 1 for at, driver in enumerate(drivers)):
            continue
        driver_of, tours = dict(zip(names, drivers, strict=True)), {}
        for day in instance.days:
            for customer in day.customers:
                tours.setdefault((day.scenario, driver_of[customer.id]), []).append(customer.id)
        for fleet in product(bases, repeat=max(drivers)):
            for orders in product(*map(permutations, tours.values())):
                yield [
                    Route(
                        (fleet[v - 1][1].id, *stops),
                        scenario=day,
                        vehicle=v,
                        vehicle_type=fleet[v - 1][0].id,
                    )
                    for (day, v), stops in zip(tours, orders, strict=True)
                ]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("seeds", "size"), [(range(2), 2), pytest.param(range(8), 3, marks=pytest.mark.slow)]
)
def test_no_valid_plan_beats_the_oracle(kind, seeds, size):
    for seed in seeds:
        instance = random_instance(seed, kind, size)
        reports = (check_plan(instance, plan) for plan in every_plan(instance))
        ranks = [(r.vehicles * instance.fleet_first, r.objective) for r in reports if r.valid]
        best = best_plan(instance)
        rank = (best.vehicles * instance.fleet_first, best.objective) if best else (math.inf, 0)
        assert min(ranks, default=(math.inf, 0)) == pytest.approx(rank, abs=1e-4)
