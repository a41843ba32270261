"""Tables and pictures of plans with several depots, shifts, roads and places on the globe."""

import math
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.reporting.notebook import outcome_html
from evrp_exact.reporting.plots import plot_charge, plot_routes
from evrp_exact.reporting.plots.layout import positions
from evrp_exact.reporting.verdicts import describe_convention, describe_instance, outcome_page
from support.outcomes import result_for, street
from support.results import made_result

COAST = ee.Instance(
    depots=[
        ee.Depot("own", 0, 0, window=(0, 400)),
        ee.Depot("new", 50, 0, window=(100, 400), opening_cost=9),
        ee.Depot("shut", 25, 20, opening_cost=9),
    ],
    customers=[ee.Customer("A", 10, 0), ee.Customer("B", 50, 15)],
    vehicle_types=[ee.VehicleType("van", window=(20, 300))],
)


def trip(depot, customer, leaves, drive, roads=(None, None)):
    stops = depot, customer, depot
    schedule = [
        ee.Visit(stop=s, arrival=t, start=t, departure=t, charge=None, charged=0, load=0, road=road)
        for s, t, road in zip(stops, range(leaves, 999, drive), (None, *roads), strict=False)
    ]
    return ee.Route(stops, vehicle_type="van", distance=2 * drive, schedule=schedule)


ROUTES = trip("own", "A", 20, 10, roads=(0, 2)), trip("new", "B", 200, 15)
RESULT = made_result(solution=ee.Solution(ROUTES, open_depots=["new"]))


def column(table, name):
    return [row.cells[table.columns.index(name)] for group in table.groups for row in group]


def marked(axes, label):
    return [tuple(p) for line in axes.lines if line.get_label() == label for p in line.get_xydata()]


@pytest.mark.parametrize("instance", [COAST, None])
def test_each_route_has_its_depot_departure_and_duration(instance):
    page = outcome_page(RESULT, instance)
    assert dict(page.facts)["Opened depots"] == "new"
    assert column(page.overview, "Depot") == ["own", "new"]
    assert column(page.overview, "Leave") == ["20.0", "200.0"]
    assert column(page.overview, "Duration") == ["20.0", "30.0"]


def test_a_single_route_shows_its_depot_and_shift_too():
    overview = outcome_page(made_result(solution=ee.Solution(ROUTES[1:])), COAST).overview
    assert (column(overview, "Depot"), column(overview, "Duration")) == (["new"], ["30.0"])


def test_the_schedule_has_the_roads_and_the_hours_of_depot_and_type():
    details = outcome_page(RESULT, COAST).details
    assert column(details, "Road")[:3] == ["", "main", "alternative 2"]
    assert column(details, "Window") == ["20-300", "", "20-300", "100-300", "", "100-300"]
    assert ">alternative 2<" in outcome_html(RESULT)


def test_a_plan_without_these_rules_has_none_of_their_columns():
    page = outcome_page(result_for(street()), street())
    assert not {"Depot", "Leave", "Duration"} & {*page.overview.columns}
    assert "Road" not in page.details.columns


def test_the_instance_is_described():
    assert describe_instance(COAST) == "2 customers, 3 depots (2 to choose from), shifts"
    rounding = replace(COAST, vehicle_types=[ee.VehicleType(travel=ee.Travel(rounding="nearest"))])
    assert "rounded to whole" in describe_convention(ee.Convention.of(rounding), rounding)


def test_the_map_tells_the_depots_apart():
    (axes,) = plot_routes(COAST, RESULT).axes
    marks = [marked(axes, f"{state}depot") for state in ("", "opened ", "closed ")]
    assert marks == [[(0, 0)], [(50, 0)], [(25, 20)]]
    assert marked(plot_routes(COAST).axes[0], "candidate depot") == [(50, 0), (25, 20)]


def test_each_panel_starts_at_its_own_departure():
    first, second = plot_charge(COAST, RESULT).axes
    assert [first.get_xlim()[0], second.get_xlim()[0]] == pytest.approx([15.4, 195.4])
    assert second.get_title("left") == "route 2, from new"


@pytest.mark.parametrize(("west", "east", "drawn"), [(179, -179, 181), (-1, 1, 1)])
def test_the_globe_is_true_to_scale_and_has_no_seam(west, east, drawn):
    customers = [ee.Customer("A", lat=61, lon=east)]
    instance = ee.Instance(depot=ee.Depot(lat=59, lon=west), customers=customers)
    (axes,) = plot_routes(instance).axes
    assert (marked(axes, "depot"), marked(axes, "customer")) == ([(west, 59)], [(drawn, 61)])
    assert axes.get_aspect() == pytest.approx(2)
    assert axes.xaxis.get_major_formatter()(180.5) == "179.5°W"
    assert axes.yaxis.get_major_formatter()(-33) == "33°S"


def test_the_layout_joins_the_matrices_of_the_types():
    def kind(depot, way):
        distance = [[0, way, way + 4], [way, 0, 4], [way + 4, 4, 0]]
        ids = [depot, "A", "B"] if depot == "W" else [depot, "B", "A"]
        return ee.VehicleType(depot, depots=[depot], travel=ee.Travel(ids=ids, distance=distance))

    instance = ee.Instance(
        depots=[ee.Depot("W"), ee.Depot("E")],
        customers=[ee.Customer("A"), ee.Customer("B")],
        vehicle_types=[kind("W", 1), kind("E", 2)],
    )
    points = positions(instance)
    assert [math.dist(points["W"], points[name]) for name in "ABE"] == pytest.approx([1, 5, 7])
