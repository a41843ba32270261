"""Several depots, candidates among them, and their capacities."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.problem import Battery, Customer, Depot, Order, Scenario, Station, VehicleType
from evrp_exact.validation import check_plan
from evrp_exact.validation.cost import running_cost

TOWNS = ee.Instance(
    depots=[Depot("W", 0, 0, capacity=5), Depot("E", 100, 0, opening_cost=7, window=(30, 300))],
    customers=[Customer("A", 10, 0, demand=3), Customer("B", 80, 0, demand=4)],
)


def plan(*routes):
    return [list(route) for route in routes]


def faults(report):
    return [(violation.kind, violation.stop, violation.amount) for violation in report.violations]


def test_one_end_names_the_depot_and_opens_it():
    report = check_plan(TOWNS, [["W", "A"], ["B", "E_end"], []])
    assert [route.stops for route in report.routes] == [("W", "A", "W"), ("E", "B", "E")]
    assert (report.objective, running_cost(TOWNS, report)) == (67, 60)
    assert report.solution.open_depots == ("E",)
    assert report.routes[1].schedule[0].departure == 30
    with pytest.raises(ee.InputError, match="route 2 names no depot at either end"):
        check_plan(TOWNS, plan("WA", "B"))


def test_listed_depots_are_paid_for_and_others_are_closed():
    roomy = replace(TOWNS, depots=[Depot("W", 0, 0), TOWNS.depots[1]])
    assert ee.validate(roomy, plan("WAB"), open_depots=["E"]).objective == 167
    assert ee.validate(roomy, plan("WAB")).solution.open_depots == ()
    closed = ee.validate(TOWNS, plan("EAB"), open_depots=[])
    assert faults(closed) == [("closed_depot", "E", None)]
    with pytest.raises(ee.InputError, match="cannot open 'A', which is not a depot"):
        ee.validate(TOWNS, plan("EAB"), open_depots=["A"])
    listed = ee.Solution([ee.Route(tuple("EAB"))], open_depots=["E", "X"])
    assert faults(check_plan(TOWNS, listed)) == [("unknown_stop", "X", None)]


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        (["WAB"], ("depot_capacity", "W", 2)),
        (["WA", "WB"], ("depot_capacity", "W", 2)),
        (["EBAW"], ("depot_return", "W", None)),
        (["EBWAE"], ("depot", "W", None)),
    ],
)
def test_each_rule_has_its_violation(routes, fault):
    assert faults(check_plan(TOWNS, plan(*routes))) == [fault]


def test_capacity_holds_in_each_scenario():
    days = [Scenario("mon", [Order("A")]), Scenario("tue", [Order("B", demand=6)])]
    report = check_plan(replace(TOWNS, scenarios=days), {"mon": plan("WA"), "tue": plan("WB")})
    assert faults(report) == [("depot_capacity", "W", 1)]
    assert report.violations[0].scenario == "tue"


def test_types_keep_to_their_depots_and_are_counted_over_all():
    west = VehicleType("west", depots=["W"])
    both = VehicleType("both", distance_cost=2, count=1)
    instance = replace(TOWNS, vehicle_types=[west, both])
    report = check_plan(instance, plan("WA", "EB"))
    assert [route.vehicle_type for route in report.routes] == ["west", "both"]
    assert report.objective == 20 + 80 + 7
    named = [ee.Route(tuple("EAB"), vehicle_type="west")]
    assert faults(check_plan(instance, named)) == [("vehicle_depot", "E", None)]
    one = replace(TOWNS, vehicle_types=[both])
    assert faults(check_plan(one, plan("WA", "EB"))) == [("fleet", None, 1)]


def test_time_and_energy_go_by_the_route_s_own_depot():
    assert check_plan(replace(TOWNS, objective="vehicles-time"), plan("WA", "EB")).objective == 60
    instance = replace(
        TOWNS,
        depots=[Depot("W", 0, 0, energy_price=1), Depot("E", 100, 0, energy_price=3)],
        stations=[Station("S", at="B", time_per_energy=1)],
        vehicle_types=[VehicleType(distance_cost=0, battery=Battery(25))],
    )
    report = check_plan(instance, plan("WA", "EB"))
    assert (report.valid, report.objective) == (True, 20 * 1 + 40 * 3)
