from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.reporting.verdicts import describe_instance, outcome_page
from support.samples import SAMPLES

DIESEL = ee.Fuel(price=2, co2_per_litre=2.5)
TRUCK = ee.VehicleType(
    "truck", distance_cost=0.5, load_cost=0.01, drag_cost=0.25, driving_cost=0.2, fuel=DIESEL
)
STREET = ee.Instance(
    depot=ee.Depot("D", 0, 0),
    customers=(ee.Customer("A", 10, 0, demand=3, service=7), ee.Customer("B", 30, 0)),
    shipments=(ee.Shipment("A", "B", 5),),
    vehicle_types=(replace(TRUCK, time_cost=1, fixed_cost=9),),
    travel=ee.Travel(speed=2),
)
LITRES = (60 * (0.5 + 0.25 * 2**2) + 0.01 * (10 * 3 + 20 * 5) + 0.2 * 30) / 2
SPEEDS_PLAN = [["C1", "C2", "C3", "C4"], ["C5", "C6", "C7"]]


def column(table, name):
    return [row.cells[table.columns.index(name)] for group in table.groups for row in group]


@pytest.mark.parametrize("objective", ["cost", "distance"])
def test_litres_leave_out_wages_and_fixed_costs(objective):
    instance = replace(STREET, objective=objective)
    report = ee.validate(instance, [["A", "B"]])
    document = ee.to_document(report)
    for figures in (document, *document["routes"], vars(report.solution), vars(report.routes[0])):
        assert (figures["litres"], figures["co2_kg"]) == pytest.approx((LITRES, 2.5 * LITRES))
    fact = dict(outcome_page(report, instance).facts)["Fuel"]
    assert fact == f"{LITRES:.2f} litres, {2.5 * LITRES:.2f} kg of CO2"


def test_litres_are_weighted_by_scenario():
    orders = (ee.Order("A"), ee.Order("B"))
    days = (ee.Scenario("mon", orders, weight=0.5), ee.Scenario("tue", orders, weight=2))
    report = ee.validate(replace(STREET, scenarios=days), {d.id: [["A", "B"]] for d in days})
    assert report.solution.litres == pytest.approx(2.5 * LITRES)


def test_without_a_fuel_or_a_whole_route_there_are_no_litres():
    fuelled = ee.validate(STREET, [["A", "B"]]).solution
    plain = ee.validate(replace(STREET, vehicle_types=(replace(TRUCK, fuel=None),)), fuelled)
    for report in (plain, ee.validate(STREET, [["A", "nowhere", "B"]])):
        assert (report.solution.litres, report.routes[0].litres) == (None, None)
        assert "litres" not in ee.to_document(report)


def test_the_schedule_says_what_is_picked_up_and_delivered():
    page = outcome_page(ee.validate(STREET, [["A", "B"]]), STREET)
    assert column(page.details, "Shipment") == ["", "+5 for B", "-5 from A", ""]
    assert column(page.details, "Load") == ["3", "5", "0", ""]
    assert column(page.overview, "Load") == ["8"]
    assert not {"Reloaded", "Speed"} & set(page.details.columns)
    assert describe_instance(STREET).startswith("2 customers, 1 shipment")


def test_the_schedule_has_each_legs_speed_and_the_fuel_is_that_of_these_speeds():
    instance = ee.read("speeds")
    report = ee.validate(instance, SPEEDS_PLAN)
    visits = [visit for route in report.routes for visit in route.schedule]
    shown = column(outcome_page(report, instance).details, "Speed")
    assert [float(cell) if cell else None for cell in shown] == pytest.approx(
        [visit.speed for visit in visits], abs=5e-4
    )
    assert len(set(shown)) > 3
    (kind,) = instance.vehicle_types
    wages = kind.time_cost * sum(route.schedule[-1].arrival for route in report.routes)
    assert report.objective == pytest.approx(wages + kind.fuel.price * report.solution.litres)


def test_a_result_with_speeds_and_litres_reads_back(tmp_path):
    solution = ee.validate(ee.read("speeds"), SPEEDS_PLAN).solution
    result = replace(ee.read_result(SAMPLES / "result-format-1.json"), solution=solution)
    ee.write(result, tmp_path / "result.json")
    assert ee.read_result(tmp_path / "result.json") == result


def test_the_map_joins_the_ends_of_each_shipment_of_the_day():
    days = (ee.Scenario("mon", (ee.Order("A"), ee.Order("B"))), ee.Scenario("tue", ()))
    busy, idle = ee.plot_routes(replace(STREET, scenarios=days)).axes
    marks = {line.get_label(): line.get_xydata().tolist() for line in busy.lines}
    assert (marks["pickup"], marks["delivery"]) == ([[10, 0]], [[30, 0]])
    (arc,) = busy.patches
    assert arc.get_path().vertices[[0, -1], 0] == pytest.approx([10, 30], abs=1)
    assert not idle.patches
