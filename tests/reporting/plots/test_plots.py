import subprocess
import sys
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.problem import Progress
from evrp_exact.reporting.plots import plot_charge, plot_progress, plot_routes, save_figure
from evrp_exact.reporting.plots.layout import positions
from evrp_exact.validation import check_plan
from support.awkward import AWKWARD
from support.results import made_result

NO_FORMULA = r"$\nonsense{$ _[red]<b>"

LINE = ee.Instance(
    name=NO_FORMULA,
    depot=ee.Depot("D", 0, 0),
    customers=(
        ee.Customer(NO_FORMULA, 8, 0, window=(10, 20), service=1),
        ee.Customer("far", 0, 50, carrier_cost=5),
    ),
    stations=(
        ee.Station("S", 6, 0, time_per_energy=2, opening_cost=1),
        ee.Station("shut", 0, 3, time_per_energy=2, opening_cost=1),
    ),
    vehicle_types=(ee.VehicleType(battery=ee.Battery(10)),),
)
VALID = check_plan(LINE, [["D", NO_FORMULA, "S", "D"]])
STRANDED = check_plan(LINE, [["D", NO_FORMULA, "D"]])


def marked(axes, label):
    lines = [line for line in axes.lines if line.get_label() == label]
    return [tuple(point) for line in lines for point in line.get_xydata()]


def test_the_map_tells_opened_closed_and_outsourced_apart():
    (axes,) = plot_routes(LINE, VALID).axes
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [8, 0], [6, 0], [0, 0]]
    assert marked(axes, "opened station") == [(6, 0)]
    assert marked(axes, "closed station") == [(0, 3)]
    assert marked(axes, "outsourced") == [(0, 50)]
    assert marked(axes, "violation") == []


def test_each_scenario_has_a_panel_with_its_own_routes():
    days = [ee.Scenario(name, (ee.Order(name),)) for name in (NO_FORMULA, "far")]
    instance = replace(LINE, scenarios=days)
    report = check_plan(instance, {NO_FORMULA: [["D", NO_FORMULA, "S", "D"]], "far": []})
    figure = plot_routes(instance, report)
    figure.draw_without_rendering()
    first, second = figure.axes
    assert (marked(first, "customer"), marked(first, "no order that day")) == ([(8, 0)], [(0, 50)])
    assert marked(second, "outsourced") == [(0, 50)]
    assert second.get_title() == "far: 1 customer, 0 routes"


def test_the_charge_follows_the_schedule():
    (axes,) = plot_charge(LINE, VALID).axes
    assert marked(axes, "window") == [(10, 2), (20, 2)]
    assert marked(axes, "start of service") == [(10, 2)]
    assert marked(axes, "charging") == [(13, 0), (33, 10)]


def scheduled(instance, *visits):
    """A result whose one route has these stops, arrivals, departures, charges and amounts."""
    schedule = tuple(
        ee.Visit(stop=s, arrival=a, start=a, departure=d, charge=c, charged=more, load=0)
        for s, a, d, c, more in visits
    )
    route = ee.Route(tuple(v.stop for v in schedule), vehicle_type="vehicle", schedule=schedule)
    plan = replace(made_result(), solution=ee.Solution((route,)))
    return plot_charge(instance, plan).axes[0]


@pytest.mark.parametrize("stop", ["S", "far"])
def test_charging_bends_and_ends_before_the_vehicle_leaves(stop):
    taper = [(0.1, 1.5), (0.5, 2), (0.8, 4), (0.95, 9)]
    station = ee.Station("S", at="far", time_per_energy=2, stop_time=1, taper=taper)
    instance = replace(LINE, stations=[station])
    axes = scheduled(instance, ("D", 0, 0, 10, 0), (stop, 8, 60, 2, 7), ("D", 68, 68, 1, 0))
    curve = [(9, 2), (18, 5), (30, 8), (38, 9)]
    assert marked(axes, "charging") == curve
    assert list(map(tuple, axes.lines[0].get_xydata()))[2:8] == [(8, 2), *curve, (60, 9)]


def test_the_charge_falls_faster_when_the_vehicle_does():
    instance = replace(LINE, travel=ee.Travel(periods=[ee.Period(4, 3)]))
    axes = scheduled(instance, ("D", 2, 2, 10, 0), ("far", 6, 6, 2, 0), ("D", 8, 8, 5, 0))
    points = list(dict.fromkeys(map(tuple, axes.lines[0].get_xydata())))
    assert points == [(2, 10), (4, 8), (6, 2), (8, 5)]
    assert {time for time, _ in marked(axes, "speeds change")} == {4}


@pytest.mark.parametrize("plan", [STRANDED, STRANDED.solution])
def test_violations_are_marked_where_they_happen(plan):
    assert marked(plot_routes(LINE, plan).axes[0], "violation") == [(0, 0)]
    assert marked(plot_charge(LINE, plan).axes[0], "violation") == [(19, -6)]


def test_a_missed_window_stands_out():
    detour = check_plan(LINE, [["D", "far", NO_FORMULA, "D"]])
    assert [x for x, _ in marked(plot_charge(LINE, detour).axes[0], "missed window")] == [10, 20]


