"""The search under a rule of the user's own."""

import math
import threading
import time
from dataclasses import replace
from itertools import pairwise

import pytest

import evrp_exact as ee
from evrp_exact.heuristics import Search
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.partition import recombine
from evrp_exact.instances import generate
from evrp_exact.network.network import build_network
from evrp_exact.network.route import IndexedRoute, customers_of, route_cost, to_solution
from evrp_exact.problem import Customer, Depot, Instance, VehicleType
from evrp_exact.problem.route_rule import with_route_rule
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation import check_plan
from support.oracle import best_plan
from support.random_curves import CURVE_KINDS
from support.random_instances import EXTENSION_KINDS, KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, random_instance
from support.random_route_rules import FAMILIES, random_rule
from support.random_rules import RULE_KINDS

FURTHER_KINDS = *RULE_KINDS, *SHIPMENT_KINDS, *CURVE_KINDS, *EXTENSION_KINDS, *SPEED_KINDS


def network_under(instance, rule):
    """The rule also checks what it is asked."""
    ordering = {day.scenario: day.customers.tolist() for day in build_network(instance).days}
    numbers = {customer.id: k for k, customer in enumerate(instance.customers, 1)}

    def checked_rule(customers, kind, scenario):
        assert 0 < len(customers) == len(set(customers))
        assert {numbers[name] for name in customers} <= set(ordering[scenario])
        return rule(customers, kind, scenario)

    return build_network(with_route_rule(instance, checked_rule))


def plans_of(network, iterations):
    plans = []
    Search(network).run(Budget(), plans.append, iterations)
    return plans


def checked(network, routes):
    report = check_plan(network.instance, to_solution(network, routes))
    assert report.valid, report.violations
    # The validator may also charge at customers where the route does not.
    assert report.objective < problem_of(network).rank(routes)[1] * (1 + 1e-12) + 1e-4
    return report


def assert_reaches_optimum(instance, rule):
    network = network_under(instance, rule)
    reports = [checked(network, plan) for plan in plans_of(network, 2000)]
    if (optimum := best_plan(instance, rule)) is None:
        assert reports == []
        return
    assert reports[-1].objective == pytest.approx(optimum.objective)
    assert not network.fleet_first or reports[-1].vehicles == optimum.vehicles


def stops_within(least, most=math.inf):
    return lambda customers, _kind, _scenario: 0 if least <= len(customers) <= most else math.inf


def ring(size, **changes):
    angles = [2 * math.pi * k / size for k in range(size)]
    customers = [
        Customer(f"C{k}", 10 * math.cos(a), 10 * math.sin(a), demand=1)
        for k, a in enumerate(angles, 1)
    ]
    instance = Instance(
        name="ring",
        depot=Depot("D", 0, 0),
        customers=customers,
        vehicle_types=[VehicleType("van")],
        objective="distance",
    )
    return replace(instance, **changes)


@pytest.mark.parametrize("family", FAMILIES)
def test_reaches_the_optimum_under_random_rules(family):
    for seed, kind in enumerate(KINDS[FAMILIES.index(family) % 2 :: 2]):
        instance = random_instance(seed, kind)
        assert_reaches_optimum(instance, random_rule(seed, instance, family))


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(s, marks=pytest.mark.slow) for s in range(1, 10))]
)
def test_reaches_the_optimum_together_with_the_other_rules(seed):
    for number, kind in enumerate(FURTHER_KINDS):
        # The oracle is slow with curves and with a choice of chargers.
        instance = random_instance(seed, kind, 3 if kind in CURVE_KINDS + EXTENSION_KINDS else None)
        if not build_network(instance).refusal("alns"):
            family = FAMILIES[(seed + number) % len(FAMILIES)]
            assert_reaches_optimum(instance, random_rule(seed, instance, family))


