"""The oracle's consistency agrees with known optima, sums by hand and plainer searches."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import product

import pytest

from evrp_exact.problem import (
    Battery,
    Consistency,
    Customer,
    Depot,
    Instance,
    Order,
    Period,
    Scenario,
    Station,
    Travel,
    VehicleType,
)
from support.milp import slow_unless
from support.oracle import best_plan, cluster_cost, feasible_routes
from support.oracle_cover import subsets
from support.oracle_spread import timed_routes
from support.random_consistency import KINDS, SPREAD_KINDS, random_instance
from support.shared import EXPECTED_CONSISTENCY_CASES, assert_oracle_solves

SEEDS = [slow_unless(seed == 0, seed) for seed in range(10)]
A, B, C = (Customer(name, x, 0, demand=1) for name, x in (("A", 10), ("B", 20), ("C", 30)))


def week(*days, spread=None, customers=(A, B, C), weights=None, **changes):
    """Customers on a street from the depot. A day is a string of ids, or a list of orders."""
    scenarios = [
        Scenario(f"day{i}", [Order(o) if isinstance(o, str) else o for o in day], weight=weight)
        for i, (day, weight) in enumerate(zip(days, weights or [1] * len(days), strict=True))
    ]
    where = {} if "depots" in changes else {"depot": Depot("D", 0, 0)}
    consistency = Consistency(spread)
    return Instance(
        customers=customers, scenarios=scenarios, consistency=consistency, **where | changes
    )


def optimum(instance):
    plan = best_plan(instance)
    return plan.objective if plan else math.inf


@pytest.mark.parametrize("name", EXPECTED_CONSISTENCY_CASES)
def test_cases(name):
    assert_oracle_solves(name)


def test_the_fleet_may_exceed_that_of_the_busiest_day():
    van = VehicleType(capacity=1, fixed_cost=100)
    instance = week("AB", "BC", "AC", vehicle_types=[van])
    assert optimum(instance) == 300 + 2 * (20 + 40 + 60)
    assert optimum(replace(instance, consistency=None)) == 200 + 2 * (20 + 40 + 60)
    assert best_plan(replace(instance, max_vehicles=2)) is None
    assert best_plan(replace(instance, vehicle_types=[replace(van, count=2)])) is None


def test_customers_with_disjoint_days_share_a_vehicle_and_others_need_none():
    van = VehicleType(capacity=1, fixed_cost=100)
    plan = best_plan(week("A", "", "B", vehicle_types=[van]))
    assert plan.objective == 100 + 20 + 40
    driven = [(route.vehicle, route.scenario, route.stops[1]) for route in plan.routes]
    assert driven == [(1, "day0", "A"), (1, "day2", "B")]


def test_a_day_of_weight_0_costs_nothing_but_must_be_served():
    heavy = [Order("A", demand=2), Order("B", demand=2)]
    van = VehicleType(capacity=3)
    assert optimum(week("AB", heavy, weights=(3, 0), vehicle_types=[van])) == 3 * (20 + 40)


def test_a_vehicle_keeps_its_depot_whose_capacity_holds_on_each_day():
    depots = [Depot("near", 0, 0, capacity=1), Depot("far", -5, 0, opening_cost=7)]
    assert optimum(week("A", "B", depots=depots)) == 20 + 40
    assert optimum(week("A", [Order("A", demand=2)], depots=depots)) == 7 + 30 + 30


def test_a_cluster_may_open_a_station():
    van = VehicleType(battery=Battery(40))
    plug = Station("S", 25, 0, time_per_energy=1, opening_cost=9)
    assert optimum(week("AC", "A", vehicle_types=[van], stations=[plug])) == 9 + 60 + 20


@pytest.mark.parametrize(("spread", "expected"), [(5, 80), (5 - 1e-6, 80), (5 - 2e-6, 100)])
def test_a_vehicle_may_not_idle_to_keep_the_spread(spread, expected):
    # Together, A is served first at 10 or last at 35, and B at 25 or 20. Alone, they are at 10, 20.
    customers = replace(A, service=5), replace(B, service=5)
    instance = week("AB", "A", "B", spread=spread, customers=customers, weights=(1, 0, 1))
    assert optimum(instance) == expected


def test_the_spread_is_between_starts_of_service_after_waiting():
    customers = replace(A, service=5), replace(B, window=(25, 25))
    assert optimum(week("AB", "B", spread=0, customers=customers)) == 40 + 40


def test_the_spread_is_between_the_earliest_and_the_latest_of_all_days():
    days = [[Order("A", window=(opens, 99))] for opens in (15, 10, 20)]
    assert [optimum(week(*days, spread=spread)) for spread in (9, 10)] == [math.inf, 60]


def test_under_a_spread_vehicles_leave_at_the_opening():
    van = VehicleType(distance_cost=0, time_cost=1, window=(5, None), departure="any")
    late = week("A", customers=[replace(A, window=(50, 60))], vehicle_types=[van])
    assert [optimum(replace(late, consistency=Consistency(s))) for s in (None, 99)] == [20, 55]


def test_under_a_spread_no_vehicle_waits_for_a_faster_period():
    van = VehicleType(distance_cost=0, driving_cost=1)
    instance = week("A", vehicle_types=[van], travel=Travel(periods=[Period(15, 2)]))
    assert optimum(instance) == pytest.approx(5 + 5)
    assert optimum(replace(instance, consistency=Consistency(0))) == pytest.approx(10 + 5 + 2.5)


def test_a_cluster_may_be_feasible_though_its_parts_are_not():
    ring = Travel(ids=["D", "A", "B"], distance=[[0, 1, None], [None, 0, 2], [4, None, 0]])
    instance = week("AB", "AB", spread=0, customers=(A, B), travel=ring)
    costs = [cluster_cost(instance, names) for names in ("", "A", "B", "AB")]
    assert costs == [0, math.inf, math.inf, 14]


def without_spread(instance):
    """Its vehicles still leave at the opening."""
    kinds = [replace(kind, departure="opening") for kind in instance.vehicle_types]
    return replace(instance, vehicle_types=kinds, consistency=Consistency())


def classes(instance):
    pairs = product(instance.vehicle_types, instance.all_depots)
    return [(kind, depot) for kind, depot in pairs if kind.may_use(depot.id)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", [*SPREAD_KINDS, "periods"])
def test_timed_routes_are_those_of_the_general_search(kind, seed):
    instance = without_spread(random_instance(seed, kind, 5))
    for day, (vehicle, depot) in product(range(len(instance.days)), classes(instance)):
        routes = feasible_routes(instance, day, vehicle)
        expected = {route.customers: route.cost for route in routes if route.depot == depot.id}
        found = {r.customers: r.cost for r in timed_routes(instance, day, vehicle, depot)}
        assert found == pytest.approx(expected, abs=1e-5)


def plain_cluster_cost(instance, cluster, vehicle, depot):
    """Tries every combination of the days' orders."""
    days = [
        [
            (day.weight * route.cost, dict(zip(route.customers, route.starts, strict=True)))
            for route in timed_routes(instance, index, vehicle, depot)
            if set(route.customers) == due
        ]
        for index, day in enumerate(instance.days)
        if (due := cluster & {customer.id for customer in day.customers})
    ]
    best = math.inf
    for choice in product(*days):
        times = [[starts[name] for _, starts in choice if name in starts] for name in cluster]
        if all(max(own) - min(own) <= instance.arrival_spread + 1e-6 for own in times if own):
            best = min(best, sum(cost for cost, _ in choice))
    return best


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["spread", "spread-0", "unix"])
def test_clusters_cost_the_least_of_all_combinations_of_orders(kind, seed):
    instance = replace(random_instance(seed, kind, 4), consistency=Consistency(5 * (seed + 2)))
    for cluster in subsets([customer.id for customer in instance.customers]):
        expected = plain_cluster_cost(instance, cluster, *classes(instance)[0])
        assert cluster_cost(instance, cluster) == pytest.approx(expected)


