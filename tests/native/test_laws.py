"""Every route model against the laws in native/route/model.hpp, on random paths."""

import math
import random
from collections import Counter
from functools import cache
from itertools import cycle

import pytest

import evrp_exact as ee
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.network import build_network
from support.random_curves import CURVE_KINDS
from support.random_instances import EXTENSION_KINDS, KINDS
from support.random_kinds import SPEED_KINDS, random_instance
from support.random_rules import RULE_KINDS

MODELS = range(_kernels.NUM_MODELS)
LEADS = 0, 0, 3, 30  # by which the arcs of one path are cheaper, which may make up for a handicap
ROUNDING = 1e-9  # in a sum of costs


@cache
def classes_by_model():
    classes = {model: [] for model in MODELS}
    for kind in (*KINDS, *EXTENSION_KINDS, *RULE_KINDS, *CURVE_KINDS, *SPEED_KINDS):
        for seed in range(12):
            for vehicle in build_network(random_instance(seed, kind, 6)).classes:
                classes[_kernels.model_number(vehicle.kernel)].append(vehicle)
    return classes


def draws(model, count):
    """A class, and a function that draws up to so many of its stops."""
    rng = random.Random(model)
    for _ in range(count):
        vehicle = rng.choice(classes_by_model()[model])
        rows = range(1, len(vehicle.stops.visit))
        yield (
            vehicle.kernel,
            lambda least, most, rows=rows: rng.choices(rows, k=rng.randint(least, most)),
        )


@pytest.mark.parametrize("model", MODELS)
def test_a_join_equals_a_forward_pass_and_a_relaxation_never_overestimates(model):
    seen = Counter()
    for kernel, stops in draws(model, 6000):
        whole, joined, relaxed = _kernels.probe_route(kernel, stops(0, 3), [*stops(0, 3), DEPOT])
        assert (
            joined == pytest.approx(whole, rel=1e-12)
            if kernel.is_bidirectional
            else joined <= whole + 1e-9
        )
        assert relaxed <= whole
        seen[whole < math.inf] += 1
    assert min(seen[True], seen[False]) > 500


@pytest.mark.parametrize("model", MODELS)
def test_extension_preserves_dominance(model):
    extended = 0
    for (kernel, stops), lead in zip(draws(model, 16000), cycle(LEADS)):
        last, onwards = stops(1, 1), stops(1, 2)
        one, other = stops(0, 2) + last, stops(0, 2) + last
        if one == other or not _kernels.probe_dominance(kernel, one, other, True, lead):
            continue
        # A state dominates itself just if it is feasible.
        if _kernels.probe_dominance(kernel, other + onwards, other + onwards, True, 0):
            longer = one + onwards, other + onwards
            assert _kernels.probe_dominance(kernel, *longer, True, lead + ROUNDING)
            extended += 1
        costs = [_kernels.probe_route(kernel, path, [*onwards, DEPOT])[0] for path in (one, other)]
        assert costs[0] <= costs[1] + lead + ROUNDING
    assert extended > 200


@pytest.mark.parametrize("model", MODELS)
def test_a_dominating_suffix_joins_every_prefix_that_the_other_does_at_no_more_cost(model):
    joined = 0
    for (kernel, stops), lead in zip(draws(model, 16000), cycle(LEADS)):
        first, prefix = stops(1, 1), stops(0, 2)
        one, other = ([*first, *stops(0, 2), DEPOT] for _ in range(2))
        if one != other and _kernels.probe_dominance(kernel, one, other, False, lead):
            costs = [_kernels.probe_route(kernel, prefix, path)[1] for path in (one, other)]
            assert costs[0] <= costs[1] + lead + ROUNDING
            joined += costs[1] < math.inf
    assert joined > 200


def test_rounding_does_not_decide_dominance_where_time_is_the_only_cost():
    rng, ranges = random.Random(0), {"x": 20, "y": 20, "service": 100}
    for _ in range(40):
        places = [{key: rng.uniform(1, most) for key, most in ranges.items()} for _ in range(3)]
        instance = ee.Instance(
            depot=ee.Depot("D", x=0, y=0),
            customers=[ee.Customer(f"C{k}", **place) for k, place in enumerate(places)],
            vehicle_types=[ee.VehicleType("van", battery=ee.Battery(capacity=100))],
            objective="vehicles-time",
        )
        (vehicle,) = build_network(instance).classes
        orders = [1, 2, 3], [2, 1, 3]
        quicker, slower = sorted(orders, key=lambda o: vehicle.time[[DEPOT, *o[:-1]], o].sum())
        lead = sum(
            sign * vehicle.cost[[DEPOT, *order[:-1]], order].sum()
            for sign, order in ((1, slower), (-1, quicker))
        )
        assert _kernels.probe_dominance(vehicle.kernel, quicker, slower, True, lead)