def test_reloads_chargers_and_the_reserve_are_shown():
    fast = ee.Charger("fast", time_per_energy=1)
    instance = ee.Instance(
        depot=LINE.depot,
        customers=[ee.Customer("A", 2, 0, demand=1), ee.Customer("B", 6, 0, demand=1)],
        stations=[
            ee.Station("R", 4, 0, reload_time=1),
            ee.Station("both", 5, 0, reload_time=1, chargers=[fast]),
        ],
        vehicle_types=[ee.VehicleType(capacity=1, battery=ee.Battery(10, reserve=2))],
        objective="vehicles-time",
    )
    report = check_plan(instance, [["D", "A", "R", "B", "both", "D"]])
    figure = plot_routes(instance, report)
    assert "valid, 1 vehicle, total time 20.00" in figure.get_suptitle()
    assert marked(figure.axes[0], "reloading") == [(4, 0), (5, 0)]
    assert marked(figure.axes[0], "station") == [(5, 0)]
    (axes,) = plot_charge(instance, report).axes
    assert marked(axes, "reloading") == [(4, 6), (8, 3)]
    assert {level for _, level in marked(axes, "reserve")} == {2}
    assert "both (fast)" in [text.get_text() for text in axes.texts]


def test_unknown_stops_and_empty_routes_leave_a_picture():
    report = check_plan(LINE, [["D", "D"], ["D", "nowhere", NO_FORMULA, "D"]])
    figure = plot_routes(LINE, report)
    assert "unknown stop" in figure.get_suptitle()
    assert "route at fault" in [text.get_text() for text in figure.legends[0].texts]


def test_routes_can_be_picked_and_faulty_ones_come_first():
    customers = [ee.Customer(f"C{i}", i, 1, demand=1 + (i == 29)) for i in range(30)]
    instance = ee.Instance(
        depot=LINE.depot, customers=customers, vehicle_types=[ee.VehicleType(capacity=1)]
    )
    report = check_plan(instance, [[customer.id] for customer in customers])
    titles = [axes.get_title("left") for axes in plot_charge(instance, report).axes]
    assert len(titles) == 24
    assert titles[-1].startswith("route 30: capacity")
    assert plot_charge(instance, report, routes=[27]).axes[0].get_title("left") == "route 27"
    with pytest.raises(ee.InputError, match="no route 31"):
        plot_charge(instance, report, routes=[31])


def test_places_without_coordinates_are_laid_out_by_their_distances():
    ids = ("D", "A", "B")
    travel = ee.Travel(ids=ids, distance=((0, 3, 4), (None, 0, 5), (4, 5, 0)))
    instance = ee.Instance(depot=ee.Depot(), customers=map(ee.Customer, "AB"), travel=travel)
    d, a, b = (complex(*point) for point in positions(instance).values())
    assert [abs(d - a), abs(d - b), abs(a - b)] == pytest.approx([3, 4, 5])
    assert "no coordinates" in plot_routes(instance).get_suptitle()


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_instances_can_be_drawn(name):
    figure = plot_routes(AWKWARD[name])
    figure.draw_without_rendering()
    assert len(figure.axes) == len(AWKWARD[name].days)


def test_progress_shows_plans_bounds_and_fleet():
    start = Progress(
        seconds=0.5,
        phase="",
        objective=900,
        lower_bound=None,
        vehicles=5,
        vehicles_lower_bound=2,
        nodes=0,
    )
    result = made_result(100, 95, minimise="vehicles-distance", history=[start], seconds=2)
    distance, fleet = plot_progress(result).axes
    assert marked(distance, "best plan") == [(0.5, 900), (2, 100)]
    assert marked(distance, "lower bound") == [(2, 95)]
    assert marked(fleet, "best plan") == [(0.5, 5), (2, 3)]
    assert distance.get_ylim()[1] < 150


def test_what_cannot_be_drawn_is_refused():
    nothing = made_result(None, None, status="unknown")
    with pytest.raises(ee.InputError, match="no plan and no bound"):
        plot_progress(nothing)
    with pytest.raises(ee.InputError, match="no route"):
        plot_charge(LINE, nothing)
    with pytest.raises(ee.InputError, match="not a place of 'village'"):
        plot_routes(ee.read("village"), made_result(solution=VALID.solution))


@pytest.mark.parametrize(
    ("draw", "name", "start"),
    [
        (lambda: plot_routes(LINE, STRANDED), "a.PNG", b"\x89PNG"),
        (lambda: plot_charge(LINE, VALID), "a.svg", b"<?xml"),
        (lambda: plot_progress(made_result(instance=NO_FORMULA)), "a.pdf", b"%PDF"),
    ],
)
def test_each_format_is_written_with_dollar_signs_as_text(tmp_path, draw, name, start):
    save_figure(draw(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_other_formats_are_refused(tmp_path):
    with pytest.raises(ee.InputError, match=r"\.png, \.svg or \.pdf"):
        save_figure(plot_routes(LINE), tmp_path / "a.bmp")


@pytest.mark.slow
def test_a_figure_shows_in_a_notebook_without_pyplot():
    code = (
        "import sys, evrp_exact as ee\n"
        "png = ee.plot_routes(ee.read('village'))._repr_png_()\n"
        "print(png[1:4], 'matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-P", "-c", code]).split() == [
        b"b'PNG'",
        b"False",
    ]
