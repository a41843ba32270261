"""Reports and pictures of plans under consistency, or under a rule of the user's own."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.batch.job import Outcome
from evrp_exact.batch.lines import line_of
from evrp_exact.batch.table_formats import as_markdown
from evrp_exact.reporting import plots
from evrp_exact.reporting.notebook import outcome_html
from evrp_exact.reporting.verdicts import outcome_page
from support.command import run_command
from support.results import made_result

DAYS = ee.Instance(
    depot=ee.Depot("D", 0, 0),
    customers=[ee.Customer("A", 3, 0, service=2), ee.Customer("B", 3, 4), ee.Customer("C", -1, 0)],
    scenarios=[
        ee.Scenario(day, [ee.Order(name) for name in names])
        for day, names in {"mon": "ABC", "tue": "BC"}.items()
    ],
    vehicle_types=[ee.VehicleType("van")],
    consistency=ee.Consistency(4.5),
)
# B is served at 9 and at 5.
PLAN = {"mon": [["A", "B"], ["C"]], "tue": [["C"], ["B"]]}
PLAIN = replace(DAYS, consistency=None)
RULE = "under the user's route_rule"


def as_result(report):
    result = made_result(report.objective, report.objective, solution=report.solution, vehicles=2)
    return replace(result, convention=report.convention)


@pytest.fixture
def ruled():
    """It costs 26, and 4 surcharges of 100."""
    return as_result(ee.validate(PLAIN, PLAN, route_rule=lambda *_: 100))


def column(table, name):
    return [row.cells[table.columns.index(name)] for group in table.groups for row in group]


@pytest.mark.parametrize("instance", [DAYS, None])
def test_a_report_has_the_vehicles_and_the_largest_spread(instance):
    page = outcome_page(ee.validate(DAYS, PLAN), instance)
    facts = dict(page.facts)
    assert facts["Largest spread"] == "4.00"
    assert "consistency, with a spread of at most 4.5" in facts["Convention"]
    assert column(page.overview, "Vehicle") == ["1", "2", "2", "1"]
    assert column(page.overview, "Type") == ["van"] * 4
    assert list(filter(None, column(page.details, "Vehicle"))) == ["1", "2", "2", "1"]


def test_without_consistency_there_are_neither():
    page = outcome_page(ee.validate(PLAIN, PLAN), PLAIN)
    assert "Largest spread" not in dict(page.facts)
    assert column(page.overview, "Vehicle") == ["van"] * 4
    assert "Scenario" not in page.details.columns


def test_a_station_has_no_spread():
    instance = replace(
        DAYS,
        stations=[ee.Station("S", -20, 0, time_per_energy=0)],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(99))],
        consistency=ee.Consistency(),
    )
    report = ee.validate(instance, {"mon": [["A", "B", "S"], ["C"]], "tue": [["C", "S"], ["B"]]})
    facts = dict(outcome_page(report, instance).facts)
    assert facts["Largest spread"] == "4.00"
    assert "consistency, with no limit on the spread" in facts["Convention"]
    assert "Largest spread" not in outcome_html(report)


def test_a_vehicle_keeps_its_colour():
    report = ee.validate(DAYS, PLAN)
    figure = ee.plot_routes(DAYS, report)
    monday, tuesday = ([line.get_color() for line in axes.lines[:2]] for axes in figure.axes)
    assert monday == tuesday[::-1] != tuesday
    legend = {line.get_label(): line.get_color() for line in figure.legends[0].legend_handles}
    assert [legend["vehicle 1"], legend["vehicle 2"]] == monday
    panels = ee.plot_charge(DAYS, report).axes
    assert [axes.lines[0].get_color() for axes in panels] == monday + tuesday
    assert panels[3].get_title("left") == "route 4, tue, vehicle 1"


def test_a_result_under_a_rule_keeps_its_cost(ruled):
    page = outcome_page(ruled, PLAIN)
    assert page.verdict.endswith("cost 426.00")
    assert dict(page.facts)["Convention"].endswith(RULE)
    assert RULE in as_markdown([line_of(Outcome(name="days", result=ruled))])
    for figure in (ee.plot_routes(PLAIN, ruled), ee.plot_charge(PLAIN, ruled)):
        assert f"cost 426.00 {RULE}" in figure.get_suptitle()


def test_the_commands_on_a_result_saved_under_a_rule(ruled, tmp_path, monkeypatch):
    files = tmp_path / "days.json", tmp_path / "result.json"
    ee.write(PLAIN, files[0])
    ee.write(ruled, files[1])
    checked = run_command("validate", *files)
    assert checked.status == 0
    assert "cost 26.00" in checked.out
    assert "cost of 426 held under a route_rule" in checked.err

    drawn = []
    monkeypatch.setattr(plots, "save_figure", lambda figure, _: drawn.append(figure))
    assert run_command("plot", *files, "-o", tmp_path / "map.png").status == 0
    assert f"cost 426.00 {RULE}" in drawn[0].get_suptitle()

    ee.write(replace(ruled, convention=ee.Convention.of(PLAIN)), files[1])
    assert run_command("validate", *files).status == 1