@pytest.mark.parametrize("objective", ["distance", "vehicles-distance"])
@pytest.mark.parametrize("stops", [4, 15])
def test_builds_routes_whose_parts_are_all_forbidden(stops, objective):
    size = 4 * stops
    network = network_under(ring(size, objective=objective), stops_within(stops, stops))
    chord = 20 * math.sin(math.pi / size)
    report = checked(network, plans_of(network, 300)[-1])
    assert report.objective == pytest.approx(4 * (20 + (stops - 1) * chord))


def test_passes_through_forbidden_routes_between_allowed_ones():
    """Only routes of an even length are allowed, so each insertion and removal breaks the rule."""
    network = network_under(ring(12), lambda route, *_: math.inf if len(route) % 2 else 0)
    report = checked(network, plans_of(network, 500)[-1])
    assert report.objective == pytest.approx(20 + 11 * 20 * math.sin(math.pi / 12))


def test_minimises_surcharges_where_driving_is_free():
    def rule(customers, *_):
        numbers = [int(name[1:]) for name in customers]
        return 5 + sum((b - a - 3) % 10 for a, b in pairwise(numbers))

    free = ring(10, objective="cost", vehicle_types=[VehicleType("van", distance_cost=0)])
    network = network_under(free, rule)
    assert checked(network, plans_of(network, 2000)[-1]).objective == 5


def test_the_pool_holds_only_allowed_routes():
    network = network_under(generate("evrptw", 15), stops_within(2, 3))
    search = Search(network)
    search.run(Budget(), lambda _: None, 500)
    pool = search.pool(1000)
    assert len(pool) > 20
    assert {len(customers_of(network, route)) for route in pool} == {2, 3}


def test_completes_a_partial_plan_with_forbidden_routes():
    network = network_under(ring(9), stops_within(3, 3))
    partial = [IndexedRoute(0, (1,)), IndexedRoute(0, (2, 3, 4, 5, 6))]
    search, plans = Search(network), []
    search.complete(partial, Budget(), plans.append, 100)
    assert checked(network, plans[-1]).vehicles == 3
    assert all(route_cost(network, route) < math.inf for route in search.pool(100))


def test_set_partitioning_counts_surcharges():
    network = network_under(ring(4), lambda route, *_: 100 if len(route) == 4 else 0)
    tour, halves = IndexedRoute(0, (1, 2, 3, 4)), [IndexedRoute(0, (1, 2)), IndexedRoute(0, (3, 4))]
    assert recombine(network, [tour], halves, Budget()) == halves


def test_no_plan_is_offered_if_every_route_is_forbidden():
    assert plans_of(network_under(ring(6), stops_within(7)), 200) == []


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("calls", [0, 2000])
def test_an_exception_in_the_rule_reaches_the_caller(calls, threads):
    error, answered = KeyError("no such goods"), []

    def rule(*_):
        if len(answered) >= calls:
            raise error
        answered.append(threading.get_ident())
        return 0

    started = time.monotonic()
    with pytest.raises(KeyError) as raised:
        ee.solve(ee.read("town"), method="alns", time_limit=60, threads=threads, route_rule=rule)
    assert raised.value is error
    assert time.monotonic() - started < 30
    assert calls == 0 or len(set(answered)) >= min(threads, 2)


def test_an_exception_in_one_thread_ends_the_budget_of_all():
    """A proof beside the search polls the same flag."""

    def rule(customers, *_):
        return 1 / (len(customers) - 3) ** 2

    network, budget = build_network(with_route_rule(ring(9), rule)), Budget()
    with pytest.raises(ZeroDivisionError):
        Search(network, threads=2).run(budget.within(math.inf), lambda _: None)
    assert budget.expired


def test_a_first_plan_leaves_enough_for_the_last_route():
    """Five full vehicles would leave one customer, who cannot have a route alone."""
    instance = ring(51, vehicle_types=[VehicleType("van", capacity=10)])
    network = network_under(instance, stops_within(8))
    assert checked(network, plans_of(network, 0)[-1]).vehicles == 6
