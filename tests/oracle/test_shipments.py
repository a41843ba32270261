"""The oracle's shipments agree with reasoning, and with a listing of all orders."""

import math
from dataclasses import replace
from itertools import permutations

import pytest

from evrp_exact.problem import Battery, Customer, Depot, Instance, Shipment, Station, VehicleType
from support.milp import slow_unless
from support.oracle import best_plan, feasible_routes
from support.oracle_routes import route_cost, shortest_routes
from support.random_kinds import SHIPMENT_KINDS, random_instance


def cost_on_a_line(order, demands=(0, 0, 0), **van):
    """P, Q and C lie at 10, 20 and 30, and 6 go from P to Q. R reloads at 15."""
    places = zip("PQC", (10, 20, 30), demands, strict=True)
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[Customer(name, x, 0, demand=demand) for name, x, demand in places],
        stations=[Station("R", 15, 0, reload_time=0)],
        shipments=[Shipment("P", "Q", 6)],
        vehicle_types=[VehicleType(capacity=10, **van)],
    )
    stops = [instance.places[name] for name in order]
    return route_cost(instance, *instance.vehicle_types, instance.depot, stops)


@pytest.mark.parametrize(
    ("order", "demands", "cost"),
    [
        ("PQ", (0, 0, 0), 40),
        ("QP", (0, 0, 0), math.inf),
        ("PC", (0, 0, 0), math.inf),
        ("CQ", (0, 0, 0), math.inf),
        ("PQ", (10, 0, 0), 40),
        ("PQ", (6, 4, 0), 40),
        ("PQ", (0, 5, 0), math.inf),
        ("PQC", (0, 0, 5), math.inf),
        ("CPQ", (0, 0, 10), 80),
        ("PRQ", (10, 4, 0), 40),
        ("PRQ", (0, 5, 0), math.inf),
        ("PQRC", (0, 0, 10), 70),
    ],
)
def test_the_load_of_every_leg_must_fit(order, demands, cost):
    assert cost_on_a_line(order, demands) == cost


def test_a_shipment_weighs_only_between_its_ends():
    hauled = 10 * 3 + 20 * (2 + 6) + 10 * 6
    assert cost_on_a_line("PCQ", (1, 0, 2), load_cost=0.5) == 60 + 0.5 * hauled
    for spare, cost in ((0, 60), (-1, math.inf)):
        battery = Battery(60 + hauled + spare, load_consumption=1)
        assert cost_on_a_line("PCQ", (1, 0, 2), battery=battery) == cost


@pytest.mark.parametrize("kind", ["shipments", "shipments-matrix", "shipments-shift"])
@pytest.mark.parametrize("seed", [slow_unless(seed < 2, seed) for seed in range(20)])
def test_the_search_finds_just_the_feasible_orders(kind, seed):
    instance = replace(random_instance(seed, kind, 5), scenarios=())
    van, costs, least = instance.vehicle_types[0], {}, {}
    for depot in (depot for depot in instance.all_depots if van.may_use(depot.id)):
        for stops in (s for size in range(1, 6) for s in permutations(instance.customers, size)):
            if (cost := route_cost(instance, van, depot, stops)) < math.inf:
                names = tuple(stop.id for stop in stops)
                costs[depot.id, names], served = cost, (depot.id, frozenset(names))
                least[served] = min(cost, least.get(served, cost))
    for search, key, known in (
        (feasible_routes, tuple, costs),
        (shortest_routes, frozenset, least),
    ):
        found = {(r.depot, key(r.customers)): r.cost for r in search(instance, 0, van)}
        assert found == pytest.approx(known, abs=1e-9)


@pytest.mark.parametrize("kind", SHIPMENT_KINDS)
def test_the_shipments_of_random_instances_bind(kind):
    instances = [random_instance(seed, kind, 4) for seed in range(8)]
    plans = [(best_plan(one), best_plan(replace(one, shipments=()))) for one in instances]
    assert sum(bool(a) and a.objective != pytest.approx(b.objective) for a, b in plans) >= 2
