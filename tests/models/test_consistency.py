"""Consistency and the arrival spread. The rows alone must keep both."""

import random
from dataclasses import replace

import highspy
import pyomo.environ as pyo
import pytest

import evrp_exact as ee
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.models.search.session import Session
from support import random_consistency, random_kinds
from support.milp import (
    assert_is_optimum,
    assert_matches_oracle,
    on_roads,
    outpost,
    slow_unless,
    solve_milp,
    without_alternatives,
)
from support.oracle import best_plan
from support.shared import EXPECTED_CONSISTENCY_CASES, rule_case

KINDS = [kind for kind in random_consistency.KINDS if kind != "speeds"]
FORBID = PlanChecker._forbid


@pytest.fixture(autouse=True)
def rows_alone(monkeypatch):
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("a row is missing"))


def over_days(instance, *days, spread=None):
    """A day is its orders, or their ids."""
    scenarios = [
        ee.Scenario(f"day{k}", [ee.Order(o) if isinstance(o, str) else o for o in day])
        for k, day in enumerate(days, 1)
    ]
    return replace(instance, scenarios=scenarios, consistency=ee.Consistency(spread))


def evenly(names, short=None, times=None, **vehicle):
    """Each customer has a demand of 1, and each leg the length 10 unless it is given."""
    legs = {i + j: 10 for i in f"D{names}" for j in f"D{names}"} | (short or {})
    return on_roads(legs, [ee.Customer(name, demand=1) for name in names], [], times, **vehicle)


def optimum(instance):
    result = solve_milp(instance)
    assert_matches_oracle(instance, result)
    return result


def test_the_fleet_may_exceed_the_busiest_day():
    instance = over_days(evenly("ABC", capacity=1, fixed_cost=100), "AB", "BC", "AC")
    assert optimum(instance).objective == 300 + 6 * 20
    assert optimum(replace(instance, max_vehicles=2)).status == "infeasible"


def test_customers_of_different_days_share_a_vehicle():
    result = optimum(over_days(evenly("ABCE", capacity=1, fixed_cost=100), "A", "B", "", "C"))
    assert [route.vehicle for route in result.solution.routes] == [1, 1, 1]


def test_a_vehicle_drives_one_route_a_day():
    instance = evenly("ABC", {"AB": 50, "BA": 50, "AC": 1, "CB": 1})
    assert optimum(over_days(instance, *["ABC"] * 4, "AB")).objective == 4 * 22 + 70


def test_no_orders_need_no_vehicle():
    assert optimum(over_days(evenly("A", fixed_cost=5), "", "", spread=1)).objective == 0


def test_a_spread_takes_a_longer_order_and_no_idling():
    instance = evenly("AB", {"AB": 1, "BA": 3})
    assert optimum(over_days(instance, "AB", "B", spread=1)).objective == 21 + 20
    assert optimum(over_days(instance, "AB", "B", spread=0.9)).objective == 23 + 20


def test_a_spread_takes_a_detour_to_arrive_later():
    """A is 6 late on the first day, where B must come before it."""
    instance = evenly("ABC", {"BA": 6, "AB": None, "CA": 6, "AC": 1}, count=1)
    assert optimum(over_days(instance, "BA", "AC", spread=6)).objective == 26 + 21
    assert optimum(over_days(instance, "BA", "AC", spread=5)).objective == 26 + 26


@pytest.mark.parametrize(("opens", "status"), [(15, "optimal"), (14, "infeasible")])
def test_a_vehicle_waits_just_until_the_window_opens(opens, status):
    days = [ee.Order("A", window=(20, 90))], [ee.Order("A", window=(opens, 90))]
    assert optimum(over_days(evenly("A"), *days, spread=5)).status == status


def test_a_vehicle_that_could_have_waited_does_not_idle():
    """By way of B it reaches A after the opening, and still too early."""
    days = [ee.Order("A", window=(30, 90))], ["B", ee.Order("A", window=(15, 90))]
    assert optimum(over_days(evenly("AB"), *days, spread=10)).objective == 50
    assert optimum(over_days(evenly("AB"), *days, spread=9)).status == "infeasible"


def test_legs_that_take_no_time_make_no_subtour():
    short = dict.fromkeys(["AB", "BC", "CA"], 0)
    instance = evenly("ABC", short, times={i + j: 0 for i in "DABC" for j in "DABC"})
    assert optimum(over_days(instance, "ABC", "ABC", spread=0)).objective == 40


@pytest.mark.parametrize(("excess", "objective"), [(5e-7, 41), (2e-6, 43)])
def test_a_spread_has_the_validator_s_tolerance(excess, objective, monkeypatch):
    """Long legs make the solver's tolerance the wider one."""
    cut_off = []
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *own: cut_off.append(FORBID(*own)))
    times = {"AB": 1 + excess, "DA": 5000, "DB": 5000}
    instance = evenly("AB", {"AB": 1, "BA": 3}, times)
    assert optimum(over_days(instance, "AB", "B", spread=1)).objective == objective
    assert bool(cut_off) == (objective == 43)


def test_a_vehicle_that_reloads_serves_more_than_its_capacity():
    instance = outpost(
        stations=[ee.Station("S", 59, 0, reload_time=1)],
        vehicle_types=[ee.VehicleType("van", capacity=5, count=1)],
    )
    assert optimum(over_days(instance, "AB", "B")).vehicles == 1


