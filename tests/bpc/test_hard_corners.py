"""Instances on which a plausible speed-up gives a false proof, or none."""

import math
import random

import pytest

import evrp_exact as ee
from evrp_exact.bpc.context import NoHeuristic
from evrp_exact.bpc.proof import Proof
from evrp_exact.bpc.search.objective import Workspace
from evrp_exact.bpc.settings import Settings
from evrp_exact.network.network import build_network
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.ledger import Ledger
from evrp_exact.solve import bound_against
from support.oracle import best_plan
from support.proving import prove


def fast_triangle(objective):
    return ee.Instance(
        depot=ee.Depot("D", 0, 0),
        customers=[ee.Customer("A", 10, 0), ee.Customer("B", 0, 10)],
        stations=[ee.Station("S", 5, 5, time_per_energy=0.01)],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(50), distance_cost=0.1)],
        travel=ee.Travel(speed=10),
        objective=objective,
    )


def test_fleet_and_time_do_not_share_a_relaxed_graph():
    instance, budget = fast_triangle("vehicles-time"), Budget()
    ledger = Ledger(instance, budget)
    proof = Proof(build_network(instance), Workspace(ledger, Settings(), NoHeuristic()))
    for stage in proof._open_stages():
        stage.work_on_fallbacks(budget)
    assert ledger.lower_bound == pytest.approx(2 + math.sqrt(2))


@pytest.mark.parametrize("objective", ["vehicles-time", "vehicles-cost"])
def test_bound_against_a_plan_is_on_the_instances_own_objective(objective):
    instance = fast_triangle(objective)
    plan = ee.validate(instance, [["A"], ["B"]]).solution
    assert bound_against(instance, plan, time_limit=60) == (pytest.approx(2 + math.sqrt(2)), 1)


def test_a_reloading_candidate_can_be_passed_twice_in_one_gap():
    arcs = {"DC": 4, "CR": 3, "RS": 1, "SR": 1, "RD": 6, "RT": 1, "TD": 5}
    ids = tuple("DCRST")
    instance = ee.Instance(
        depot=ee.Depot("D"),
        customers=[ee.Customer("C", demand=1)],
        stations=[
            ee.Station("R", reload_time=0, opening_cost=1),
            ee.Station("S", time_per_energy=1),
            ee.Station("T", time_per_energy=1, opening_cost=100),
        ],
        vehicle_types=[ee.VehicleType(capacity=5, battery=ee.Battery(9))],
        travel=ee.Travel(ids=ids, distance=[[arcs.get(a + b) for b in ids] for a in ids]),
    )
    result = prove(instance)
    assert (result.status, result.objective) == ("optimal", 16)


@pytest.mark.parametrize("huge", [1e6, 1e9])
def test_costs_that_no_good_plan_pays_do_not_spoil_the_proof(huge):
    rng = random.Random(1)
    points = [(rng.uniform(0, 50), rng.uniform(0, 50)) for _ in range(7)]
    ids = tuple("DABCEFG")
    distance = [[math.dist(a, b) for b in points] for a in points]
    distance[1][2] = distance[3][5] = huge
    for carrier_cost in (None, huge):
        instance = ee.Instance(
            depot=ee.Depot("D"),
            customers=[ee.Customer(name, demand=1, carrier_cost=carrier_cost) for name in ids[1:]],
            vehicle_types=[ee.VehicleType(capacity=3)],
            travel=ee.Travel(ids=ids, distance=distance),
        )
        result = prove(instance)
        assert result.status == "optimal"
        assert result.objective == pytest.approx(best_plan(instance).objective)


def test_a_start_plan_charges_at_the_right_one_of_two_stations_at_a_customer():
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0, window=(0, 40)),
        customers=[ee.Customer("C", 8, 0)],
        stations=[
            ee.Station("new", at="C", time_per_energy=1, opening_cost=5),
            ee.Station("old", at="C", time_per_energy=1, stop_time=100),
        ],
        vehicle_types=[ee.VehicleType(battery=ee.Battery(10))],
        recharge="partial",
    )
    result = prove(instance, start=ee.Solution([ee.Route(["D", "C", "D"])], open_stations=["new"]))
    assert (result.status, result.objective) == ("optimal", 21)
