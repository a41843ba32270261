"""Cuts and preprocessing against the oracle's list of all feasible routes."""

from itertools import combinations

import pytest

from evrp_exact.models.cuts.fragments import Fragments
from evrp_exact.models.graphs.gaps import gap_layer
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget
from support.oracle import feasible_routes
from support.random_instances import random_instance


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "vrptw", "elrp", "mixed"])
def test_the_customers_of_a_feasible_route_are_never_said_to_need_two(kind):
    refusals = 0
    for seed in range(4):
        instance = random_instance(seed, kind, customers=5)
        network = build_network(instance)
        fragments = Fragments(gap_layer(network, 0, 0, Budget()), Budget())
        for customers, *_ in feasible_routes(instance, 0, 0):
            assert fragments.might_serve(frozenset(map(network.ids.index, customers)), 10_000)
        triples = combinations(network.days[0].customers.tolist(), 3)
        refusals += sum(not fragments.might_serve(frozenset(s), 10_000) for s in triples)
    assert refusals > 0
