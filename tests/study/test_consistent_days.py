"""`compare_plans` and the gap under consistency, which need branch-price-and-cut."""

import math
from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Battery,
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.study import compare_plans
from evrp_exact.validate import validate
from support.oracle import best_plan

# No two customers fit a vehicle, so two vehicles a day make a fleet of three.
TRIANGLE = Instance(
    depots=[Depot("W", -20, 0, opening_cost=50), Depot("E", 20, 0, opening_cost=50)],
    customers=[
        Customer("A", -30, 0, demand=1),
        Customer("B", -5, 9, demand=1),
        Customer("C", 30, 0, demand=1),
    ],
    vehicle_types=[VehicleType(capacity=1, fixed_cost=10)],
    scenarios=[Scenario(pair, map(Order, pair)) for pair in ("AB", "BC", "AC")],
    consistency=Consistency(5),
)


def test_every_compared_plan_is_consistent_and_best_for_its_depots():
    comparison = compare_plans(TRIANGLE)
    assert comparison.plans[0].cost == pytest.approx(best_plan(TRIANGLE).objective)
    assert len({plan.open_depots for plan in comparison.plans}) > 1
    for plan in comparison.plans:
        built = [replace(d, opening_cost=None) for d in TRIANGLE.depots if d.id in plan.open_depots]
        best = best_plan(replace(TRIANGLE, depots=built))
        assert (plan.status, plan.vehicles) == ("optimal", 3)
        assert plan.cost == pytest.approx(best.objective + 50 * len(built))


def test_days_that_work_alone_may_fail_together():
    plans = compare_plans(replace(TRIANGLE, max_vehicles=2)).plans
    assert {(plan.status, plan.failed) for plan in plans} == {("infeasible", ())}


def test_batteries_are_refused():
    electric = [VehicleType(battery=Battery(500))]
    with pytest.raises(UnsupportedError, match="consistency together with a battery"):
        compare_plans(replace(TRIANGLE, vehicle_types=electric, consistency=Consistency()))


@pytest.mark.parametrize("objective", ["cost", "vehicles-distance"])
@pytest.mark.parametrize("is_ruled", [False, True])
def test_the_gap_is_to_the_optimum(objective, is_ruled):
    instance, rule = replace(TRIANGLE, objective=objective), None
    if is_ruled:
        instance = replace(instance, consistency=None)
        rule = lambda route, _kind, day: math.inf if len(route) > 1 else 7 * (day == "AB")  # noqa: E731
    plan = {day.scenario: [["E", c.id] for c in day.customers] for day in instance.days}
    report = validate(instance, plan, gap=True, route_rule=rule)
    assert report.lower_bound == pytest.approx(best_plan(instance, rule).objective, abs=1e-4)
    assert report.gap > 0
