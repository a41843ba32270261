"""The bounds on legs, time and cost, where no depot closes and routes come near them."""

import random
from dataclasses import replace
from itertools import product

import pytest

import evrp_exact as ee
from evrp_exact.network import cost_range, extremes
from evrp_exact.network.network import build_network
from support.oracle import best_plan
from support.proving import assert_proves, prove
from support.random_curves import CURVE_KINDS, random_instance

RULES = "taper", "periods", "load", "slopes"
CASES = list(product(RULES, ["full", "partial"]))


def corridor(rule, recharge, stations=5):
    """Only neighbours are joined, and each leg takes nearly a whole battery, out and back."""
    rng, ids = random.Random(rule), ["D", *(f"S{k}" for k in range(stations)), "A"]
    lengths = [*(rng.uniform(9, 9.5) for _ in range(stations)), 1]

    def matrix(between):
        places = range(len(ids))
        return [
            [between(i, j) if abs(i - j) == 1 else 0 if i == j else None for j in places]
            for i in places
        ]

    distance = matrix(lambda i, j: lengths[min(i, j)])
    energy = matrix(lambda i, j: -0.5 if i == len(ids) - 1 else distance[i][j])
    taper = [(0.5, 2), (0.8, 3)] if rule == "taper" else []
    battery = ee.Battery(10, load_consumption=0.01 * (rule == "load"))
    return ee.Instance(
        depot=ee.Depot("D"),
        customers=[ee.Customer("A", demand=1)],
        stations=[ee.Station(name, time_per_energy=4, taper=taper) for name in ids[1:-1]],
        vehicle_types=[ee.VehicleType(battery=battery, time_cost=1)],
        travel=ee.Travel(
            ids=ids,
            distance=distance,
            energy=energy if rule == "slopes" else None,
            periods=[ee.Period(3, 0.8)] if rule == "periods" else [],
        ),
        recharge=recharge,
    )


@pytest.mark.parametrize(("rule", "recharge"), CASES)
def test_a_route_through_every_station_is_within_the_horizon(rule, recharge, monkeypatch):
    instance = corridor(rule, recharge)
    optimum = best_plan(instance)
    assert_proves(prove(instance), instance, optimum)
    assert cost_range.cost_ceiling(build_network(instance)) > optimum.objective

    # It is the count of legs that makes it so.
    monkeypatch.setattr(extremes, "max_legs", lambda vehicle: 1)
    assert build_network(instance).classes[0].horizon < optimum.objective / 2


@pytest.mark.parametrize("recharge", ["full", "partial"])
def test_too_short_a_horizon_would_lose_that_route(recharge, monkeypatch):
    instance = corridor("load", recharge)
    monkeypatch.setattr(extremes, "max_legs", lambda vehicle: 1)
    assert prove(instance).status == "infeasible"


@pytest.mark.parametrize("seeds", [range(1), pytest.param(range(1, 8), marks=pytest.mark.slow)])
@pytest.mark.parametrize("kind", CURVE_KINDS)
def test_the_horizon_loses_no_optimum_where_nothing_closes(kind, seeds):
    for seed in seeds:
        given = random_instance(seed, kind, 2)
        endless = [replace(depot, window=None) for depot in given.all_depots]
        instance = replace(
            given,
            **({"depots": endless} if given.depots else {"depot": endless[0]}),
            customers=[replace(customer, window=None) for customer in given.customers],
            vehicle_types=[replace(v, window=None, max_duration=None) for v in given.vehicle_types],
        )
        assert_proves(prove(instance), instance, best_plan(instance))
