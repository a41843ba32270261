"""A search node is plain data, and processing it leaves it as it is."""

import pickle
from collections import Counter

import pytest

from evrp_exact.bpc.search import processing
from support.oracle import best_plan
from support.proving import assert_proves
from support.random_instances import random_instance
from support.shared import midsize
from support.speed_ups import WEAK_ROOT, prove_and_count


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def features(node):
    """What a node carries beyond a root."""
    master, subproblems = node.state.master, node.state.subproblems
    yield from (type(row.term).__name__ for row in master.rows if row.role == "cut")
    yield from ["basis"] * (master.basis is not None)
    yield from ["enumerated"] * any(s.routes is not None for s in subproblems)
    yield from ["fixed"] * any(s.num_arcs and s.latest.min() < float("inf") for s in subproblems)


def small(kind, seed):
    instance = random_instance(seed, kind, 6)
    return instance, best_plan(instance)


@pytest.mark.parametrize(
    ("load", "name", "switches", "expected"),
    [
        (midsize, ["vrppc-2"], {}, {"Flow", "Rank1", "enumerated", "basis"}),
        # The decomposition takes its turns by the clock.
        (midsize, ["relrp-1"], {"decomposition": False}, {"StationUse", "basis"}),
        (small, ["vrptw", 101], WEAK_ROOT | {"max_enumerated": 0, "thinned_arcs": 0}, {"fixed"}),
    ],
)
def test_a_search_goes_on_the_same_from_unpickled_nodes(
    load, name, switches, expected, monkeypatch
):
    (instance, optimum), process, seen = load(*name), processing.process, Counter()
    outcomes = {False: [], True: []}

    def watched(context, node, *others):
        seen.update(features(node))
        before = [vars(subproblem).copy() for subproblem in node.state.subproblems]
        outcome = process(context, pickled(node) if through_pickle else node, *others)
        for old, subproblem in zip(before, node.state.subproblems, strict=True):
            assert all(value is old.get(key) for key, value in vars(subproblem).items())
        outcomes[through_pickle].append((outcome.bound, len(outcome.children), outcome.plans))
        return pickled(outcome) if through_pickle else outcome

    monkeypatch.setattr(processing, "process", watched)
    work = []
    for through_pickle in (False, True):  # noqa: B007
        result, uses = prove_and_count(instance, **switches)
        assert_proves(result, instance, optimum)
        del uses["ng_size_with_candidates"]  # it counts kernel objects, which a copy builds anew
        work.append((result.statistics.nodes, uses))

    assert outcomes[True] == outcomes[False]
    assert any(plans for *_, plans in outcomes[True])
    assert work[0] == work[1]
    assert expected <= seen.keys()
