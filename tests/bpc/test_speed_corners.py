"""Speeds and drag where ties, far times, odd ranges or paid waiting could decide."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from support.oracle import OraclePlan, best_plan
from support.proving import assert_proves, prove
from support.random_kinds import random_instance

PATIENCE = 60  # seconds, after which a search that would never end fails
UNIX = 1.7e9
VAN = ee.VehicleType(speed_range=(0.1, 3), drag_cost=1, time_cost=0.3, fixed_cost=20)
PLACES = {"A": (10, 0), "B": (10, 10), "C": (-7, 9), "E": (3, -8)}
WINDOWS = {"A": (0, 8), "B": (40, 45), "C": (20, 70)}


def town(places=PLACES, windows=WINDOWS, *, unit=1, start=0, hours=None, **van):
    """Lengths and times are in `unit`s, and windows count from `start`."""

    def customer(name, x, y):
        window = windows.get(name) and tuple(start + unit * time for time in windows[name])
        return ee.Customer(name, unit * x, unit * y, demand=1, window=window)

    return ee.Instance(
        depot=ee.Depot("D", 0, 0, window=hours),
        customers=[customer(name, *place) for name, place in places.items()],
        vehicle_types=[replace(VAN, **van)],
    )


def on_two_days(weight):
    days = ("busy", weight, "ABCE"), ("quiet", 1, "AC")
    scenarios = [ee.Scenario(id=d, weight=w, customers=map(ee.Order, c)) for d, w, c in days]
    return replace(town(), scenarios=scenarios)


def with_missing_arcs():
    ids = ["D", *PLACES]
    gone = {"DB", "AD", "CE", "EC"}
    distance = [[5 * abs(i - j) for j in range(5)] for i in range(5)]
    time = [[None if a + b in gone else 999 * (a != b) for b in ids] for a in ids]
    return replace(town(), travel=ee.Travel(ids=ids, distance=distance, time=time))


POINTS = {"A": (5, 5), "B": (40, 40), "C": (60, 60)}
CORNERS = {
    "no windows": town(windows={}),
    "no windows but a limit": town(windows={}, max_duration=30),
    "point windows": town(windows=POINTS),
    "point windows and a limit": town(windows=POINTS, max_duration=45),
    "just in time": town(windows={"A": (0, 5), "B": (10, 10)}, speed_range=(0.5, 2)),
    "too late at any speed": town(speed_range=(0.1, 1.2)),
    "equal places": town({"A": (0, 0), "B": (10, 10), "C": (10, 10), "E": (10, 10)}),
    "one place": town(dict.fromkeys(PLACES, (0, 0)), max_duration=50),
    "missing arcs": with_missing_arcs(),
    "no wage": town(time_cost=0),
    "no wage but a limit": town(time_cost=0, max_duration=50),
    "paid driving alone": town(time_cost=0, driving_cost=2, max_duration=50),
    "a limit from the opening": town(departure="opening", max_duration=55),
    "a wage that calls for the top speed": town(time_cost=1e4, max_duration=50),
    "a narrow range": town(speed_range=(1.5, 1.5 + 1e-9), max_duration=50),
    "a tiny lowest speed": town(speed_range=(1e-15, 3), time_cost=0),
    "tiny drag": town(drag_cost=1e-9),
    "huge drag": town(drag_cost=1e9),
    "a huge fixed cost": town(fixed_cost=1e13, capacity=2),
    "long roads": town(unit=1e6, max_duration=5e7),
    "short roads": town(unit=1e-2, fixed_cost=0.2),
    "Unix times": town(unit=100, start=UNIX, hours=(UNIX, None), max_duration=5000),
    "Unix times and no hours": town(unit=100, start=UNIX),
    "two days": on_two_days(3),
    "a day without weight": on_two_days(0),
}


@pytest.mark.parametrize("name", CORNERS)
def test_corners_have_the_oracles_optimum(name):
    instance = CORNERS[name]
    optimum = best_plan(instance)
    assert (optimum is None) == (name == "too late at any speed")
    for switches in ({}, {"max_enumerated": 0, "ng_size": 2}):
        assert_proves(prove(instance, time_limit=PATIENCE, **switches), instance, optimum)


@pytest.mark.parametrize("limit", [None, 50])
@pytest.mark.parametrize("top", [1e3, 1e6, 1e9])
def test_a_top_speed_that_stands_for_no_limit_changes_nothing(top, limit):
    instance = town(speed_range=(0.1, top), max_duration=limit)
    optimum = best_plan(town(max_duration=limit))
    assert_proves(prove(instance, time_limit=PATIENCE), instance, optimum)


def test_the_drag_at_a_huge_top_speed_does_not_drown_the_cost_of_a_route():
    instance = random_instance(9, "speeds-shift", 4)
    kinds = [replace(kind, speed_range=(0.5, 1e9)) for kind in instance.vehicle_types]
    instance = replace(instance, vehicle_types=kinds)
    assert_proves(prove(instance, time_limit=PATIENCE), instance, best_plan(instance))


@pytest.mark.parametrize(("toll", "drag_cost", "optimum"), [(5, 0, 85), (0, 0.5, 86.25)])
def test_a_slow_road_is_kept_where_the_wait_after_a_quick_one_is_paid(toll, drag_cost, optimum):
    """With the wage for driving, the quick road is the cheaper, but the wage runs until 50."""

    def both_ways(figure):
        return [[0, figure], [figure, 0]]

    quick = {"distance": both_ways(10), "time": both_ways(10), "cost": both_ways(toll)}
    slow = ee.Alternative(distance=both_ways(10), time=both_ways(20))
    instance = ee.Instance(
        depot=ee.Depot("D"),
        customers=[ee.Customer("A", window=(50, 60))],
        vehicle_types=[
            ee.VehicleType("paid", time_cost=1, departure="opening", drag_cost=drag_cost),
            ee.VehicleType("hired", fixed_cost=optimum - 19),
        ],
        travel=ee.Travel(ids=["D", "A"], alternatives=[slow], **quick),
    )
    assert best_plan(instance).objective == pytest.approx(optimum)
    assert_proves(prove(instance), instance, OraclePlan(optimum, 1, frozenset()))


def test_a_lowest_speed_of_next_to_nothing():
    van = ee.VehicleType(speed_range=(1e-300, 3), drag_cost=1)
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0, window=(0, 40)),
        customers=[ee.Customer("A", 10, 0)],
        vehicle_types=[van],
    )
    assert prove(instance).objective == pytest.approx(20 + 20 * 0.5**2)
