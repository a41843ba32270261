"""Shifts and the costs of a route, with values that can be worked out."""

from dataclasses import replace

import pytest

from evrp_exact.problem import Battery, Customer, Depot, Instance, Station, Travel, VehicleType
from evrp_exact.validation import check_plan

# Leaving at 5, the vehicle waits 30 at B and is back at 85. It can leave at 20 at the latest.
LINE = Instance(
    depot=Depot("D", 0, 0, window=(5, 200)),
    customers=[
        Customer("A", 10, 0, demand=3, service=5, window=(0, 30)),
        Customer("B", 20, 0, demand=4, service=5, window=(60, 100)),
    ],
)


def check(instance=LINE, route="AB", **fields):
    return check_plan(replace(instance, vehicle_types=[VehicleType(**fields)]), [list(route)])


def faults(report):
    return [(v.kind, v.stop, pytest.approx(v.amount, abs=1e-9)) for v in report.violations]


@pytest.mark.parametrize(
    ("fields", "leaves", "cost"),
    [
        ({}, 5, 40),
        ({"window": (12, 85)}, 12, 40),
        ({"max_duration": 80}, 5, 40),
        ({"max_duration": 70}, 15, 40),
        ({"time_cost": 2}, 20, 40 + 2 * 65),
        ({"time_cost": 2, "unpaid_service": True}, 20, 40 + 2 * 55),
        ({"time_cost": 2, "departure": "opening", "window": (12, None)}, 12, 40 + 2 * 73),
        ({"driving_cost": 0.5, "load_cost": 0.1}, 5, 40 + 20 + 0.1 * (7 * 10 + 4 * 10)),
    ],
)
def test_the_departure_is_the_earliest_of_the_best(fields, leaves, cost):
    report = check(**fields)
    assert report.valid
    assert report.routes[0].schedule[0].departure == leaves
    assert report.objective == pytest.approx(cost, abs=1e-5)


@pytest.mark.parametrize(
    ("fields", "fault", "text"),
    [
        ({"max_duration": 60}, ("max_duration", None, 5), "lasts 65, which is 5 above"),
        ({"max_duration": 70, "departure": "opening"}, ("max_duration", None, 10), "lasts 80"),
        ({"max_distance": 38}, ("max_distance", None, 2), "drives 40, which is 2 above"),
        ({"window": (0, 81)}, ("shift", "D", 4), "the shift of vehicle type vehicle ends at 81"),
        ({"window": (23, None)}, ("time_window", "A", 3), "its shift starts at 23"),
    ],
)
def test_each_limit_has_its_violation(fields, fault, text):
    report = check(**fields)
    assert faults(report) == [fault]
    assert text in report.violations[0].message


def test_the_tolerances_of_a_window_and_of_the_duration_add_up():
    assert check(max_duration=65 - 2e-6).valid
    assert not check(max_duration=65 - 2.1e-6).valid
    assert check(max_distance=40 - 1e-6).valid
    assert not check(max_distance=40 - 1.1e-6).valid
    assert check(max_duration=65 - 0.5e-6).routes[0].schedule[1].start == 30


@pytest.mark.parametrize(("objective", "value"), [("vehicles-time", 80), ("distance", 40)])
def test_other_objectives_ignore_costs_and_departure(objective, value):
    instance = replace(LINE, objective=objective)
    report = check(instance, time_cost=2, load_cost=1, window=(10, None), max_duration=70)
    assert (report.valid, report.objective) == (True, value)
    assert report.routes[0].schedule[0].departure == 15


def test_a_reload_lightens_the_legs_before_it():
    instance = replace(LINE, stations=[Station("R", 15, 0, reload_time=0)])
    assert check(instance, "ARB", load_cost=1).objective == 40 + 3 * 10 + 4 * 5


def test_charging_before_a_window_competes_with_leaving_late():
    """Of the 30 units to charge, each one taken at S moves the departure and the return alike."""
    stations = [Station("S", 5, 0, time_per_energy=1), Station("T", 15, 0, time_per_energy=1)]
    instance = replace(LINE, stations=stations, recharge="partial")
    battery = Battery(40, initial=10)
    report = check(instance, "SABT", battery=battery, time_cost=1)
    assert report.objective == pytest.approx(40 + 95, abs=1e-5)
    schedule = report.routes[0].schedule
    assert (schedule[0].departure, schedule[1].charged) == pytest.approx((5, 15))
    too_short = check(instance, "SABT", battery=battery, max_duration=90)
    assert faults(too_short) == [("max_duration", None, 5)]


def test_a_duration_that_partial_recharge_would_keep_is_noted():
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[Customer("A", 20, 0)],
        stations=[Station("S", 10, 0, time_per_energy=1)],
    )
    report = check(instance, "AS", battery=Battery(35), max_duration=50)
    assert faults(report) == [("max_duration", None, 20)]
    assert "valid under partial recharge" in report.notes[0]


def test_another_rounding_of_a_type_s_own_travel_is_noted():
    instance = Instance(depot=Depot("D", 0, 0), customers=[Customer("A", 10.4, 0)])
    report = check(instance, "A", travel=Travel(speed=2), max_distance=20)
    assert "valid if distances are rounded to the nearest integer" in report.notes[0]