def test_an_initial_plan_is_the_solver_s_start(monkeypatch):
    instance = over_days(evenly("ABC", {"AB": 1}, fixed_cost=9), "AB", "BC", spread=20)
    alone = [("A", "day1", 1), ("B", "day1", 2), ("B", "day2", 2), ("C", "day2", 1)]
    routes = [ee.Route(("D", c, "D"), scenario=day, vehicle=k) for c, day, k in alone]
    starts, start_for = [], Session.start_for
    monkeypatch.setattr(Session, "start_for", lambda *a: starts.append(start_for(*a)) or starts[-1])
    result = solve_milp(instance, initial=ee.Solution(routes))
    assert result.objective == 9 + 21 + 30
    assert starts[0] is not None


def test_a_user_s_row_on_the_clusters():
    model = ee.models.build(over_days(evenly("AB", fixed_cost=1), "A", "B"))
    model.apart = pyo.Constraint(expr=model.clusters["vehicle"].member["A", "B"] == 0)
    assert ee.models.solve_model(model).objective == 42
    assert [route.vehicle for route in ee.models.read_plan(model).routes] == [1, 2]


@pytest.mark.parametrize(("kind", "suffix"), [("fleet-first", "lp"), ("depots", "mps")])
def test_an_exported_model_has_the_same_optimum(kind, suffix, tmp_path):
    instance = random_consistency.random_instance(0, kind, 4)
    instance = replace(instance, consistency=ee.Consistency(40))
    model, best = ee.models.build(instance), best_plan(instance)
    ee.models.export(model, tmp_path / f"model.{suffix}")
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(tmp_path / f"model.{suffix}"))
    highs.run()
    expected = model.vehicle_weight() * best.vehicles + best.objective
    assert highs.getObjectiveValue() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, {"route_rule": lambda *_: 0}, "cannot treat a route_rule"),
        ({}, {"station_copies": 1}, "station_copies cannot treat consistency"),
        ({"stations": [ee.Station("S", 1, 1, reload_time=1)]}, {}, "spread together with reload"),
        ({"travel": ee.Travel(periods=[ee.Period(5, 2)])}, {}, "spread together with periods"),
        ({"customers": [ee.Customer("A", 1, 0, window=(1e9, 2e9))]}, {}, "resolve its spread"),
    ],
)
def test_refusals_name_their_cause(changes, options, cause):
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=[ee.Customer("A", 1, 0)])
    instance = over_days(replace(instance, **changes), "A", "A", spread=1)
    with pytest.raises(ee.UnsupportedError, match=cause):
        ee.solve(instance, method="milp", iterations=0, **options)


def test_the_clusters_count_towards_a_model_s_size():
    customers = [ee.Customer(f"C{k}", k, 1) for k in range(200)]
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=customers)
    with pytest.raises(ee.UnsupportedError, match="memory limit"):
        solve_milp(over_days(instance, *([c.id] for c in customers)), memory_limit=1000)


@pytest.mark.parametrize("name", [slow_unless(n[-1] != "2", n) for n in EXPECTED_CONSISTENCY_CASES])
def test_cases(name):
    instance, best = rule_case(name)
    assert_is_optimum(instance, solve_milp(instance), best and (best.objective, best.vehicles))


@pytest.mark.parametrize("kind", ["evrptw", "elrp", slow_unless(False, "reload")])
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(10)])
def test_stations_without_a_spread(seed, kind):
    instance, rng = random_kinds.random_instance(seed, kind, 4), random.Random(seed)
    customers = [replace(customer, carrier_cost=None) for customer in instance.customers]
    instance, names = replace(instance, customers=customers), [c.id for c in customers]
    optimum(over_days(instance, *(rng.sample(names, size) for size in (3, 2, 2))))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(15)])
def test_random_instances(seed, kind):
    size = 5 if seed else 4
    optimum(without_alternatives(random_consistency.random_instance(seed, kind, size)))


@pytest.mark.parametrize("seed", [161, 409, 1199, *(slow_unless(False, s) for s in range(150))])
def test_times_that_meet_the_spread_and_the_windows_exactly(seed):
    """With its whole presolve, HiGHS gets the quick seeds wrong, two even without consistency."""
    rng, names = random.Random(seed), "ABCE"
    legs = {i + j: rng.choice([1, 2, 3, 5, 9]) for i in f"D{names}" for j in f"D{names}"}
    times = {leg: rng.choice([0, 1, 1, 2, 3]) for leg in legs}

    def customer(name):
        opens = rng.randrange(6)
        window = rng.choice([None, None, (opens, opens + rng.choice([0, 2, 9]))])
        return ee.Customer(name, demand=1, service=rng.choice([0, 0, 1]), window=window)

    vehicle = {"capacity": rng.choice([2, 3, 9]), "fixed_cost": rng.choice([0, 8])}
    instance = on_roads(legs, list(map(customer, names)), [], times, **vehicle)
    days = [rng.sample(names, rng.choice([2, 3, 4])) for _ in range(3)]
    instance = over_days(instance, *days, spread=rng.choice([0, 0, 1, 2]))
    for consistency in instance.consistency, ee.Consistency(), None:
        optimum(replace(instance, consistency=consistency))
