import math
import re
from dataclasses import replace

import pytest

from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.problem import (
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    VehicleType,
)
from evrp_exact.problem.route_rule import route_rule_of, with_route_rule, without_route_rule
from evrp_exact.solve import solve
from support import random_consistency, random_instances
from support.oracle import best_plan, feasible_routes
from support.random_route_rules import random_rule

A, B, C = (Customer(name, 10 * at, 0, demand=1) for at, name in enumerate("ABC", 1))
TOGETHER = "each scenario has a plan of its own, but no consistent plan serves them all"
RULE = "the route_rule forbids too much: without it there is a plan"


def is_feasible(instance):
    plain = replace(without_route_rule(instance), objective="cost")
    return best_plan(plain, route_rule_of(instance)) is not None


@pytest.fixture(params=["oracle", "bpc"])
def reasons(request):
    def explained(instance, rule=None):
        if request.param == "bpc":
            return solve(instance, route_rule=rule, time_limit=30).reasons
        instance = with_route_rule(instance, rule)
        assert not is_feasible(instance)
        return explain_infeasibility(instance, is_feasible)

    return explained


def line(*customers, **fields):
    return Instance(depot=Depot("D", 0, 0), customers=customers or [A, B, C], **fields)


def days(*orders):
    return [Scenario(f"d{at}", day) for at, day in enumerate(orders, 1)]


def test_consistency_takes_a_larger_fleet(reasons):
    instance = line(
        scenarios=days(*(map(Order, pair) for pair in ("AB", "BC", "AC"))),
        vehicle_types=[VehicleType(capacity=1, count=2)],
        consistency=Consistency(),
    )
    assert reasons(instance) == (
        TOGETHER,
        "the fleet is 1 short: a plan needs 3 vehicles, not 2",
        "consistency cannot be kept: without it there is a plan",
    )


def test_no_fleet_keeps_the_spread(reasons):
    scenarios = days([Order("A", window=(0, 20))], [Order("A", window=(50, 60))])
    instance = line(A, scenarios=scenarios, consistency=Consistency(5), max_vehicles=1)
    assert reasons(instance) == (
        TOGETHER,
        "the arrival_spread cannot be kept: without it there is a plan",
    )


def test_a_spread_takes_the_free_departure_away(reasons):
    instance = line(
        replace(A, window=(100, 200)),
        scenarios=days([Order("A")]),
        vehicle_types=[VehicleType(max_duration=50)],
        consistency=Consistency(5),
    )
    assert reasons(instance) == (
        "in scenario d1, customer A cannot be served: "
        "a route to it lasts at least 110, but max_duration is 50",
    )


def test_the_rule_bars_a_customer_but_not_those_that_need_company(reasons):
    def rule(customers, _kind, scenario):
        assert scenario is None
        return 0 if set(customers) == {"A", "B"} else math.inf

    assert reasons(line(), rule) == (
        "customer C cannot be served: the route_rule allows no feasible route to it",
        RULE,
    )


def test_the_allowed_routes_do_not_fit_together(reasons):
    assert reasons(line(), lambda route, *_: 0 if len(route) == 2 else math.inf) == (
        "each customer can be served on some route, but not all of them at once: "
        "the feasible routes that the route_rule allows do not fit together",
        RULE,
    )


def test_the_rule_takes_a_larger_fleet(reasons):
    found = reasons(line(max_vehicles=1), lambda route, *_: 0 if len(route) == 1 else math.inf)
    assert found == ("the fleet is 2 short: a plan needs 3 vehicles, not 1", RULE)


def check_reason(instance, reason):
    if match := re.match(r"in scenario (\S+), ", reason):
        instance = replace(instance, scenarios=[s for s in instance.scenarios if s.id == match[1]])
        assert not is_feasible(instance)
    kinds, rule = instance.vehicle_types, route_rule_of(instance) or (lambda *_: 0)
    if match := re.search(r"(?:customer|shipment from) (\S+) (?:to \S+ )?cannot be served", reason):
        if instance.arrival_spread is not None:
            kinds = [replace(kind, departure="opening") for kind in kinds]
        plain = replace(without_route_rule(instance), consistency=None, vehicle_types=kinds)
        for kind in kinds:
            for route in feasible_routes(plain, 0, kind):
                surcharge = rule(tuple(route.customers), kind.id, instance.days[0].scenario)
                demand = sum(c.demand for c in plain.days[0].customers if c.id in route.customers)
                supply = plain.places[route.depot].capacity
                is_barred = surcharge == math.inf or (supply is not None and demand > supply)
                assert match[1] not in route.customers or is_barred
    unlimited = [replace(kind, count=None) for kind in kinds]
    if match := re.search(r"a plan needs (\d+)", reason):
        fleet = replace(instance, vehicle_types=unlimited) if len(kinds) == 1 else instance
        assert is_feasible(replace(fleet, max_vehicles=int(match[1])))
        assert not is_feasible(replace(fleet, max_vehicles=int(match[1]) - 1))
    if "too tight: without them" in reason:
        limits = {"max_vehicles": None, "max_open_stations": None}
        assert is_feasible(replace(instance, vehicle_types=unlimited, **limits))
    if reason.endswith(RULE):
        assert is_feasible(without_route_rule(instance))


def check_reasons(instances):
    variants = [v for i in instances for v in (i, *(replace(i, max_vehicles=n) for n in (0, 1)))]
    infeasible = [variant for variant in variants if not is_feasible(variant)]
    assert infeasible
    assert all(v in infeasible for v in variants if plain_reason(v, lambda: None))
    for instance in infeasible:
        for reason in explain_infeasibility(instance, is_feasible):
            check_reason(instance, reason)


SEEDS = [range(2), pytest.param(range(2, 30), marks=pytest.mark.slow)]


@pytest.mark.parametrize("kind", random_consistency.KINDS)
@pytest.mark.parametrize("seeds", SEEDS)
def test_reasons_are_true_under_consistency(kind, seeds):
    check_reasons(random_consistency.random_instance(seed, kind, 3) for seed in seeds)


@pytest.mark.parametrize("kind", random_instances.KINDS)
@pytest.mark.parametrize("seeds", SEEDS)
def test_reasons_are_true_under_a_route_rule(kind, seeds):
    instances = [(seed, random_instances.random_instance(seed, kind, 3)) for seed in seeds]
    check_reasons(
        with_route_rule(instance, random_rule(seed, instance, family))
        for seed, instance in instances
        for family in ("least-stops", "hashed-bans")
    )
