"""ConVRP files, the option that sets a spread, and vehicles in plans and results."""

import json
import math
from dataclasses import replace

import pytest

import evrp_exact as ee
from support.samples import read_like, sample_text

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


@pytest.mark.parametrize("line", ["DISTANCE: 9999999\n", "DISTANCE: 1e+07\n", ""])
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
