"""The graph of the sets on board: what it leaves out, and the relaxation where it is too large."""

from itertools import permutations

import pytest

import evrp_exact as ee
from evrp_exact.bpc.pricing import pricer
from evrp_exact.network.build_graph import build_graph
from evrp_exact.network.graph import SINK, SOURCE
from evrp_exact.network.network import build_network
from evrp_exact.network.shipments import with_shipments
from evrp_exact.runtime.budget import Budget
from support.oracle import best_plan, feasible_routes
from support.proving import assert_bounds_hold, prove
from support.random_kinds import SHIPMENT_KINDS, random_instance


def star(size, due):
    """Everything is picked up at the depot, and delivered to a ring around it."""
    ring = [(10, 0), (0, 10), (-10, 0), (0, -10), (6, 8), (-8, 6), (-6, -8), (8, -6)][:size]
    pickups = [ee.Customer(f"P{k}", 0, 0) for k in range(size)]
    deliveries = [ee.Customer(f"Q{k}", *at, window=(0, due)) for k, at in enumerate(ring)]
    return ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=pickups + deliveries,
        shipments=[ee.Shipment(p.id, q.id, 1) for p, q in zip(pickups, deliveries, strict=True)],
    )


def paired_graph(instance, max_size=10**6, **options):
    (vehicle,) = build_network(instance).classes
    return with_shipments(build_graph(vehicle), vehicle, max_size, Budget(), **options)


def is_path(graph, nodes):
    reached = {SOURCE}
    arcs = list(zip(graph.tail, graph.head, graph.stops.node[graph.head], strict=True))
    for node in (*nodes, 0):
        reached = {head for tail, head, at in arcs if tail in reached and at == node}
    return SINK in reached


def test_sets_that_cannot_be_delivered_in_time_are_never_made():
    """Any one delivery of a set is within reach, but no two are."""
    graph = paired_graph(star(8, due=12), max_size=110)
    assert graph.stops.aboard.max() == 1
    assert paired_graph(star(8, due=1000), max_size=3000) is None


@pytest.mark.parametrize(("due", "most"), [(12, 1), (25, 2), (39, 3), (1000, 3)])
def test_paths_are_paired_and_hold_every_route(due, most):
    instance = star(3, due)
    graph, ids = paired_graph(instance), build_network(instance).ids
    assert graph.stops.aboard.max() == most
    routes = {tuple(map(ids.index, r.customers)) for r in feasible_routes(instance, 0, 0)}
    assert all(is_path(graph, route) for route in routes)
    for order in (*permutations(range(1, 7), 2), *permutations(range(1, 7), 3)):
        assert is_path(graph, order) == (order in routes)


def test_a_relaxed_graph_pairs_fewer_shipments_and_still_holds_every_route():
    instance = star(4, due=1000)
    graph, ids = paired_graph(instance, max_size=500, relaxed=True), build_network(instance).ids
    assert 0 < graph.stops.aboard.max() < 4
    routes = list(feasible_routes(instance, 0, 0))[::40]
    assert all(is_path(graph, map(ids.index, route.customers)) for route in routes)


@pytest.mark.parametrize("kind", SHIPMENT_KINDS)
def test_without_room_for_the_graph_the_bound_is_from_a_relaxation(kind, monkeypatch):
    monkeypatch.setattr(pricer, "_PAIRED_SIZE", 0)
    bounded = 0
    for seed, max_size in enumerate((0, 70, 150, 10**4)):
        monkeypatch.setattr(pricer, "_RELAXED_PAIRED_SIZE", max_size)
        instance = random_instance(seed, kind)
        if optimum := best_plan(instance):
            result = prove(instance)
            assert_bounds_hold(result, instance, optimum)
            bounded += result.solution is None and result.lower_bound > 0
    assert bounded
