"""Consistency: the kernels and the whole proof agree with exhaustive search."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.bpc.clusters import generation, master, node, tables
from evrp_exact.bpc.clusters.pool import Cluster, Pool
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget
from support.milp import slow_unless
from support.oracle import best_plan, cluster_cost
from support.proving import assert_bounds_hold, assert_proves, prove
from support.random_consistency import KINDS, random_instance
from support.random_rules import without_depot_capacities
from support.shared import EXPECTED_CONSISTENCY_CASES, rule_case, shared_path

PRUNINGS = {"by cost", "by time", "by dominance"}
SEEDS = [slow_unless(seed < 2, seed) for seed in range(40)]


def pool_of(instance):
    network, own = build_network(instance), tables.Tables()
    own.complete(network, Budget())
    formulation = Formulation(network)
    return formulation, Pool(formulation, own)


def subsets(size):
    return [each for count in range(1, size + 1) for each in combinations(range(size), count)]


@pytest.mark.parametrize("name", EXPECTED_CONSISTENCY_CASES)
def test_cases(name):
    instance, optimum = rule_case(name)
    assert_proves(prove(instance), instance, optimum)
    assert_proves(ee.solve(instance), instance, optimum)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_random_instances(seed, kind):
    instance = random_instance(seed, kind)
    exact_only = {"heuristic_pricing": False, "columns_per_round": 1} if seed % 2 else {}
    assert_proves(prove(instance, **exact_only), instance, best_plan(instance))


def check_costs(instance):
    """Counts what became of the clusters. The oracle's costs leave the depots' capacities out."""
    instance = without_depot_capacities(instance)
    (formulation, pool), seen = pool_of(instance), Counter()
    network = formulation.network
    for kind, classes in enumerate(pool.classes):
        vehicle = network.classes[classes[0]]
        for members in subsets(len(pool.customers)):
            ids = [network.ids[pool.customers[member]] for member in members]
            if any(len(set(s.ends) & set(ids)) == 1 for s in instance.shipments):
                continue
            true = formulation.scale * cluster_cost(
                instance, ids, vehicle.vehicle_type, vehicle.depot
            )
            (number,) = pool.add([Cluster(kind, members)])
            seen["not in the tables"] += math.isinf(pool.cost[number])
            while number not in pool.routes and math.isfinite(before := pool.cost[number]):
                assert before <= true * (1 + 1e-9)
                pruned = pool.correct(number, Budget())
                seen.update(dict(zip(("by cost", "by time", "by dominance"), pruned, strict=True)))
                seen["raised"] += (
                    number not in pool.routes and before < pool.cost[number] < math.inf
                )
                seen["without tours"] += math.isinf(pool.cost[number])
            assert pool.cost[number] == pytest.approx(true, rel=1e-7)
    return seen


@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(20)])
def test_costs_rise_to_the_true_ones_and_never_beyond(seed):
    seen = sum((check_costs(random_instance(seed, kind, 5)) for kind in KINDS), Counter())
    assert set(seen) == {"not in the tables", "raised", "without tours", *PRUNINGS}


@pytest.mark.parametrize("kind", ["spread", "windows", "matrix", "load"])
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(20)])
def test_one_vehicle_with_long_tours(seed, kind):
    """Only here do the searches for tours go deep enough to meet a set of customers twice."""
    instance = random_instance(seed, kind, 7)
    roomy = replace(instance.vehicle_types[0], capacity=None, max_duration=None, max_distance=None)
    instance = replace(instance, vehicle_types=[replace(roomy, count=1)], max_vehicles=None)
    assert_proves(prove(instance), instance, best_plan(instance))


@pytest.mark.parametrize("seed", range(12))
def test_pricing_finds_the_best_clusters_that_keep_the_pairs(seed):
    _, pool = pool_of(random_instance(seed, ("plain", "windows", "matrix")[seed % 3], 7))
    rng, size, search = random.Random(seed), len(pool.customers), pool.searches[0]
    alone = [search.cost([member]) for member in range(size)]
    prices = np.array([rng.uniform(0.3, 1.1) * min(cost, 1000) for cost in alone])
    pairs = rng.sample(list(combinations(range(size), 2)), 4)
    together, apart = pairs[: seed % 3], pairs[2 : 2 + seed % 2]
    reduced = {
        members: search.cost(members) - prices[list(members)].sum() - 5
        for members in subsets(size)
        if all((a in members) == (b in members) for a, b in together)
        and not any(a in members and b in members for a, b in apart)
    }
    search.pass_over(known := min(reduced, key=reduced.get))
    del reduced[known]
    terms = {"together": together, "apart": apart, "threshold": 50, "max_clusters": 3}
    problem = SimpleNamespace(constant=-5, prices=prices, **terms)
    found, is_complete, pruned = search.search(problem, 10**9, True, Budget())
    assert is_complete and pruned > 0
    expected = sorted(cost for cost in reduced.values() if cost < 50)[:3]
    assert [cost for cost, _ in found] == pytest.approx(expected)
    for cost, members in found + search.improve(problem, [[0], [1, 2]], Budget())[0]:
        assert cost == pytest.approx(reduced[tuple(members)])


def triangle(**changes):
    """A vehicle holds any two of three customers, so the LP takes each pair half."""
    customers = [
        ee.Customer(name, 50, y, demand=1) for name, y in zip("ABC", (-2, 0, 3), strict=True)
    ]
    orders = tuple(ee.Order(name) for name in "ABC")
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=customers,
        scenarios=[ee.Scenario("mon", orders), ee.Scenario("tue", orders[:2])],
        vehicle_types=[ee.VehicleType(capacity=2)],
        consistency=ee.Consistency(),
    )
    return replace(instance, **changes)


def branches_in_proof(instance, monkeypatch):
    children, made = node.ClusterNode.children, []
    monkeypatch.setattr(
        node.ClusterNode, "children", lambda *given: made.extend(own := children(*given)) or own
    )
    assert_proves(prove(instance), instance, best_plan(instance))
    return made


def test_the_fleet_and_pairs_are_branched_on(monkeypatch):
    west = [replace(c, id=c.id.lower(), x=-50) for c in triangle().customers]
    orders = tuple(map(ee.Order, "ABCabc"))
    days = [ee.Scenario("mon", orders), ee.Scenario("tue", orders)]
    instance = triangle(customers=[*triangle().customers, *west], scenarios=days)
    made = branches_in_proof(instance, monkeypatch)
    assert any(child.together for child in made) and any(child.apart for child in made)
    assert any(child.rows[-1].role == "branch" and child.rows[-1].variables for child in made)


def test_the_depot_of_a_customer_is_branched_on(monkeypatch):
    """The near depot has room for a route and a half."""
    depots = [ee.Depot("near", 40, 0, capacity=3), ee.Depot("far", 0, 0)]
    heavy = [replace(customer, demand=2) for customer in triangle().customers]
    made = branches_in_proof(triangle(depot=None, depots=depots, customers=heavy), monkeypatch)
    assert any(child.rows[-1].role == "branch" and child.rows[-1].term for child in made)


def test_a_master_that_keeps_few_columns_proves_the_same(monkeypatch):
    monkeypatch.setattr(generation, "_MAX_COLUMNS", 1)
    drop_idle, calls = master.Master.drop_idle, []
    monkeypatch.setattr(master.Master, "drop_idle", lambda *given: calls.append(drop_idle(*given)))
    for instance in (random_instance(seed, kind, 6) for seed in range(3) for kind in KINDS[:5]):
        assert_proves(prove(instance), instance, best_plan(instance))
    assert calls


def test_a_search_that_ends_early_says_so():
    names = [f"C{k}" for k in range(14)]
    customers = [ee.Customer(name, k, k % 3) for k, name in enumerate(names)]
    day = ee.Scenario("mon", tuple(map(ee.Order, names)))
    _, pool = pool_of(triangle(customers=customers, scenarios=[day]))
    terms = {"together": [], "apart": [], "threshold": 0, "max_clusters": 3}
    problem = SimpleNamespace(constant=0, prices=np.full(14, 10.0), **terms)
    early, whole = (pool.searches[0].search(problem, n, False, Budget()) for n in (0, 10**9))
    assert early[0] and not early[1] and whole[1]


def test_without_room_for_tours_there_is_a_plan_and_a_bound(monkeypatch):
    monkeypatch.setattr("evrp_exact.bpc.clusters.pool._SHARE_OF_MEMORY", 0)
    result = ee.solve(ee.read("drivers"))
    assert (result.status, result.stopped_by) == ("feasible", "memory_limit")
    assert 0 < result.lower_bound < 842.8979 < result.objective + 1e-4


@pytest.mark.parametrize("fixed_cost", [1e7, 1e12])
@pytest.mark.parametrize("seed", range(3))
def test_huge_fixed_costs_leave_the_routing_exact(seed, fixed_cost):
    plain = replace(random_instance(seed, "disjoint-days"), objective="vehicles-cost")
    kinds = [replace(kind, fixed_cost=0) for kind in plain.vehicle_types]
    optimum = best_plan(replace(plain, vehicle_types=kinds))
    dear = [replace(kind, fixed_cost=fixed_cost) for kind in kinds]
    result = prove(replace(plain, vehicle_types=dear, objective="cost"))
    assert (result.status, result.vehicles) == ("optimal", optimum.vehicles)
    assert result.objective - fixed_cost * result.vehicles == pytest.approx(
        optimum.objective, abs=1e-2
    )


@pytest.mark.parametrize("kind", ["plain", "spread", "fleet-first", "depots"])
def test_without_room_for_the_tables_there_is_a_plan_and_a_bound(kind, monkeypatch):
    monkeypatch.setattr(tables, "_MAX_BYTES", 0)
    instance = next(
        i for i in (random_instance(seed, kind, 6) for seed in range(9)) if best_plan(i)
    )
    result = ee.solve(instance)
    assert result.solution is not None and result.lower_bound > 0
    assert_bounds_hold(result, instance, best_plan(instance))
    assert result.status == "optimal" or result.stopped_by == "memory_limit"


def test_the_root_bound_holds():
    instance = ee.read("drivers")
    result = ee.solve(instance)
    assert (result.status, result.objective) == ("optimal", pytest.approx(842.8979, abs=1e-4))
    assert 0.9 * result.objective < ee.bound(instance).lower_bound <= result.objective


def test_days_without_orders_need_no_vehicle():
    result = ee.solve(triangle(scenarios=[ee.Scenario("sun", ())]))
    assert (result.status, result.objective, result.vehicles) == ("optimal", 0, 0)


@pytest.mark.parametrize(
    ("changes", "keywords", "cause"),
    [
        ({"vehicle_types": [ee.VehicleType(battery=ee.Battery(500))]}, {}, "a battery"),
        ({}, {"route_rule": lambda *route: 0}, "a route_rule"),
    ],
)
def test_the_rest_is_refused_by_name(changes, keywords, cause):
    with pytest.raises(ee.UnsupportedError, match=f"consistency together with {cause}"):
        ee.solve(triangle(**changes), **keywords)


@pytest.mark.parametrize(("name", "value"), [("10_test_5", 132.31), ("12_test_4", 166.37)])
def test_goekes_values(name, value):
    file = shared_path(f"benchmarks/convrp/convrp-small/convrp_{name}.vrp")
    result = prove(ee.read(file, arrival_spread=5))
    assert (result.status, round(result.objective, 2)) == ("optimal", value)
