"""The oracle and the validator read consistency and a route_rule alike, though written apart."""

import math
import random
from dataclasses import replace

import pytest

import evrp_exact as ee
from support import random_kinds
from support.milp import slow_unless
from support.oracle import best_plan
from support.random_consistency import KINDS, SPREAD_KINDS, random_instance
from support.random_route_rules import random_rule

SEEDS = [slow_unless(seed == 0, seed) for seed in range(20)]


def assert_accepted(instance, plan, rule=None, **options):
    report = ee.validate(instance, ee.Solution(plan.routes), route_rule=rule, **options)
    assert report.valid, report.violations
    assert report.objective == pytest.approx(plan.objective, rel=1e-12, abs=1e-4)
    assert report.vehicles == plan.vehicles


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_consistent_optima_are_valid(kind, seed):
    instance = random_instance(seed, kind)
    if plan := best_plan(instance):
        assert_accepted(instance, plan)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", SPREAD_KINDS)
def test_both_judge_other_orders_alike(kind, seed):
    """A rule that allows just the routes of one plan makes the oracle judge that plan."""
    instance, rng = random_instance(seed, kind, 4), random.Random(seed)
    van = replace(instance.vehicle_types[0], count=1, capacity=None, depots=None, travel=None)
    depots = [replace(depot, capacity=None) for depot in instance.all_depots[:1]]
    instance = replace(instance, vehicle_types=[van], depot=None, depots=depots)
    instance = replace(instance, consistency=ee.Consistency(rng.choice([10, 40, 80])))
    for _ in range(4):
        rank = {customer.id: rng.random() for customer in instance.customers}
        orders = {
            day.scenario: tuple(sorted((c.id for c in day.customers), key=rank.get))
            for day in instance.days
            if day.customers
        }
        plan = best_plan(instance, only(orders))
        home = depots[0].id
        routes = [ee.Route((home, *o, home), scenario=day, vehicle=1) for day, o in orders.items()]
        assert ee.validate(instance, ee.Solution(routes)).valid == (plan is not None)
        if plan:
            assert_accepted(instance, plan)


def only(orders):
    return lambda customers, _kind, day: 0 if customers == orders[day] else math.inf


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["vrppc", "depots", "roads", "shipments-fleet", "speeds", "shift"])
def test_optima_under_a_rule_are_valid(kind, seed):
    instance = random_kinds.random_instance(seed, kind, 4)
    rule = random_rule(seed + len(kind), instance)
    if plan := best_plan(instance, rule):
        assert_accepted(instance, plan, rule)
