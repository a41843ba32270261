"""The search keeps shipments whole, in order, and within the capacity on every leg."""

import math
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.heuristics import Search, Settings
from evrp_exact.heuristics.direct_routes import direct_routes
from evrp_exact.network.network import build_network
from evrp_exact.network.route import IndexedRoute, route_cost, to_solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation import check_plan
from support.milp import slow_unless
from support.oracle import best_plan
from support.random_kinds import SHIPMENT_KINDS, random_instance
from support.shared import read_rows, shared_path


def reports_of(instance, iterations, **options):
    network, plans = build_network(instance), []
    Search(network, **options).run(Budget(), plans.append, iterations)
    return [check_plan(instance, to_solution(network, plan)) for plan in plans]


def on_a_line(*kinds, demand=0, **options):
    """The shortest route would carry both shipments at once."""
    names = "P1", "P2", "D1", "D2"
    customers = [ee.Customer(name, 10 * k, 0) for k, name in enumerate(names, 1)]
    return ee.Instance(
        name="line",
        depot=ee.Depot("D", 0, 0),
        customers=[*customers[:-1], replace(customers[-1], demand=demand)],
        shipments=[ee.Shipment("P1", "D1", 6), ee.Shipment("P2", "D2", 6)],
        vehicle_types=kinds,
        **options,
    )


@pytest.mark.parametrize("kind", SHIPMENT_KINDS)
@pytest.mark.parametrize("seeds", [slow_unless(True, range(4)), slow_unless(False, range(4, 60))])
def test_plans_and_pooled_routes_are_feasible(kind, seeds):
    planned = 0
    for seed in seeds:
        instance = random_instance(seed, kind, 10)
        network, plans = build_network(instance), []
        search = Search(network, seed)
        search.run(Budget(), plans.append, 300)
        planned += bool(plans)
        assert all(check_plan(instance, to_solution(network, plan)).valid for plan in plans)
        assert all(route_cost(network, route) < math.inf for route in search.pool(40))
    assert planned > 0


@pytest.mark.parametrize(("capacity", "demand"), [(12, 0), (11, 0), (12, 1), (13, 1)])
def test_insertion_alone_minds_the_load_on_every_leg(capacity, demand):
    instance = on_a_line(ee.VehicleType("van", count=1, capacity=capacity), demand=demand)
    (report,) = reports_of(instance, 0)
    assert report.valid
    assert report.objective == pytest.approx(best_plan(instance).objective)


def test_a_route_takes_a_larger_vehicle_for_a_shipment():
    small = ee.VehicleType("small", capacity=6, fixed_cost=100)
    instance = on_a_line(small, replace(small, id="large", capacity=12, fixed_cost=101))
    instance = replace(instance, objective="cost")
    (resized,), (kept,) = (
        reports_of(instance, 0, settings=Settings(resizing=is_on)) for is_on in (True, False)
    )
    assert resized.objective == pytest.approx(best_plan(instance).objective)
    assert resized.objective < kept.objective


def test_the_capacity_holds_on_a_day_without_shipments():
    days = [
        ee.Scenario("shipping", [ee.Order("P1"), ee.Order("D1")]),
        ee.Scenario("delivering", [ee.Order("A"), ee.Order("B")]),
    ]
    instance = on_a_line(ee.VehicleType("van", capacity=10))
    others = [ee.Customer(name, 0, 10, demand=6) for name in "AB"]
    for scenarios in (days, days[::-1]):
        both = replace(instance, customers=[*instance.customers, *others], scenarios=scenarios)
        report = reports_of(both, 100)[-1]
        assert report.valid
        assert report.objective == pytest.approx(best_plan(both).objective)


@pytest.mark.parametrize("partial", [[(1,)], [(3, 1)], [(1, 4), (2, 3)], [(1, 2, 3, 4)]])
def test_routes_that_break_shipments_are_completed(partial):
    instance = on_a_line(ee.VehicleType("van", capacity=11))
    network, plans = build_network(instance), []
    Search(network).complete([IndexedRoute(0, v) for v in partial], Budget(), plans.append, 50)
    report = check_plan(instance, to_solution(network, plans[-1]))
    assert report.valid
    assert report.objective == pytest.approx(best_plan(instance).objective)


def test_each_shipment_has_one_direct_route():
    network = build_network(on_a_line(ee.VehicleType("van", capacity=6)))
    assert [route.visits for route in direct_routes(network)] == [(1, 3), (2, 4)]


@pytest.mark.parametrize("name", ["lr104", "lr202"])
def test_reaches_best_known_plans_of_li_and_lim(name):
    folder = shared_path("benchmarks/pdptw-li-lim-100")
    (known,) = (row for row in read_rows(folder / "values.csv") if row["instance"] == name)
    report = reports_of(ee.read(folder / f"{name}.txt"), 20_000)[-1]
    assert report.valid
    assert report.vehicles == int(known["vehicles"])
    assert report.objective < 1.01 * float(known["distance"])
