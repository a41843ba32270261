"""Shipments, with values that can be worked out."""

from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Shipment,
    Station,
    VehicleType,
)
from evrp_exact.validate import validate
from evrp_exact.validation import check_plan

# On a line, 10 apart. A sends 5 to C, and B sends 3 to E. The depot supplies B and C.
LINE = Instance(
    depot=Depot("D", 0, 0),
    customers=[
        Customer("A", 10, 0),
        Customer("B", 20, 0, demand=1),
        Customer("C", 30, 0, demand=2),
        Customer("E", 40, 0),
    ],
    stations=[Station("R", 20, 0, reload_time=0)],
    shipments=[Shipment("A", "C", 5), Shipment("B", "E", 3)],
)


def check(*routes, instance=LINE, **fields):
    instance = replace(instance, vehicle_types=[VehicleType(**fields)])
    return check_plan(instance, [list(route) for route in routes])


def faults(report):
    return [(v.kind, v.route, v.stop, v.amount) for v in report.violations]


@pytest.mark.parametrize(
    ("route", "loads"),
    [
        ("ABCE", [3, 8, 10, 3, 0, 0]),
        ("ACBE", [3, 8, 1, 3, 0, 0]),
        ("ABRCE", [1, 6, 8, 10, 3, 0, 0]),
    ],
)
def test_a_shipment_is_on_board_between_its_ends(route, loads):
    report = check(route, capacity=10)
    assert report.valid
    assert [visit.load for visit in report.routes[0].schedule] == loads


def test_cost_and_energy_follow_the_load_of_each_leg():
    carried = 10 * (3 + 8 + 10 + 3)
    report = check("ABCE", load_cost=0.5, battery=Battery(200, 1, load_consumption=0.25))
    assert report.objective == 80 + 0.5 * carried
    assert report.routes[0].schedule[-1].charge == 200 - 80 - 0.25 * carried
    assert faults(check("ABCE", battery=Battery(139, 1, load_consumption=0.25))) == [
        ("battery", 1, "D", 1)
    ]


@pytest.mark.parametrize(
    ("routes", "fault", "text"),
    [
        (["ABE", "C"], ("pairing", 2, "C", None), "shipment that route 1 picks up at A"),
        (["CABE"], ("precedence", 1, "C", None), "to C before it picks up the shipment at A"),
        (["ABE"], ("missing", None, "C", None), "C is not served; it is the delivery of the"),
        (["BCE"], ("missing", None, "A", None), "it is the pickup of the shipment to C"),
        (["AC", "BEC"], ("duplicate", 2, "C", 1), "C is served 2 times"),
        (["ABCE"], ("capacity", 1, "B", 3), "carries 10 on the leg from B to C, which is 3 above"),
    ],
)
def test_one_fault_gives_one_violation(routes, fault, text):
    report = check(*routes, capacity=7)
    assert faults(report) == [fault]
    assert text in report.violations[0].message


def test_overloads_count_apart_if_a_leg_between_them_fits():
    assert faults(check("ACBE", capacity=2.5)) == [
        ("capacity", 1, "A", 5.5),
        ("capacity", 1, "B", 0.5),
    ]


@pytest.mark.parametrize(("excess", "valid"), [(1e-6, True), (1.1e-6, False)])
def test_the_load_has_the_usual_tolerance(excess, valid):
    assert check("ABCE", capacity=10 - excess).valid == valid


def test_a_type_must_fit_the_heaviest_leg():
    kinds = [VehicleType("small", capacity=8), VehicleType("large", capacity=10, fixed_cost=1)]
    instance = replace(LINE, vehicle_types=kinds)
    for route, kind in (("ACBE", "small"), ("ABCE", "large")):
        assert check_plan(instance, [list(route)]).routes[0].vehicle_type == kind


def test_a_depot_supplies_no_shipments():
    assert check("ABCE", instance=replace(LINE, depot=Depot("D", 0, 0, capacity=3))).valid


def test_each_scenario_pairs_its_own_shipments():
    days = [Scenario(name, list(map(Order, ids))) for name, ids in (("all", "ABCE"), ("few", "BE"))]
    instance = replace(LINE, scenarios=days)
    assert check_plan(instance, {"all": [list("ABCE")], "few": [list("BE")]}).valid
    report = check_plan(instance, {"all": [list("ABCE")], "few": [["B"], ["E"]]})
    assert [(v.kind, v.scenario) for v in report.violations] == [("pairing", "few")]


def test_station_insertion_leaves_a_wrong_order_to_the_validator():
    van = replace(LINE.vehicle_types[0], battery=Battery(50))
    station = Station("S", 25, 0, time_per_energy=0)
    instance = replace(LINE, vehicle_types=[van], stations=[station])
    report = validate(instance, [[*"CABE"]], insert_stations=True)
    assert {violation.kind for violation in report.violations} == {"precedence"}
    assert not any("cannot be completed" in note for note in report.notes)
