"""The search under consistency. The ledger validates every plan that it offers."""

import math
import time
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.heuristics.consistent_search import ConsistentSearch
from evrp_exact.heuristics.direct_routes import direct_routes
from evrp_exact.heuristics.primal import PrimalHeuristic
from evrp_exact.network.network import build_network
from evrp_exact.network.route import from_solution, to_solution
from evrp_exact.problem import Consistency, Customer, Depot, Order, Scenario, Shipment, VehicleType
from evrp_exact.problem.route_rule import with_route_rule
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.ledger import Ledger
from support.oracle import best_plan
from support.random_consistency import KINDS, random_instance
from support.shared import EXPECTED_CONSISTENCY_CASES, rule_case, shared_path


def is_solved(instance, optimum, iterations):
    result = ee.solve(instance, method="alns", iterations=iterations)
    if optimum is None or result.solution is None:
        return optimum is None and result.solution is None
    has_fleet = not instance.fleet_first or result.vehicles == optimum.vehicles
    return has_fleet and result.objective == pytest.approx(optimum.objective, rel=1e-6)


def misses(kind, seeds, iterations):
    instances = (random_instance(seed, kind) for seed in seeds)
    return [i.name for i in instances if not is_solved(i, best_plan(i), iterations)]


def line(days, spread=None, *, shipments=(), **vehicle):
    """Customers A, B and C at 10, 20 and 30 from the depot. A day lists names or orders."""
    return ee.Instance(
        name="line",
        depot=Depot("D", 0, 0),
        customers=[Customer(name, 10 * k, 0, demand=1) for k, name in enumerate("ABC", 1)],
        vehicle_types=[VehicleType("van", **vehicle)],
        shipments=shipments,
        scenarios=[
            Scenario(f"day{k}", [Order(o) if isinstance(o, str) else o for o in day], weight=1)
            for k, day in enumerate(days)
        ],
        consistency=Consistency(spread),
    )


@pytest.mark.parametrize("kind", KINDS)
def test_finds_the_optimum_of_small_instances(kind):
    assert misses(kind, range(2), 2000) == []


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_seldom_misses_the_optimum(kind):
    assert len(misses(kind, range(2, 42), 5000)) <= 1


@pytest.mark.parametrize("name", EXPECTED_CONSISTENCY_CASES)
def test_cases(name):
    assert is_solved(*rule_case(name), 2000)


@pytest.mark.parametrize("kind", ["combined", "tight", "depots", "matrix", "shipments"])
def test_larger_plans_are_valid_and_improve(kind):
    instance = random_instance(1, kind, customers=25)
    network, plans = build_network(instance), []
    search = ConsistentSearch(network)
    search.construct(Budget(), plans.append)
    search.run(Budget(), plans.append, 1000)
    reports = [ee.validate(instance, to_solution(network, plan)) for plan in plans]
    assert reports and all(report.valid for report in reports)
    ranks = [(instance.fleet_first * report.vehicles, report.objective) for report in reports]
    assert ranks == sorted(ranks, reverse=True)


def test_reaches_the_published_value_of_fifty_customers():
    instance = ee.read(shared_path("benchmarks/convrp/convrp-extended/Christofides_1_5_0.5.txt"))
    assert ee.solve(instance, method="alns", iterations=10_000).objective < 1.01 * 1616.37


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_gives_one_plan(threads):
    instance = random_instance(0, "spread", customers=40)

    def plan(seed):
        return ee.solve(
            instance, method="alns", iterations=100, seed=seed, threads=threads
        ).solution

    assert plan(1) == plan(1) != plan(2)


def test_ends_with_its_budget():
    search, plans = ConsistentSearch(build_network(random_instance(0, "spread", 150))), []
    started = time.monotonic()
    search.run(Budget(0.3), plans.append, 10**9)
    assert plans and time.monotonic() - started < 5


def test_goes_on_from_an_adopted_plan():
    instance = random_instance(0, "spread", customers=25)
    good = ee.solve(instance, method="alns", iterations=2000)
    network, plans = build_network(instance), []
    search = ConsistentSearch(network)
    routes = from_solution(network, good.solution)
    search.adopt([route._replace(vehicle=10**12 - route.vehicle) for route in routes])
    search.run(Budget(), plans.append, 1)
    assert ee.validate(instance, to_solution(network, plans[0])).objective <= good.objective + 1e-9


def test_a_turn_beside_a_proof_recombines_no_single_routes():
    instance, budget = random_instance(0, "spread", customers=25), Budget()
    ledger = Ledger(instance, budget)
    with PrimalHeuristic(build_network(instance), ledger, budget, 100) as heuristic:
        first = ledger.best.objective
        for _ in range(5):
            budget.started -= 100
            heuristic.take_turn(lambda: pytest.fail("asked for routes"))
        heuristic.complete(lambda: pytest.fail("asked for routes"))
        assert heuristic.pool() == []
    assert ledger.best.objective < first


@pytest.mark.parametrize("fixed_cost", [100, 1e12])
def test_a_fleet_shrinks_where_that_pays(fixed_cost):
    instance = random_instance(0, "plain", customers=20)
    (kind,) = instance.vehicle_types
    fewest = ee.solve(replace(instance, objective="vehicles-cost"), method="alns", iterations=2000)
    dear = replace(instance, objective="cost", vehicle_types=[replace(kind, fixed_cost=fixed_cost)])
    result = ee.solve(dear, method="alns", iterations=2000)
    assert result.objective <= 1.02 * ee.validate(dear, fewest.solution).objective


def test_no_vehicle_gives_no_plan():
    plans = []
    ConsistentSearch(build_network(line(["AB"], count=0))).run(Budget(), plans.append, 10)
    assert plans == []


def test_days_without_orders_need_no_route():
    assert ee.solve(line(["", ""]), method="alns").objective == 0


@pytest.mark.parametrize("kind", KINDS)
def test_direct_routes_are_valid(kind):
    for seed in range(5):
        instance = random_instance(seed, kind)
        if routes := direct_routes(network := build_network(instance)):
            assert ee.validate(instance, to_solution(network, routes)).valid


def test_direct_routes_give_each_customer_one_vehicle():
    routes = direct_routes(build_network(line(["AB", "BC"])))
    assert len(routes) == 4
    assert {(r.visits, r.vehicle) for r in routes} == {((1,), 0), ((2,), 1), ((3,), 2)}
    assert direct_routes(build_network(line(["AB", "BC"], count=2))) is None


@pytest.mark.parametrize(("spread", "exists"), [(4, False), (5, True)])
def test_direct_routes_keep_the_spread(spread, exists):
    waiting = line(["A", [Order("A", window=(15, 99))]], spread)
    delayed = line(["AB", [Order("A", service=5), "B"]], spread, shipments=[Shipment("A", "B", 1)])
    assert [bool(direct_routes(build_network(i))) for i in (waiting, delayed)] == [exists] * 2


def test_direct_routes_obey_a_route_rule():
    instance = replace(line(["AB"]), consistency=None)

    def routes(banned):
        def rule(customers, vehicle_type, scenario):
            return math.inf if customers == banned else 1

        return direct_routes(build_network(with_route_rule(instance, rule)))

    assert len(routes(("C",))) == 2
    assert routes(("B",)) is None
