"""Speeds and drag, with values that can be worked out."""

from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Alternative,
    Battery,
    Customer,
    Depot,
    Instance,
    Period,
    Travel,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.validation import check_plan

# A unit of distance costs speed² + 16 / speed, which is least at 2, and at 3 with the wage.
TRUCK = VehicleType(distance_cost=0, drag_cost=1, driving_cost=16, speed_range=(1, 6))
WAGE = {"time_cost": 38}
MAIN = ((0, 12), (12, 0))
ROADS = Travel(
    ids=("D", "A"),
    distance=MAIN,
    time=((0, 2), (2, 0)),
    alternatives=[Alternative(distance=((0, 14), (10, 0)), time=((0, 7), (1, 0)))],
)
TRAFFIC = Travel(periods=[Period(0, 0.5)])


def check(window=None, *, travel=None, objective="cost", **fields):
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[Customer("A", 12, 0, service=1, window=window)],
        vehicle_types=[replace(TRUCK, travel=travel, **fields)],
        objective=objective,
    )
    return check_plan(instance, [["A"]])


def shown(report, field):
    return [getattr(visit, field) for visit in report.routes[0].schedule]


@pytest.mark.parametrize(
    ("window", "fields", "leaves", "speeds", "paid"),
    [
        (None, {}, 0, [2, 2], 0),
        (None, {"driving_cost": 0}, 0, [1, 1], 0),
        (None, WAGE, 0, [3, 3], 9),
        (None, WAGE | {"unpaid_service": True}, 0, [3, 3], 8),
        (None, WAGE | {"speed_range": (1, 2.5)}, 0, [2.5, 2.5], 10.6),
        ((3, 3), {}, 0, [4, 2], 0),
        ((0, 2), {}, 0, [6, 2], 0),
        ((20, 30), {}, 0, [2, 2], 0),
        ((20, 30), WAGE, 16, [3, 3], 9),
        ((20, 30), WAGE | {"departure": "opening"}, 0, [2, 3], 25),
        ((5, 30), WAGE | {"departure": "opening"}, 0, [2.4, 3], 10),
        ((20, 30), {"max_duration": 20}, 7, [2, 2], 0),
        ((20, 30), {"max_duration": 7}, 17, [4, 4], 0),
        ((20, 30), {"max_duration": 24, "departure": "opening"}, 0, [2, 4], 0),
    ],
)
def test_each_leg_has_its_cheapest_speed(window, fields, leaves, speeds, paid):
    report = check(window, **fields)
    assert report.valid
    assert shown(report, "speed")[1:] == pytest.approx(speeds, rel=1e-12)
    assert shown(report, "departure")[0] == pytest.approx(leaves, rel=1e-12)
    truck = replace(TRUCK, **fields)
    cost = sum(12 * (speed**2 + truck.driving_cost / speed) for speed in speeds)
    assert report.objective == pytest.approx(cost + truck.time_cost * paid, rel=1e-6)


@pytest.mark.parametrize(
    ("window", "fields", "kind"),
    [((0, 1.5), {}, "time_window"), (None, {"max_duration": 4.5}, "max_duration")],
)
def test_a_route_that_no_speed_saves_is_shown_at_the_highest(window, fields, kind):
    report = check(window, **fields)
    assert [(v.kind, v.amount) for v in report.violations] == [(kind, 0.5)]
    assert shown(report, "speed") == [None, 6, 6]


@pytest.mark.parametrize("excess", [1e-6, 1.1e-6])
def test_a_window_that_needs_the_tolerance_leaves_the_other_legs_slow(excess):
    report = check((0, 2 - excess))
    assert report.valid == (excess == 1e-6)
    assert shown(report, "speed") == pytest.approx([None, 6, 2 if report.valid else 6])


@pytest.mark.parametrize(
    ("fields", "value"),
    [
        ({"drag_cost": 0}, 16 * 4),
        ({"speed_range": (6, 6)}, 16 * 4 + 24 * 36),
        ({"objective": "vehicles-distance"}, 24),
        ({"objective": "vehicles-time"}, 5),
        ({"objective": "vehicles-driving-time"}, 4),
    ],
)
def test_without_a_choice_the_speed_is_the_highest_and_a_battery_is_no_obstacle(fields, value):
    report = check(battery=Battery(30, 1), **fields)
    assert (report.valid, report.objective) == (True, value)
    assert shown(report, "speed") == [None, 6, 6]


def test_a_range_takes_the_place_of_the_times_of_all_roads():
    report = check(travel=ROADS, drag_cost=0)
    assert shown(report, "road")[1:] == [0, 1]
    assert report.objective == pytest.approx(16 * 22 / 6)


def test_without_a_range_each_road_has_its_own_drag():
    report = check(travel=ROADS, speed_range=None, driving_cost=0)
    assert shown(report, "road")[1:] == [1, 0]
    assert shown(report, "speed") == [None] * 3
    assert report.objective == 14 * 2**2 + 12 * 6**2


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"battery": Battery(30, 1)}, "speed_range with a drag_cost together with a battery"),
        ({"travel": ROADS}, "speed_range with a drag_cost together with alternative roads"),
        ({"travel": TRAFFIC, "speed_range": None}, "drag_cost together with periods"),
    ],
)
def test_what_cannot_be_judged_is_refused_if_costs_count(fields, text):
    with pytest.raises(UnsupportedError, match=text):
        check(**fields)
    assert check(objective="distance", **fields).valid
