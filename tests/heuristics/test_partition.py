import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from evrp_exact.heuristics import Search
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.partition import recombine
from evrp_exact.instances import generate
from evrp_exact.network.network import build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.network.route import to_solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError
from evrp_exact.validation import check_plan
from support.oracle import best_plan
from support.random_instances import random_instance


def first_plan(network):
    plans = []
    Search(network).run(Budget(), plans.append, 0)
    return plans[0] if plans else None


def all_routes(network):
    usable = np.ones(network.num_stations, dtype=bool)
    trips = (
        place_stations(network, number, order, usable)
        for number, vehicle in enumerate(network.classes)
        for size in range(1, len(vehicle.orders.customers) + 1)
        for order in permutations(vehicle.orders.customers.tolist(), size)
    )
    return [trip for trip in trips if trip is not None]


@pytest.mark.parametrize("kind", ["cvrp", "vrppc", "mixed"])
def test_all_routes_recombine_into_the_optimum(kind):
    improved = 0
    for seed in range(20):
        network = build_network(random_instance(seed, kind, 4))
        plan = first_plan(network)
        if not plan or network.fleet_first or network.is_decision.any():
            continue
        better = recombine(network, plan, all_routes(network), Budget())
        report = check_plan(
            network.instance, to_solution(network, plan if better is None else better)
        )
        assert report.valid
        assert report.objective == pytest.approx(best_plan(network.instance).objective)
        improved += report.objective < problem_of(network).rank(plan)[1] - 1e-6
    assert improved > 0


@pytest.mark.parametrize("kind", ["evrptw", "elrp", "relrp"])
def test_recombination_is_valid_and_reproducible(kind):
    network = build_network(generate(kind, 20))
    search, plan = Search(network), first_plan(network)
    search.adopt(plan)
    search.run(Budget(), lambda _: None, 500)
    better, again = (recombine(network, plan, search.pool(150), Budget(s)) for s in (math.inf, 1e4))
    assert better == again
    assert check_plan(network.instance, to_solution(network, better)).valid
    assert problem_of(network).rank(better) < problem_of(network).rank(plan)
    assert recombine(network, plan, search.pool(150), Budget(0)) is None


@pytest.mark.parametrize("price", [1e9, 1e12, 1e15])
def test_huge_costs_give_a_valid_plan_or_none(price):
    instance = generate("vrppc", 20)
    kinds = [replace(kind, count=1, fixed_cost=price / 7) for kind in instance.vehicle_types]
    customers = [replace(customer, carrier_cost=price) for customer in instance.customers]
    network = build_network(replace(instance, customers=customers, vehicle_types=kinds))
    search, plan = Search(network), first_plan(network)
    search.adopt(plan)
    search.run(Budget(), lambda _: None, 300)
    better = recombine(network, plan, search.pool(150), Budget())
    assert check_plan(network.instance, to_solution(network, better or plan)).valid
    assert problem_of(network).rank(better or plan) <= problem_of(network).rank(plan)


def test_an_lp_that_breaks_down_gives_no_plan(monkeypatch):
    def fail(highs):
        runs.append(highs)
        raise HighsError

    runs, network = [], build_network(random_instance(0, "cvrp", 4))
    monkeypatch.setattr(Highs, "run", fail)
    assert recombine(network, first_plan(network), all_routes(network), Budget()) is None
    assert runs
