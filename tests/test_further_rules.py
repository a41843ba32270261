"""Each method, and the validator, agrees with the oracle on the rules beyond the extensions."""

import math
import random
from dataclasses import replace

import pytest

import evrp_exact as ee
from support.milp import slow_unless, solve_milp
from support.oracle import best_plan
from support.oracle_routes import route_cost
from support.proving import assert_proves, prove
from support.random_curves import CURVE_KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, STEADY_KINDS, random_instance
from support.random_routes import random_route
from support.random_rules import RULE_KINDS
from support.shared import (
    EXPECTED_CURVE_CASES,
    EXPECTED_RULE_CASES,
    EXPECTED_SHIPMENT_CASES,
    EXPECTED_SPEED_CASES,
    rule_case,
)


def check_bpc(instance, optimum):
    assert_proves(prove(instance), instance, optimum)


def check_milp(instance, optimum):
    if any(instance.travel_of(kind).alternatives for kind in instance.vehicle_types):
        pytest.skip("the compact models take no alternatives")
    assert_proves(solve_milp(instance), instance, optimum)


def check_alns(instance, optimum):
    result = ee.solve(instance, method="alns", iterations=2000)
    if optimum is None:
        assert result.solution is None
        return
    assert result.objective == pytest.approx(optimum.objective, rel=1e-6, abs=1e-9)
    assert not instance.fleet_first or result.vehicles == optimum.vehicles


CHECKS = {"bpc": check_bpc, "milp": check_milp, "alns": check_alns}


@pytest.mark.parametrize(
    ("method", "name"),
    [
        slow_unless(method == "bpc" or name.endswith("-2"), method, name)
        for method in CHECKS
        for name in EXPECTED_RULE_CASES | EXPECTED_SHIPMENT_CASES
    ],
)
def test_cases(method, name):
    CHECKS[method](*rule_case(name))


@pytest.mark.parametrize("kind", RULE_KINDS + SHIPMENT_KINDS + STEADY_KINDS)
@pytest.mark.parametrize(
    ("method", "seed"),
    [
        slow_unless(seed < quick, method, seed)
        for method, quick, seeds in (("bpc", 4, 60), ("milp", 1, 20), ("alns", 2, 20))
        for seed in range(seeds)
    ],
)
def test_random_instances(method, seed, kind):
    instance = random_instance(seed, kind, 3 if (method, seed) == ("milp", 0) else None)
    CHECKS[method](instance, best_plan(instance))


# The compact models choose no speeds, and their turn at the curves is in tests/models.
@pytest.mark.parametrize("method", ["bpc", "alns"])
@pytest.mark.parametrize("name", EXPECTED_CURVE_CASES | EXPECTED_SPEED_CASES)
def test_cases_with_curves_or_speeds(method, name):
    CHECKS[method](*rule_case(name))


@pytest.mark.parametrize("kind", [k for k in CURVE_KINDS + SPEED_KINDS if k not in STEADY_KINDS])
@pytest.mark.parametrize("seed", [slow_unless(seed < 3, seed) for seed in range(40)])
def test_random_instances_with_curves_or_speeds(seed, kind):
    instance = random_instance(seed, kind)
    for method in ("bpc", "alns"):
        CHECKS[method](instance, best_plan(instance))


def for_one_route(instance, stops):
    """The instance in which a plan is this route alone, and costs what it costs to drive."""
    served = {place.id for place in stops if place in instance.customers}
    served.update(*(s.ends for s in instance.shipments if served.intersection(s.ends)))
    orders = [ee.Order(name) for name in sorted(served)]
    return replace(
        instance,
        depot=None,
        depots=[replace(d, opening_cost=None, capacity=None) for d in instance.all_depots],
        stations=[replace(s, opening_cost=None, site=None) for s in instance.stations],
        vehicle_types=[replace(kind, count=None, fixed_cost=0) for kind in instance.vehicle_types],
        scenarios=[ee.Scenario("day", orders, weight=1)],
        max_vehicles=None,
        max_open_stations=None,
    )


@pytest.mark.parametrize("kind", RULE_KINDS + CURVE_KINDS + SHIPMENT_KINDS + SPEED_KINDS)
@pytest.mark.parametrize("seeds", [slow_unless(True, range(4)), slow_unless(False, range(4, 100))])
def test_the_validator_prices_routes_as_the_oracle_does(kind, seeds):
    verdicts = set()
    for seed in seeds:
        instance, rng = random_instance(seed, kind), random.Random(seed)
        for _ in range(15):
            vehicle, depot, stops = random_route(instance, rng, most_customers=4)
            cost = route_cost(instance, vehicle, depot, stops)
            names = [place.id for place in (depot, *stops, depot)]
            route = ee.Route(names, vehicle_type=vehicle.id, scenario="day")
            report = ee.validate(for_one_route(instance, stops), [route])
            assert report.valid == (cost < math.inf), (seed, route, report.violations)
            if report.valid:
                assert report.objective == pytest.approx(cost, abs=1e-4), (seed, route)
            verdicts.add(report.valid)
    assert verdicts == {True, False}
