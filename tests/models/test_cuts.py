"""Cuts and preprocessing against the oracle's list of all feasible routes."""

import random
from itertools import combinations

import numpy as np
import pytest

from evrp_exact.models.cuts.capacity import CapacityCuts
from evrp_exact.models.cuts.fragments import Fragments
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.graphs.gaps import gap_layer
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget
from support.cut_checks import CUT_KINDS, feasible_days, steps_of
from support.oracle import feasible_routes
from support.random_instances import random_instance


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "vrptw", "elrp", "mixed"])
def test_the_customers_of_a_feasible_route_are_never_said_to_need_two(kind):
    refusals = 0
    for seed in range(4):
        instance = random_instance(seed, kind, customers=5)
        network = build_network(instance)
        fragments = Fragments(gap_layer(network, 0, Budget()), Budget())
        for customers, *_ in feasible_routes(instance, 0, 0):
            assert fragments.might_serve(frozenset(map(network.ids.index, customers)), 10_000)
        triples = combinations(network.days[0].customers.tolist(), 3)
        refusals += sum(not fragments.might_serve(frozenset(s), 10_000) for s in triples)
    assert refusals > 0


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
        successions = Successions(
            day.network, day.index, columns, 0 * columns, *divmod(columns, size)
        )
        for _ in range(8):
            values = day.random_flow(rng)[0].ravel()
            for cut in CapacityCuts(successions).violated(values, Budget()):
                assert values[cut.columns] @ cut.coefficients < cut.lower
                weights = np.bincount(cut.columns, cut.coefficients, size * size).reshape(size, -1)
                sums = [sum(weights[step] for step in steps_of(route)) for route in day.routes]
                slack = -day.most(np.negative(sums)) - cut.lower
                assert slack >= -1e-9
                tight += slack < 1e-9
                rounded += bool((weights % 1).any())
    assert tight >= 10
    assert kind not in ("vrppc", "bulky") or rounded
