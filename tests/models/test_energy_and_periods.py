"""Energy by load and slope, and speeds by time of day, with the rows left to themselves."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.models import method
from evrp_exact.models.graphs.periods import TimedLeg
from evrp_exact.models.graphs.revisits import max_visits
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.models.search.stages import _CostStage
from evrp_exact.network.network import build_network
from support.milp import (
    assert_is_optimum,
    assert_matches_oracle,
    charger,
    on_roads,
    outpost,
    slow_unless,
    solve_milp,
    stops_of_optimum,
)
from support.oracle import best_plan
from support.random_curves import random_instance
from support.shared import EXPECTED_CURVE_CASES, rule_case

CASES = [name for name in EXPECTED_CURVE_CASES if not name.startswith("taper")]
QUICK_CASES = "load-energy-4", "slopes-5", "periods-1", "periods-5"
KINDS = "load-energy", "slopes", "periods", "periods-full", "periods-partial"
A = ee.Customer("A")


@pytest.fixture(autouse=True)
def rows_alone(monkeypatch):
    """The search would otherwise mend rows that allow too much, or that price a plan too low."""
    close_gap = _CostStage._close_gap

    def close_noise(stage, program):
        assert stage._state.bound == pytest.approx(stage._state.best.value, rel=1e-6)
        close_gap(stage, program)

    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("a row is missing"))
    monkeypatch.setattr(_CostStage, "_close_gap", close_noise)
    monkeypatch.setattr(method, "_find_start", lambda *_: None)


def assert_best_in_both(instance, value):
    for copies in (None, 2):
        result = solve_milp(instance, station_copies=copies)
        assert result.objective == (value and pytest.approx(value, rel=1e-6))


@pytest.mark.parametrize("name", [slow_unless(name in QUICK_CASES, name) for name in CASES])
def test_cases_have_their_expected_value(name):
    instance, plan = rule_case(name)
    assert_is_optimum(instance, solve_milp(instance), plan and (plan.objective, plan.vehicles))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed in (0, 4, 5), seed) for seed in range(20)])
def test_agrees_with_the_oracle(kind, seed):
    instance = random_instance(seed, kind, 4 if kind == "periods" else 2)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed == 2, seed) for seed in (0, *range(2, 8))])
def test_enough_station_copies_find_the_same_plans(kind, seed):
    instance = random_instance(seed, kind, 3 if kind == "periods" else 2)
    result, plan = solve_milp(instance, station_copies=2), best_plan(instance)
    assert result.objective == (plan and pytest.approx(plan.objective, rel=1e-6))


@pytest.mark.parametrize("kind", ["matrix", "elrp", "reload", "chargers"])
@pytest.mark.parametrize("seed", [slow_unless(seed == 0, seed) for seed in range(12)])
def test_energy_need_not_follow_the_distance(kind, seed):
    instance, rng = random_instance(seed, kind, 3), random.Random(seed)
    sites = [place for place in instance.places.values() if not getattr(place, "at", None)]
    travel = instance.travel
    if travel.ids is None:
        lengths = [[math.dist((a.x, a.y), (b.x, b.y)) for b in sites] for a in sites]
        travel = replace(travel, ids=[site.id for site in sites], distance=lengths)
    energy = [[d and d * rng.uniform(0.2, 1.6) for d in row] for row in travel.distance]
    instance = replace(instance, travel=replace(travel, energy=energy))
    assert_matches_oracle(instance, solve_milp(instance))


def with_matrices(instance, **cells):
    """Cells are by leg, as in `on_roads`, and 0 elsewhere."""
    ids = instance.travel.ids
    matrices = {k: [[own.get(i + j, 0) for j in ids] for i in ids] for k, own in cells.items()}
    return replace(instance, travel=replace(instance.travel, **matrices))


@pytest.mark.parametrize(("demand", "value"), [(2, None), (6, 3)])
def test_only_freight_that_is_there_earns_energy_downhill(demand, value):
    customers = [ee.Customer("A", demand=demand), ee.Customer("B", demand=10)]
    battery = ee.Battery(30, initial=1, load_consumption=1)
    instance = on_roads({"DA": 1, "AB": 1, "BD": 1}, customers, [], battery=battery, capacity=20)
    hills = {"energy": {"BD": 15}, "energy_per_load": {"DA": -1, "BD": 1}}
    assert_best_in_both(with_matrices(instance, **hills), value)


@pytest.mark.parametrize(("initial", "bill"), [(10, 8), (7, 5), (3, 2)])
def test_energy_above_the_capacity_is_lost_and_earns_nothing(initial, bill):
    instance = on_roads({"DA": 1, "AD": 1}, [A], [], battery=ee.Battery(10, initial=initial))
    instance = with_matrices(instance, energy={"DA": -6, "AD": 8})
    assert_best_in_both(replace(instance, depot=ee.Depot("D", energy_price=1)), 2 + bill)


def test_a_dock_is_passed_twice_to_avoid_a_hill():
    legs = {"DR": 8, "DS": 9, "RS": 1, "SR": 1, "RA": 4, "AD": 4}
    stations = [ee.Station("R", reload_time=1), charger("S")]
    instance = on_roads(legs, [A], stations, battery=ee.Battery(10))
    assert stops_of_optimum(with_matrices(instance, energy=legs | {"DS": 11})) == "DRSRAD"


def test_a_charger_is_passed_twice_where_the_load_drains_the_battery():
    legs = {"DS": 10, "SR": 1, "RS": 1, "SA": 1, "AD": 1}
    stations = [charger("S"), ee.Station("R", reload_time=0)]
    battery = ee.Battery(10, load_consumption=1)
    instance = on_roads(legs, [ee.Customer("A", demand=5)], stations, battery=battery)
    assert stops_of_optimum(instance) == "DSRSAD"


def test_slopes_and_one_price_give_no_reason_to_come_back_to_a_station():
    legs = {"DS": 1, "ST": 0, "TS": 0, "TA": 1, "AD": 1}
    instance = on_roads(legs, [A], [charger("S"), charger("T")], battery=ee.Battery(10))
    instance = replace(instance, depot=ee.Depot("D", energy_price=1), recharge="partial")
    network = build_network(with_matrices(instance, energy={"ST": -1, "TS": 1, "TA": 1}))
    assert max_visits(network, network.classes[0]) == [1, 1]


def in_traffic(instance, *periods, **changes):
    travel = replace(instance.travel, periods=[ee.Period(*period) for period in periods])
    return replace(instance, travel=travel, **changes)


def test_a_vehicle_waits_at_the_depot_and_after_service_for_faster_roads():
    customer = ee.Customer("A", window=(0, 60))
    instance = on_roads({"DA": 20, "AD": 20}, [customer], [], departure="opening")
    periods = (50, 2), (60, 1), (500, 4)
    assert_best_in_both(in_traffic(instance, *periods, objective="vehicles-driving-time"), 10 + 5)


@pytest.mark.parametrize(
    ("station", "battery"),
    [(charger("S"), ee.Battery(99)), (ee.Station("S", reload_time=0), None)],
)
def test_a_station_is_visited_only_to_wait(station, battery):
    legs = {"DA": 40, "DS": 20, "SA": 21, "AD": 0}
    instance = on_roads(legs, [A], [station], battery=battery, driving_cost=1)
    periods = (0, 4), (5, 0.5), (100, 4), (106, 0.5)
    assert stops_of_optimum(in_traffic(instance, *periods)) == "DSAD"


@pytest.mark.parametrize("origin", [0, 1.7e9])
@pytest.mark.parametrize(("closes", "value"), [(500, 40 + 20), (105, 40 + 25), (80, None)])
def test_a_free_departure_avoids_the_slow_hours(origin, closes, value):
    customer = ee.Customer("A", window=(origin + 50, origin + closes))
    instance = on_roads({"DA": 20, "AD": 20}, [customer], [], time_cost=1, max_duration=30)
    instance = in_traffic(instance, (origin + 10, 1), (origin + 100, 2))
    result = solve_milp(instance)
    assert result.objective == (value and pytest.approx(value, abs=1e-3))


def test_the_best_plan_survives_corners_that_only_the_tolerance_parts():
    """With its presolve, HiGHS 1.16 proves 45, where the optimum is 25.5."""
    late = [[0.25, 4, 0.25, 1], [4, 0.25, 4, 0.25], [4, 2, 1, 2], [4, 1, 0.5, 0.5]]
    battery = ee.Battery(16, reserve=2, load_consumption=0.1)
    instance = ee.Instance(
        depot=ee.Depot("D", window=(5, 120)),
        customers=[ee.Customer("A", demand=2), ee.Customer("B", demand=2, service=3)],
        stations=[ee.Station("S", at="A", time_per_energy=1), ee.Station("T", time_per_energy=1)],
        vehicle_types=[ee.VehicleType(battery=battery, driving_cost=2, departure="opening")],
        travel=ee.Travel(
            ids=list("DABT"),
            distance=[[0, 7, 9, 12], [6, 0, 2, 1], [8, 7, 0, 7], [10, 12, 4, 0]],
            energy=[[0, 2, 8, -1], [7, 0, 4, 3], [7, 3, 0, -2], [10, 14, 13, 0]],
            energy_per_load=[[0, 6, 11, 2], [0, 0, 8, 6], [0, 3, 0, 5], [9, 11, 8, 0]],
            periods=[ee.Period(52, 4), ee.Period(81, late)],
        ),
        objective="cost",
        recharge="full",
    )
    assert_matches_oracle(instance, solve_milp(instance))


def test_a_far_off_period_is_refused_only_where_it_is_worth_waiting_for():
    instance = on_roads({"DA": 20, "AD": 20}, [ee.Customer("A", window=(0, 50))], [])
    instance = in_traffic(instance, (1e9, 2))
    assert solve_milp(instance).objective == 40
    with pytest.raises(ee.UnsupportedError, match="windows and periods span more than"):
        solve_milp(replace(instance, objective="vehicles-driving-time"))


@pytest.mark.parametrize("copies", [None, 1])
def test_a_taper_is_refused_by_name(copies):
    instance = outpost(stations=[ee.Station("S", 40, 0, time_per_energy=1, taper=[(0.8, 2)])])
    with pytest.raises(ee.UnsupportedError, match="cannot treat a taper"):
        ee.models.build(instance, station_copies=copies)


@pytest.mark.parametrize(("factor", "load_consumption"), [(0.001, 0), (1, 1000)])
def test_the_weight_of_a_vehicle_exceeds_what_traffic_and_load_add(factor, load_consumption):
    battery = ee.Battery(2000, load_consumption=load_consumption)
    customer = ee.Customer("A", demand=1)
    instance = on_roads({"DA": 1, "AD": 1}, [customer], [], battery=battery, driving_cost=1)
    changes = {
        "objective": "vehicles-cost",
        "depot": ee.Depot("D", window=(0, 3000), energy_price=1),
    }
    model = ee.models.build(in_traffic(instance, (0, factor), (1e4, 1), **changes))
    assert 1000 < ee.models.solve_model(model).objective < model.vehicle_weight.value


@pytest.mark.parametrize("seed", range(20))
def test_stretches_are_convex_and_follow_the_integral_of_the_factors(seed):
    rng = random.Random(seed)
    changes = sorted(rng.sample(range(0, 100, 10), 4))
    factors = rng.choices([0.25, 0.5, 1, 2], k=5)
    leg = TimedLeg(rng.choice([0, 5, 10, 40]), tuple(changes), tuple(factors))
    times = [-1000, *changes, 1000]
    covered = np.cumsum([0, *(np.diff(times) * factors)])
    stretches = leg.stretches(5, 95)
    assert (stretches[0][0].departure, stretches[-1][-1].departure) == (5, 95)
    assert all(before[-1] == after[0] for before, after in pairwise(stretches))
    for stretch in stretches:
        departures, arrivals, _ = zip(*stretch, strict=True)
        starts = np.linspace(departures[0], departures[-1], 50)
        ends = np.interp(np.interp(starts, times, covered) + leg.plain, covered, times)
        assert np.interp(starts, departures, arrivals) == pytest.approx(ends)
        assert np.diff(ends, 2).min() > -1e-9
        assert (ends - starts).max() <= leg.longest + 1e-9
