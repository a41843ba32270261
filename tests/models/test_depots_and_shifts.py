"""Depots, shifts and the costs of a road, where the graph or the rows could lose a best route."""

from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest

import evrp_exact as ee
from evrp_exact.models import method
from evrp_exact.models.graphs import contract
from evrp_exact.models.search.checker import PlanChecker
from support.milp import (
    charger,
    on_roads,
    slow_unless,
    solve_milp,
    stops_of_optimum,
    without_alternatives,
)
from support.oracle import best_plan
from support.random_rules import random_instance


@pytest.mark.parametrize("opening_cost", [None, 1])
def test_a_quicker_chain_saves_no_wages_that_waiting_then_takes(opening_cost):
    instance = on_roads(
        {"DS": 8, "DT": 8, "SA": 4, "TA": 4, "AD": 4},
        [ee.Customer("A", window=(100, 200))],
        [charger("S"), charger("T", opening_cost=opening_cost)],
        times={"DT": 50},
        tolls={"DS": 5},
        battery=ee.Battery(10),
        time_cost=1,
        departure="opening",
    )
    assert stops_of_optimum(instance) == "DTAD"


def test_a_shorter_chain_is_kept_for_the_limit_although_it_saves_no_energy():
    instance = on_roads(
        {"DS": 8, "DT": 2, "SA": 4, "TA": 4, "AD": 4},
        [ee.Customer("A")],
        [charger("S"), charger("T")],
        times={"DT": 9},
        tolls={"DT": 20},
        battery=ee.Battery(10, consumption=0),
        max_distance=12,
    )
    assert stops_of_optimum(instance) == "DTAD"


@pytest.mark.parametrize("paths", [0, 400], ids=["waypoints", "chains"])
@pytest.mark.parametrize("opening_cost", [None, 1])
def test_a_charger_is_passed_empty_and_again_laden(paths, opening_cost, monkeypatch):
    monkeypatch.setattr(contract, "_MAX_PATHS_FROM_A_VERTEX", paths)
    instance = on_roads(
        {"DR": 1, "RS": 9, "ST": 1, "TS": 1, "SA": 1, "AD": 1},
        [ee.Customer("A", demand=10)],
        [*(ee.Station(n, reload_time=0) for n in "RT"), charger("S", opening_cost=opening_cost)],
        battery=ee.Battery(10),
        load_cost=1,
    )
    assert stops_of_optimum(instance) == "DRSTSAD"


def test_a_dock_is_passed_twice_to_avoid_a_toll():
    instance = on_roads(
        {"DR": 8, "DS": 9, "RS": 1, "SR": 1, "RA": 4, "AD": 4},
        [ee.Customer("A")],
        [ee.Station("R", reload_time=1), charger("S")],
        tolls={"DS": 50},
        battery=ee.Battery(10),
    )
    assert stops_of_optimum(instance) == "DRSRAD"


def test_a_dock_is_where_a_vehicle_turns_to_change_chargers_and_later_reloads():
    slow = ee.Charger("slow", time_per_energy=2)
    fast = ee.Charger("fast", time_per_energy=0, price=10)
    instance = on_roads(
        {"DS": 45, "SR": 10, "RS": 10, "SA": 45, "RA": 35, "AD": 0},
        [ee.Customer("A", demand=10, window=(0, 178))],
        [ee.Station("S", chargers=[slow, fast]), ee.Station("R", reload_time=0)],
        battery=ee.Battery(45),
        load_cost=1,
    )
    assert stops_of_optimum(replace(instance, recharge="partial")) == "DSRSRAD"


def test_a_candidate_is_visited_between_two_stops_at_a_dock():
    instance = on_roads(
        {"DR": 8, "RS": 1, "SR": 1, "RA": 4, "AD": 4},
        [ee.Customer("A")],
        [ee.Station("R", reload_time=1), charger("S", opening_cost=1)],
        battery=ee.Battery(10),
    )
    assert stops_of_optimum(instance) == "DRSRAD"


def timed(*openings, **vehicle):
    """The depot is open from time 0."""
    customers = [
        ee.Customer(f"C{k}", 10, 3 * k, service=5, window=(opens, opens + 10))
        for k, opens in enumerate(openings)
    ]
    kind = ee.VehicleType(time_cost=1, unpaid_service=True, max_duration=60, **vehicle)
    depot = ee.Depot("D", 0, 0)
    return ee.Instance(depot=depot, customers=customers, vehicle_types=[kind], objective="cost")


@pytest.mark.parametrize("copies", [None, 1])
@pytest.mark.parametrize("window", [None, (1.7e9 - 100, None)])
def test_a_duration_is_resolved_in_unix_time(window, copies, monkeypatch):
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("the rows are too coarse"))
    result = solve_milp(timed(1.7e9, 1.7e9 + 25, 1.7e9 + 70, window=window), station_copies=copies)
    assert result.objective == pytest.approx(best_plan(timed(100, 125, 170)).objective, rel=1e-6)


def test_windows_that_would_drown_a_duration_are_refused():
    with pytest.raises(ee.UnsupportedError, match="cannot resolve its duration"):
        solve_milp(timed(20, 1.7e9))


def two_depots(west=None, east=None, **changes):
    return ee.Instance(
        depots=[ee.Depot("W", 0, 0, **west or {}), ee.Depot("E", 10, 0, **east or {})],
        customers=[ee.Customer("A", 1, 0, demand=1), ee.Customer("B", 2, 0, demand=1)],
        **{"objective": "cost", **changes},
    )


def test_blocks_are_named_by_depot_and_a_depot_that_is_forced_open_is_paid_for():
    model = ee.models.build(two_depots(east={"opening_cost": 7}))
    model.opened = pyo.Constraint(expr=model.open_depot["E"] == 1)
    result = ee.models.solve_model(model)
    assert (result.status, result.objective, result.solution.open_depots) == ("optimal", 11, ("E",))
    assert model.routing["day", "vehicle", "E"].follows["E", "A"]() == 0


def test_a_depot_that_the_rows_let_overflow_is_cut_off():
    model = ee.models.build(two_depots(west={"capacity": 1.5}))
    model.depot_capacity.deactivate()
    assert ee.models.solve_model(model).objective == 18


def test_huge_opening_costs_leave_the_routing_exact():
    instance = two_depots(west={"opening_cost": 1e12 + 13}, east={"opening_cost": 1e12})
    result = solve_milp(instance)
    assert (result.status, result.objective) == ("optimal", 1e12 + 17)


@pytest.mark.parametrize("copies", [None, 1])
def test_an_exported_objective_puts_the_fleet_before_any_depot(copies, tmp_path):
    kind = ee.VehicleType(load_cost=1, time_cost=1, unpaid_service=True, max_distance=50)
    dear = {"opening_cost": 1e5}
    instance = two_depots(dear, dear, objective="vehicles-cost", vehicle_types=[kind])
    ee.models.export(instance, tmp_path / "model.lp", station_copies=copies)
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(1e6 + best_plan(instance).objective, abs=1e-3)


@pytest.mark.parametrize("kind", ["shift", "depots", "roads"])
@pytest.mark.parametrize("seed", [slow_unless(seed < 2, seed) for seed in range(20)])
def test_the_rows_with_copies_state_the_same_rules(kind, seed, monkeypatch):
    monkeypatch.setattr(method, "_find_start", lambda *_: None)
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("a row is missing"))
    instance = without_alternatives(random_instance(seed, kind, 3))
    result, optimum = solve_milp(instance, station_copies=1), best_plan(instance)
    assert result.objective == (optimum and pytest.approx(optimum.objective, rel=1e-6))
