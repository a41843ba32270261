"""Reloads, sites, reserves, chargers and the objectives that go with them, worked out by hand."""

from dataclasses import replace

import pytest

from evrp_exact.problem import (
    Battery,
    Charger,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    VehicleType,
)
from evrp_exact.validation import check_plan

DOCKS = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer(c, 10, 0, demand=d) for c, d in {"A": 3, "B": 4, "C": 2}.items()],
    stations=[
        Station("R", 10, 0, reload_time=7, stop_time=1, time_per_energy=1),
        Station("S", 10, 0, time_per_energy=1),
    ],
    vehicle_types=[VehicleType(capacity=5)],
)


def faults(report):
    return [(violation.kind, violation.stop, violation.amount) for violation in report.violations]


def test_capacity_binds_between_reloads():
    report = check_plan(DOCKS, [["A", "C", "R", "B"]])
    assert report.valid
    assert [visit.load for visit in report.routes[0].schedule] == [5, 2, 0, 4, 0, 0]
    assert report.routes[0].schedule[-1].arrival == 28
    report = check_plan(DOCKS, [["A", "R", "B", "C"]])
    assert faults(report) == [("capacity", "C", 1)]
    assert "carries 6 from R" in report.violations[0].message


def test_each_overloaded_stretch_counts():
    instance = replace(DOCKS, vehicle_types=[VehicleType(capacity=2)])
    report = check_plan(instance, [["A", "R", "C", "R", "B"]])
    assert faults(report) == [("capacity", "A", 1), ("capacity", "B", 2)]


def test_a_vehicle_without_a_battery_may_only_reload():
    assert faults(check_plan(DOCKS, [["A", "C", "R", "S", "B"]])) == [("no_battery", "S", None)]


def test_one_station_a_site():
    stations = [replace(station, opening_cost=1, site="X") for station in DOCKS.stations]
    instance, plan = replace(DOCKS, stations=stations), [["A", "C", "R", "B"]]
    assert check_plan(instance, plan).valid
    assert faults(check_plan(instance, plan, open_stations=["R", "S"])) == [("site", "S", 1)]


@pytest.mark.parametrize(("reserve", "short"), [(5, None), (5 + 1e-6, None), (7, 2)])
def test_the_reserve_takes_the_place_of_zero(reserve, short):
    kind = VehicleType(battery=Battery(25, reserve=reserve))
    report = check_plan(replace(DOCKS, vehicle_types=[kind]), [["A", "B", "C"]])
    assert report.routes[0].schedule[-1].charge == pytest.approx(5)
    assert faults(report) == ([("battery", "D", short)] if short else [])
    assert all("2 below the reserve of 7" in violation.message for violation in report.violations)


HUB = Instance(
    depot=Depot("D", 0, 0, window=(0, 32.5), energy_price=1),
    customers=[Customer("A", 10, 0)],
    stations=[
        Station(
            "S",
            10,
            0,
            chargers=[
                Charger("slow", time_per_energy=2, price=1),
                Charger("fast", time_per_energy=0.5, price=3),
            ],
        )
    ],
    vehicle_types=[VehicleType(distance_cost=0, battery=Battery(10))],
    recharge="partial",
)


@pytest.mark.parametrize(
    ("route", "cost", "chargers"),
    [("SA", 40, {"fast"}), ("SSA", 40, {"fast"}), ("SAS", 30, {"fast", "slow"})],
)
def test_a_visit_uses_one_charger(route, cost, chargers):
    report = check_plan(HUB, [list(route)])
    schedule = report.routes[0].schedule
    assert report.objective == pytest.approx(cost, abs=1e-5)
    assert {visit.charger for visit in schedule} == {None, *chargers}
    assert min(visit.charge for visit in schedule) >= 0
    assert schedule[-1].arrival <= 32.5 + 1e-12


def test_energy_that_can_be_free_costs_exactly_nothing():
    free = Station("S", 0, 0, time_per_energy=0.3, price=0)
    kind = VehicleType(distance_cost=0, battery=Battery(30.1, 0.7))
    instance = replace(HUB, stations=[free], vehicle_types=[kind])
    for recharge in ("full", "partial"):
        assert check_plan(replace(instance, recharge=recharge), [["A", "S"]]).objective == 0


def test_types_are_chosen_by_what_the_objective_counts():
    kinds = [
        VehicleType("small", distance_cost=0, battery=Battery(10, 1)),
        VehicleType("thrifty", distance_cost=0, fixed_cost=5, battery=Battery(5, 0.5)),
        VehicleType("large", distance_cost=0, fixed_cost=30, battery=Battery(20, 1)),
    ]

    def outcome(objective, weight=1):
        day = Scenario("day", [Order("A")], weight=weight)
        instance = replace(HUB, vehicle_types=kinds, objective=objective, scenarios=[day])
        report = check_plan(instance, [["S", "A"]])
        return report.routes[0].vehicle_type, round(report.objective, 4)

    assert outcome("cost") == outcome("vehicles-cost") == ("thrifty", 15)
    assert outcome("cost", weight=0.1) == ("small", 4)
    assert outcome("vehicles-time", weight=2) == ("large", 40)


def test_the_fleet_comes_before_its_cost():
    kinds = [VehicleType("van", capacity=3), VehicleType("lorry", capacity=4, distance_cost=9)]
    days = [Scenario("mon", [Order("A")]), Scenario("tue", [Order("B")])]
    instance = replace(DOCKS, vehicle_types=kinds, scenarios=days)
    for objective, expected in ("cost", (2, 200)), ("vehicles-cost", (1, 360)):
        report = check_plan(
            replace(instance, objective=objective), {"mon": [["A"]], "tue": [["B"]]}
        )
        assert (report.vehicles, report.objective) == expected
