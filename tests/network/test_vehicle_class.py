"""The solvers know of depots, costs and energy only through the vehicle classes."""

from dataclasses import replace

import numpy as np
import pytest

from evrp_exact.bpc.context import NoHeuristic
from evrp_exact.bpc.proof import Proof
from evrp_exact.bpc.search.objective import Workspace
from evrp_exact.bpc.settings import Settings
from evrp_exact.heuristics import Search
from evrp_exact.network.network import build_network
from evrp_exact.network.route import to_solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.watchdog import run_watched
from evrp_exact.validation import check_plan
from support.oracle import best_plan
from support.proving import assert_proves
from support.random_instances import random_instance


def test_equal_matrices_are_shared():
    instance = random_instance(1, "relrp")
    kinds = [replace(instance.vehicle_types[0], id=name, distance_cost=2) for name in "ab"]
    classes = build_network(replace(instance, vehicle_types=kinds, objective="cost")).classes
    assert len(classes) > 2
    for name in ("distance", "cost", "time", "energy"):
        assert len({id(getattr(vehicle, name)) for vehicle in classes}) == 1


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "elrp", "mixed", "reload"])
def test_no_answer_rests_on_distance(kind):
    """Distance may only suggest who is near whom, so it can be anything."""

    def confused(vehicle):
        return replace(vehicle, distance=np.random.default_rng(0).random(vehicle.distance.shape))

    for seed in range(3):
        instance = random_instance(seed, kind)
        optimum, network = best_plan(instance), build_network(instance).with_classes(confused)

        def work(ledger, budget, network=network):
            Proof(network, Workspace(ledger, Settings(), NoHeuristic())).run(budget)

        assert_proves(run_watched(instance, work, method="bpc"), instance, optimum)
        plans = []
        Search(network).run(Budget(), plans.append, 500)
        assert bool(plans) == (optimum is not None)
        assert all(check_plan(instance, to_solution(network, plan)).valid for plan in plans)