def fleets(instance, left):
    """Every list of (cluster, type, depot) that serves these customers."""
    if not left:
        yield []
        return
    for others, (kind, depot) in product(subsets(left[1:]), classes(instance)):
        for rest in fleets(instance, [name for name in left[1:] if name not in others]):
            yield [(others | {left[0]}, kind, depot), *rest]


def cost_of_fleet(instance, fleet):
    clusters, kinds, depots = zip(*fleet, strict=True)
    used = [(len(fleet), instance.max_vehicles), *((kinds.count(k), k.count) for k in kinds)]
    for day, depot in product(instance.days, depots):
        own = {
            name
            for names, at in zip(clusters, depots, strict=True)
            if at is depot
            for name in names
        }
        used.append((sum(c.demand for c in day.customers if c.id in own) - 1e-6, depot.capacity))
    if any(limit is not None and amount > limit for amount, limit in used):
        return math.inf
    fixed = sum(k.fixed_cost for k in kinds) + sum(d.opening_cost or 0 for d in set(depots))
    return instance.has_costs * fixed + sum(cluster_cost(instance, *vehicle) for vehicle in fleet)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", ["types", "depots", "fleet-first", "empty-days", "tight"])
def test_the_optimum_is_the_best_of_all_fleets(kind, seed):
    instance = random_instance(seed, kind, 4)
    names = sorted({customer.id for day in instance.days for customer in day.customers})
    ranks = [
        (instance.fleet_first * len(fleet), cost)
        for fleet in fleets(instance, names)
        if (cost := cost_of_fleet(instance, fleet)) < math.inf
    ]
    plan = best_plan(instance)
    rank = plan and (instance.fleet_first * plan.vehicles, plan.objective)
    assert rank == pytest.approx(min(ranks, default=None))


@cache
def sample(kind):
    return [(i, optimum(i)) for i in (random_instance(seed, kind) for seed in range(12))]


@pytest.mark.parametrize("kind", [slow_unless(kind in ("plain", "matrix"), kind) for kind in KINDS])
def test_keeping_the_vehicle_often_changes_the_optimum(kind):
    instances = [replace(instance, consistency=Consistency()) for instance, _ in sample(kind)]
    gaps = [optimum(i) - optimum(replace(i, consistency=None)) for i in instances]
    assert sum(abs(gap) > 1e-4 for gap in gaps) >= 3
    assert sum(value < math.inf for _, value in sample(kind)) >= 7


@pytest.mark.parametrize("kind", [slow_unless(k in ("spread", "matrix"), k) for k in SPREAD_KINDS])
def test_the_spread_often_changes_the_optimum(kind):
    gaps = [
        value - optimum(without_spread(instance))
        for instance, value in sample(kind)
        if instance.arrival_spread is not None
    ]
    assert sum(abs(gap) > 1e-4 for gap in gaps) >= max(1, len(gaps) // 4)


def test_vehicles_often_serve_customers_with_disjoint_days():
    shared = 0
    for plan in filter(None, (best_plan(instance) for instance, _ in sample("disjoint-days"))):
        days = defaultdict(set)
        for route in plan.routes:
            for name in route.stops[1:-1]:
                days[route.vehicle, name].add(route.scenario)
        shared += any(a[0] == b[0] and not days[a] & days[b] for a, b in product(days, days))
    assert shared >= 6


def test_some_instances_have_no_plan_for_consistency_alone():
    blocked = [instance for instance, value in sample("tight") if value == math.inf]
    assert any(best_plan(replace(instance, consistency=None)) for instance in blocked)
