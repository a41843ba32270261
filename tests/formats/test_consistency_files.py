"""ConVRP files, the option that sets a spread, and vehicles in plans and results."""

import json
import math
from dataclasses import replace

import pytest

import evrp_exact as ee
from support.command import run_command
from support.results import made_result
from support.samples import SAMPLES, read_like, sample_text

CONVRP = "rules-convrp.vrp"


def test_a_convrp_file():
    instance = read_like(CONVRP)
    assert instance.name == "rules-convrp"
    assert instance.depot == ee.Depot("0", 1, 2)
    assert [(c.id, c.x, c.y) for c in instance.customers] == [
        ("1", 4, 6),
        ("2", 1, 8.5),
        ("3", -2, 3),
        ("4", 7, 1),
    ]
    assert [[(c.id, c.demand, c.service) for c in day.customers] for day in instance.days] == [
        [("1", 7, 1.5), ("2", 6, 1)],
        [("2", 4, 1), ("3", 5, 1)],
        [("1", 9, 2), ("3", 8, 1)],
    ]
    assert {day.weight for day in instance.days} == {1}
    assert instance.vehicle_types == (
        ee.VehicleType(capacity=15, max_duration=40, time_cost=1, distance_cost=0),
    )
    assert (instance.objective, instance.consistency) == ("cost", ee.Consistency())
    assert instance.leg("0", "3").time == math.sqrt(10)


@pytest.mark.parametrize("line", ["DISTANCE: 9999999\n", "DISTANCE: 1e+07\n", "DISTANCE: 0\n", ""])
def test_no_limit_on_the_duration(reread, line):
    instance = reread(CONVRP, sample_text(CONVRP, "DISTANCE: 40\n", line))
    assert instance.vehicle_types[0].max_duration is None


def test_a_demand_of_zero_is_no_order(reread):
    assert reread(CONVRP, sample_text(CONVRP, "7 -1 9", "7 0 9")) == read_like(CONVRP)


@pytest.mark.parametrize(("given", "spread"), [(5, 5), (0, 0), (math.inf, None)])
def test_a_spread_turns_consistency_on_and_is_saved(tmp_path, given, spread):
    for consistency in (None, ee.Consistency(), ee.Consistency(9)):
        ee.write(replace(read_like(CONVRP), consistency=consistency), tmp_path / "days.json")
        assert ee.read(tmp_path / "days.json").consistency == consistency
        found = ee.read(tmp_path / "days.json", arrival_spread=given)
        assert found.consistency == ee.Consistency(spread)


@pytest.mark.parametrize("stated", [{}, {"arrival_spread": None}])
def test_consistency_without_a_spread_in_json(saved, stated):
    document = ee.to_document(read_like(CONVRP)) | {"consistency": stated}
    assert ee.read(saved(json.dumps(document))).consistency == ee.Consistency()


@pytest.mark.parametrize(
    ("name", "spread", "message"),
    [
        ("cvrplib.vrp", 5, "--arrival-spread needs an instance with scenarios"),
        (CONVRP, -1, "arrival_spread must not be negative"),
        (CONVRP, math.nan, "arrival_spread must be finite"),
        (CONVRP, "wide", "arrival_spread must be a number"),
    ],
)
def test_a_spread_that_cannot_apply(name, spread, message):
    with pytest.raises(ee.InputError, match=message):
        read_like(name, arrival_spread=spread)


PLAN = [
    {"scenario": "day-1", "stops": [1, 2], "vehicle": 4},
    {"scenario": "day-2", "stops": [2], "vehicle": 4},
    {"scenario": "day-2", "stops": [3], "vehicle": 2},
    {"scenario": "day-3", "stops": [1], "vehicle": 4},
    {"scenario": "day-3", "stops": [3], "vehicle": 2},
]


def test_vehicles_survive_in_plans_reports_and_results(saved, tmp_path):
    instance = read_like(CONVRP, arrival_spread=9)
    report = ee.validate(instance, ee.read_solution(saved(json.dumps(PLAN)), instance))
    assert report.valid
    result = made_result(report.objective, solution=report.solution)
    result = replace(result, convention=report.convention)
    for outcome in (report, result):
        ee.write(outcome, tmp_path / "saved.json")
        plan = ee.read_solution(tmp_path / "saved.json", instance)
        assert [route.vehicle for route in plan.routes] == [4, 4, 2, 4, 2]
    assert ee.read_result(tmp_path / "saved.json") == result


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"vehicle": 0}, "vehicle must be .*1"),
        ({"vehicle": "van"}, "vehicle must be a whole number, not 'van'"),
        ({"vehicle": [1]}, "vehicle must be"),
        ({"vehicel": 1}, "did you mean 'vehicle'"),
    ],
)
def test_a_vehicle_is_read_only_under_consistency(saved, entry, message):
    file, instance = saved(json.dumps([{"stops": [1], **entry}])), read_like(CONVRP)
    with pytest.raises(ee.InputError, match=rf"routes\[0\]: .*{message}"):
        ee.read_solution(file, instance)
    assert ee.read_solution(file, replace(instance, consistency=None)).routes == (ee.Route(["1"]),)


@pytest.mark.parametrize(
    ("word", "status", "spread"), [("none", 0, None), ("9", 0, 9), ("0.5", 1, 0.5)]
)
def test_the_option(saved, word, status, spread):
    files = SAMPLES / CONVRP, saved(json.dumps(PLAN))
    outcome = run_command("validate", *files, "--arrival-spread", word, "--json")
    assert (outcome.status, outcome.document["convention"]["arrival_spread"]) == (status, spread)


def test_the_option_refuses_other_words():
    outcome = run_command("solve", "drivers", "--arrival-spread", "-1")
    assert outcome.status == 2
    assert "neither a number of 0 or more nor 'none'" in outcome.err
