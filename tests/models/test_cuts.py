"""Cuts and preprocessing against the oracle's list of all feasible routes."""

import random
from itertools import combinations

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.models.cuts.capacity import capacity_cuts
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.cuts.two_path import might_serve
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget
from support.cut_checks import CUT_KINDS, arcs_of, feasible_days
from support.oracle import feasible_routes
from support.random_instances import EXTENSION_KINDS, random_instance


@pytest.mark.parametrize(
    "kind", ["evrptw", "matrix", "vrptw", "elrp", "mixed", "reload", "swap", "time", "reserve"]
)
def test_customers_that_a_route_serves_consecutively_are_never_said_to_need_two(kind):
    refusals = 0
    for seed in range(4):
        instance = random_instance(seed, kind, customers=4 if kind in EXTENSION_KINDS else 5)
        network = build_network(instance)
        vehicle = network.classes[0]
        orders = {tuple(map(network.ids.index, r[0])) for r in feasible_routes(instance, 0, 0)}
        runs = {frozenset(o[i:j]) for o in orders for i, j in combinations(range(len(o) + 1), 2)}
        assert all(might_serve(vehicle, run, 10_000, Budget()) for run in runs)
        triples = combinations(vehicle.orders.customers.tolist(), 3)
        refusals += sum(not might_serve(vehicle, frozenset(s), 10_000, Budget()) for s in triples)
    assert refusals > 0


def one_way_ring(length):
    """The only route is D A B C D, whose legs add up to 4."""
    ids, legs = "DABC", dict.fromkeys(["DA", "AB", "BC", "CD"], 1)
    instance = ee.Instance(
        depot=ee.Depot("D"),
        customers=[ee.Customer(name) for name in "ABC"],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(length))],
        travel=ee.Travel(ids=list(ids), distance=[[legs.get(i + j) for j in ids] for i in ids]),
    )
    return build_network(instance).classes[0]


@pytest.mark.parametrize(
    ("length", "customers", "answer"),
    [(4, {2}, True), (4, {1, 2}, True), (4, {1, 3}, False), (3.9, {2}, False)],
)
def test_other_customers_may_come_before_and_after_a_set_only(length, customers, answer):
    assert might_serve(one_way_ring(length), frozenset(customers), 100, Budget()) == answer


def test_a_search_that_is_cut_short_refuses_nothing():
    ended = Budget()
    ended.end()
    assert might_serve(one_way_ring(3.9), frozenset([2]), 1, Budget())
    assert might_serve(one_way_ring(3.9), frozenset([2]), 100, ended)


@pytest.mark.parametrize("kind", CUT_KINDS)
@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 40), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_capacity_cuts_hold_for_every_plan(kind, seeds):
    rng, tight, rounded = random.Random(0), 0, 0
    for day in (day for seed in seeds for day in feasible_days(kind, seed)):
        # A column for each pair of nodes stands in for a model's arcs.
        size = day.network.first_station
        columns = np.arange(size * size)
        successions = Successions(day.network, day.index, columns, *divmod(columns, size))
        for _ in range(8):
            values = day.random_flow(rng)[0].ravel()
            for cut in capacity_cuts(successions, values, Budget()):
                assert values[cut.columns] @ cut.coefficients < cut.lower
                weights = np.bincount(cut.columns, cut.coefficients, size * size).reshape(size, -1)
                sums = [sum(weights[arc] for arc in arcs_of(route)) for route in day.routes]
                slack = -day.most(np.negative(sums)) - cut.lower
                assert slack >= -1e-9
                tight += slack < 1e-9
                rounded += bool((weights % 1).any())
    assert tight >= 10
    assert kind not in ("vrppc", "bulky") or rounded
