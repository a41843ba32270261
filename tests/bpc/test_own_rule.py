"""Proofs under a rule of the user's own agree with exhaustive search."""

import math
from collections import Counter
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.bpc.pricing import ruled_routes
from evrp_exact.problem.route_rule import with_route_rule
from evrp_exact.runtime.budget import Budget
from support.milp import slow_unless
from support.oracle import best_plan
from support.proving import assert_bounds_hold, assert_proves, prove
from support.random_curves import CURVE_KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, random_instance
from support.random_route_rules import FAMILIES, random_rule
from support.random_rules import RULE_KINDS
from support.speed_ups import WEAK_ROOT

CORE = ("evrptw", "matrix", "cvrp", "mixed", "vrppc", "elrp", "relrp", "reload", "time")
FURTHER = (*RULE_KINDS, *CURVE_KINDS, *SHIPMENT_KINDS, *SPEED_KINDS)
# Small instances end by enumeration unless that is off.
WAYS = ({}, WEAK_ROOT | {"max_enumerated": 0}, {"lazy_rule": False, "fixing": False})


def check(instance, rule, **switches):
    result = prove(with_route_rule(instance, rule), **switches)
    assert_proves(result, instance, best_plan(instance, rule))
    assert result.convention.route_rule


@pytest.mark.parametrize("kind", CORE)
@pytest.mark.parametrize("seed", [slow_unless(seed < 10, seed) for seed in range(90)])
def test_random_rules(seed, kind):
    instance = random_instance(seed, kind, 4 + seed % 2)
    check(instance, random_rule(seed, instance), **WAYS[(seed + CORE.index(kind)) % 3])


@pytest.mark.parametrize("kind", FURTHER)
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(12)])
def test_random_rules_with_further_rules(seed, kind):
    instance, number = random_instance(seed, kind, 4), seed + FURTHER.index(kind)
    rule = random_rule(seed, instance, FAMILIES[number % len(FAMILIES)])
    check(instance, rule, **WAYS[number % 3])


@pytest.mark.parametrize("seed", range(4))
def test_a_search_over_orders_that_ends_early_proves_nothing(seed, monkeypatch):
    monkeypatch.setattr(ruled_routes, "_PATIENCE", 0)
    instance = random_instance(seed, "cvrp", 6)
    check(instance, random_rule(seed, instance, "hashed-costs"), fixing=False)


def test_loops_through_stations_end_beside_a_huge_surcharge():
    instance = random_instance(0, "combined", 5)
    check(instance, random_rule(18, instance, "huge"), time_limit=60)


def test_a_rule_that_costs_nothing_changes_no_optimum():
    for name in ("village", "carrier", "new-chargers", "shipments"):
        plain, ruled = (ee.solve(ee.read(name), route_rule=f) for f in (None, lambda *route: 0))
        assert (ruled.status, ruled.objective) == ("optimal", pytest.approx(plain.objective))
        assert ruled.convention.route_rule and not plain.convention.route_rule


def test_only_a_route_whose_parts_are_all_forbidden_is_allowed():
    instance = replace(random_instance(3, "cvrp", 5), vehicle_types=[ee.VehicleType()])
    order = tuple(instance.customers[k].id for k in (3, 0, 4, 1, 2))
    result = ee.solve(instance, route_rule=lambda own, *_: 7 if own == order else math.inf)
    assert (result.status, result.solution.routes[0].stops[1:-1]) == ("optimal", order)
    assert result.objective == pytest.approx(ee.validate(instance, [order]).objective + 7)


@pytest.mark.parametrize("objective", ["distance", "vehicles-distance"])
def test_a_rule_that_forbids_too_much_is_proved_to(objective):
    instance = replace(ee.read("village"), objective=objective)
    result = ee.solve(instance, route_rule=lambda own, *_: math.inf if len(own) % 2 else 0)
    assert result.status == "infeasible"


def test_bounds_hold_under_the_rule():
    instance = ee.read("village")
    rule = random_rule(0, instance, "hashed-costs")
    optimum, result = best_plan(instance, rule), ee.bound(instance, route_rule=rule)
    assert_bounds_hold(result, instance, optimum)
    assert result.lower_bound > ee.solve(instance).objective


def test_each_route_is_asked_about_once():
    calls = Counter()

    def rule(*route):
        calls[route] += 1
        return len(route[0]) ** 2

    assert ee.solve(ee.read("village"), route_rule=rule).status == "optimal"
    assert set(calls.values()) == {1}
    assert {(type(own), kind, day) for own, kind, day in calls} == {(tuple, "ev", None)}
    assert all(0 < len(own) == len(set(own)) for own, _, _ in calls)


@pytest.mark.parametrize("iterations", [0, None])
def test_an_exception_reaches_the_caller_with_its_route(iterations):
    def rule(customers, vehicle_type, scenario):
        return 1 / (len(customers) - 2) ** 2

    with pytest.raises(ZeroDivisionError, match=r"route_rule\(\('C\d', 'C\d'\), 'ev', None\)"):
        ee.solve(ee.read("village"), route_rule=rule, iterations=iterations)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_iteration_is_not_taken_for_the_end_of_a_loop(threads):
    with pytest.raises(RuntimeError, match=r"route_rule\(.* raised StopIteration"):
        ee.solve(ee.read("village"), route_rule=lambda *route: next(iter(())), threads=threads)


@pytest.mark.parametrize("last_call", [3, 30, 100, 300, 1000])
def test_the_rule_is_left_alone_once_the_run_has_ended(last_call, monkeypatch):
    calls, budget = [], Budget()

    def rule(customers, *_):
        calls.append(customers)
        if len(calls) == last_call:
            budget.stop("time_limit")
        return 5 * (len(customers) % 2)

    monkeypatch.setattr("evrp_exact.runtime.watchdog.Budget", lambda **limits: budget)
    assert ee.solve(ee.read("town"), route_rule=rule, iterations=0).stopped_by == "time_limit"
    assert len(calls) < last_call + 20


@pytest.mark.parametrize("answer", [-1, math.nan, -math.inf, None, True, "0", 1e16])
def test_an_answer_that_is_no_cost_is_an_error(answer):
    with pytest.raises(ee.InputError, match=r"route_rule\(\('C.* returned .* must return a cost"):
        ee.solve(ee.read("village"), route_rule=lambda *route: answer)


def test_what_is_no_function_or_cannot_take_one_is_refused():
    with pytest.raises(ee.InputError, match="route_rule must be a function"):
        ee.solve(ee.read("village"), route_rule=3)
    with pytest.raises(ee.UnsupportedError, match="compact model cannot treat a route_rule"):
        ee.solve(ee.read("village"), method="milp", route_rule=lambda *route: 0)
