"""Taper, energy by load and slope, and periods, with values that can be worked out."""

from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Alternative,
    Battery,
    Charger,
    Customer,
    Depot,
    Instance,
    Period,
    Station,
    Travel,
    UnsupportedError,
    VehicleType,
)
from evrp_exact.validation import check_plan

# The vehicle reaches S with 20, and needs 80 to get home.
TAPER = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("A", 80, 0)],
    stations=[Station("S", 80, 0, time_per_energy=1, taper=[(0.5, 2), (0.9, 5)])],
    vehicle_types=[VehicleType(battery=Battery(100))],
    objective="vehicles-time",
    recharge="partial",
)
# A leg takes 60 in the jam, and 30 from time 100.
JAM = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer("A", 30, 0)],
    travel=Travel(periods=[Period(0, 0.5), Period(100, 1)]),
    objective="vehicles-driving-time",
)


def check(instance, route, **fields):
    vehicle = replace(instance.vehicle_types[0], **fields)
    return check_plan(replace(instance, vehicle_types=[vehicle]), [list(route)])


def faults(report):
    return [(v.kind, v.stop, pytest.approx(v.amount, abs=1e-9)) for v in report.violations]


def hills(*energies, **fields):
    """A ring from D over A, B, … with these energies, whose other legs are too steep to gain."""
    ids = "DABC"[: len(energies)]
    ring = [[99] * len(ids) for _ in ids]
    for at, energy in enumerate(energies):
        ring[at][(at + 1) % len(ids)] = energy
    return Instance(
        depot=Depot("D", energy_price=2),
        customers=[Customer(name) for name in ids[1:]],
        vehicle_types=[VehicleType(battery=Battery(10), distance_cost=0)],
        travel=Travel(ids=list(ids), distance=[[1] * len(ids)] * len(ids), energy=ring),
        **fields,
    )


@pytest.mark.parametrize(
    ("recharge", "reserve", "charging"),
    [("partial", 0, 30 + 60), ("full", 0, 30 + 80 + 50), ("partial", 15, 30 + 80 + 25)],
)
def test_taper_goes_by_shares_of_the_whole_battery(recharge, reserve, charging):
    report = check(replace(TAPER, recharge=recharge), "AS", battery=Battery(100, reserve=reserve))
    assert report.objective == pytest.approx(160 + charging, abs=1e-5)
    assert report.routes[0].schedule[-1].arrival == pytest.approx(160 + charging, abs=1e-9)


@pytest.mark.parametrize(("route", "charging"), [("ASS", 30 * 0.5 + 30 * 3), ("SAS", 15 + 30 * 2)])
def test_stops_in_a_row_keep_one_charger(route, charging):
    chargers = [
        Charger("burst", time_per_energy=0.5, taper=[(0.5, 6)]),
        Charger("steady", time_per_energy=2),
    ]
    report = check(replace(TAPER, stations=[Station("S", 80, 0, chargers=chargers)]), route)
    assert report.objective == pytest.approx(160 + charging, abs=1e-5)


def test_a_leg_uses_energy_for_the_load_on_board():
    instance = replace(TAPER, customers=[Customer("A", 40, 0, demand=6)], stations=[])
    report = check(instance, "A", battery=Battery(100, load_consumption=0.125))
    assert [visit.charge for visit in report.routes[0].schedule] == [100, 30, -10]
    assert faults(report) == [("battery", "D", 10)]


@pytest.mark.parametrize("recharge", ["full", "partial"])
def test_what_a_full_battery_cannot_take_is_lost_and_paid_for(recharge):
    report = check(hills(2, -5, 9, recharge=recharge), "AB")
    assert [visit.charge for visit in report.routes[0].schedule] == [10, 8, 10, 1]
    assert report.objective == 2 * 9


def test_a_shortfall_names_its_lowest_point():
    report = check(hills(11, 3, -2, -1), "ABC")
    assert faults(report) == [("battery", "A", 1)]
    assert "4 short by B" in report.violations[0].message


@pytest.mark.parametrize(
    ("fields", "times", "driving"),
    [
        ({}, (100, 100, 160), 60),
        ({"departure": "opening"}, (0, 100, 160), 60),
        ({"departure": "opening", "max_duration": 130}, (0, 0, 130), 90),
        ({"max_duration": 60}, (100, 100, 160), 60),
        ({"window": (0, 150)}, (80, 80, 150), 70),
    ],
)
def test_a_vehicle_waits_for_the_jam_to_clear(fields, times, driving):
    report = check(JAM, "A", **fields)
    first, _, last = report.routes[0].schedule
    assert (first.start, first.departure, last.arrival) == pytest.approx(times, abs=1e-9)
    assert report.objective == pytest.approx(driving, abs=1e-5)


@pytest.mark.parametrize(("longest", "leaves"), [(None, 0), (110, 0), (90, 40), (60, 100)])
def test_a_vehicle_leaves_no_later_than_its_duration_needs(longest, leaves):
    report = check(replace(JAM, objective="distance"), "A", max_duration=longest)
    assert report.valid
    assert report.routes[0].schedule[0].departure == pytest.approx(leaves, abs=1e-9)


@pytest.mark.parametrize(("departure", "excess"), [("any", 10), ("opening", 60)])
def test_a_route_that_is_too_long_is_as_short_as_can_be(departure, excess):
    report = check(JAM, "A", max_duration=50, departure=departure)
    assert faults(report) == [("max_duration", None, excess)]


def test_a_delay_that_grows_in_traffic_is_one_violation():
    customers = [Customer("A", 10, 0, window=(0, 6)), Customer("B", 20, 0, window=(0, 35))]
    report = check(
        replace(JAM, customers=customers, travel=Travel(periods=[Period(10, 0.25)])), "AB"
    )
    assert faults(report) == [("time_window", "A", 4)]
    assert "also makes it late at B" in report.violations[0].message


def test_driving_time_takes_the_fastest_roads():
    bypass = Alternative(distance=[[0, 9], [9, 0]], time=[[0, 2], [7, 0]])
    travel = Travel(ids=["D", "A"], distance=[[0, 5], [5, 0]], alternatives=[bypass])
    assert check(replace(JAM, travel=travel), "A").objective == 2 + 5


def test_a_battery_with_a_free_duration_is_refused_only_where_leaving_later_matters():
    instance, battery = replace(JAM, objective="distance"), Battery(100)
    with pytest.raises(UnsupportedError, match="max_duration from a free departure"):
        check(instance, "A", battery=battery, max_duration=90)
    assert check(instance, "A", battery=battery, max_duration=110).valid
    assert faults(check(instance, "A", battery=battery, max_duration=50)) == [
        ("max_duration", None, 10)
    ]


def test_a_refusal_under_other_rules_does_not_hide_the_verdict():
    customers = [Customer("A", 80, 0, window=(200, 200))]
    report = check(replace(TAPER, customers=customers, recharge="full"), "AS", max_duration=260)
    assert [violation.kind for violation in report.violations] == ["max_duration"]
