"""Tolls, a type's own travel, and the choice among alternative roads."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.problem import Alternative, Battery, Customer, Depot, Travel, VehicleType
from evrp_exact.validation import check_plan

MOTORWAY = Alternative(distance=[[0, 14], [15, 0]], time=[[0, 5], [5, 0]], cost=[[0, 3], [0, 0]])
LANES = Travel(ids=["D", "A"], distance=[[0, 10], [10, 0]], time=[[0, 20], [20, 0]])
TRIP = ee.Instance(
    depot=Depot("D"), customers=[Customer("A")], travel=replace(LANES, alternatives=[MOTORWAY])
)


def check(objective="cost", **fields):
    instance = replace(TRIP, objective=objective, vehicle_types=[VehicleType(**fields)])
    return check_plan(instance, [["A"]])


@pytest.mark.parametrize(
    ("fields", "roads", "distance", "value"),
    [
        ({}, [0, 0], 20, 20),
        ({"max_duration": 25}, [0, 1], 25, 25),
        ({"max_duration": 25, "max_distance": 24}, [1, 0], 24, 27),
        ({"max_duration": 25, "objective": "distance"}, [1, 0], 24, 24),
        ({"time_cost": 1}, [1, 1], 29, 42),
        ({"objective": "vehicles-time", "max_distance": 28}, [1, 0], 24, 25),
    ],
)
def test_the_roads_are_the_best_that_keep_the_limits(fields, roads, distance, value):
    report = check(**fields)
    (route,) = report.routes
    assert [visit.road for visit in route.schedule] == [None, *roads]
    assert (report.valid, route.distance, report.objective) == (True, distance, value)


@pytest.mark.parametrize(
    ("fields", "kind", "amount"),
    [
        ({"max_distance": 19}, "max_distance", 1),
        ({"max_distance": 22, "max_duration": 25}, "max_distance", 2),
        ({"max_distance": 22, "max_duration": 8}, "max_duration", 2),
        ({"window": (0, 7)}, "shift", 3),
    ],
)
def test_a_violation_has_the_least_excess_of_any_roads(fields, kind, amount):
    assert [(v.kind, v.amount) for v in check(**fields).violations] == [(kind, amount)]


def test_own_travel_replaces_the_alternatives_too():
    report = check(travel=replace(LANES, cost=[[0, 1], [2, 0]]), time_cost=1)
    assert report.objective == 20 + 3 + 40
    assert {visit.road for visit in report.routes[0].schedule} == {None}


def test_a_type_that_lacks_an_arc_is_not_chosen():
    one_way = VehicleType("lorry", travel=replace(LANES, distance=[[0, 1], [None, 0]]))
    report = check_plan(replace(TRIP, vehicle_types=[one_way, VehicleType("van")]), [["A"]])
    assert (report.valid, report.routes[0].vehicle_type) == (True, "van")


def test_an_alternative_stands_in_for_a_missing_main_road():
    report = check(travel=replace(TRIP.travel, distance=[[0, None], [10, 0]]))
    assert (report.valid, report.objective) == (True, 27)


def test_alternatives_with_a_battery_are_refused():
    with pytest.raises(ee.UnsupportedError, match="alternative roads together with a battery"):
        check(battery=Battery(100))
