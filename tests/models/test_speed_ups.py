"""The MILP's speed-ups are off without what they require, and no optimum depends on them."""

from dataclasses import replace

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact.models import formulation
from evrp_exact.models.cuts.capacity import capacity_cuts
from evrp_exact.models.cuts.successions import Successions
from evrp_exact.models.cuts.two_path import TwoPathCuts
from evrp_exact.models.graphs.copies import copy_layer
from evrp_exact.models.graphs.segments import segment_layer
from evrp_exact.models.search.checker import PlanChecker
from evrp_exact.network import rules
from evrp_exact.network.network import build_network
from evrp_exact.network.rules import Property, SpeedUp
from evrp_exact.runtime.budget import Budget
from support.milp import assert_matches_oracle, outpost, solve_milp
from support.random_instances import random_instance

A, B = ee.Customer("A", 10, 0, demand=3), ee.Customer("B", -10, 0, demand=3)
PLAIN = ee.Instance(depot=ee.Depot("D", 0, 0), customers=[A, B], objective="distance")
# In each, one limit keeps A and B off one route, or with `TOO_`, off any route.
BY_TIME = replace(PLAIN, customers=[replace(c, window=(0, 15)) for c in (A, B)])
BY_RANGE = replace(PLAIN, vehicle_types=[ee.VehicleType(battery=ee.Battery(25))])
BY_LOAD = replace(PLAIN, vehicle_types=[ee.VehicleType(capacity=5)])
TOO_LATE = replace(PLAIN, customers=[A, replace(B, window=(0, 5))])
TOO_FAR = outpost(stations=[ee.Station("S", 50, 0, time_per_energy=1)])
TOO_HEAVY = replace(PLAIN, vehicle_types=[ee.VehicleType(capacity=2)])


def has_no_arc_between_customers(layer):
    return not any(arc.tail.serves and arc.head.serves for arc in layer.arcs)


def filters_flows(network):
    return has_no_arc_between_customers(segment_layer(network, 0, Budget()))


def filters_copies(network):
    return has_no_arc_between_customers(copy_layer(network, 0, 1, Budget()))


def one_route(network):
    """D A B D, as three columns."""
    return Successions(network, 0, *np.array([[0, 1, 2], [0, 1, 2], [1, 2, 0]]))


def has_capacity_cut(network):
    return bool(capacity_cuts(one_route(network), np.ones(3), Budget()))


def has_two_path_cut(network):
    return bool(TwoPathCuts(one_route(network))(np.ones(3), Budget()))


def has_chains(network):
    return any(arc.chain for arc in segment_layer(network, 0, Budget()).arcs)


def limits_clusters(network):
    instance = replace(network.instance, consistency=ee.Consistency())
    return bool(len(ee.models.build(instance).clusters["vehicle"].cluster_capacity))


ONE_DAY = [ee.Scenario("monday", [ee.Order("A"), ee.Order("B")])]
CANDIDATE = ee.Station("S", 40, 0, time_per_energy=1, opening_cost=1)
SPEED_UPS = [
    *((act, BY_TIME, SpeedUp.WINDOW_FILTERS) for act in (filters_flows, filters_copies)),
    *((act, BY_RANGE, SpeedUp.RANGE_FILTERS) for act in (filters_flows, filters_copies)),
    *((act, BY_LOAD, SpeedUp.LOAD_FILTERS) for act in (filters_flows, filters_copies)),
    *((act, BY_LOAD, SpeedUp.LOAD_FILTERS) for act in (has_capacity_cut, has_two_path_cut)),
    (limits_clusters, replace(BY_LOAD, scenarios=ONE_DAY), SpeedUp.LOAD_FILTERS),
    (has_two_path_cut, BY_TIME, SpeedUp.TWO_PATH_SEARCH),
    (has_two_path_cut, BY_RANGE, SpeedUp.TWO_PATH_SEARCH),
    (has_chains, outpost(stations=[CANDIDATE], objective="cost"), SpeedUp.CHAIN_CONTRACTION),
]


@pytest.mark.parametrize(("acts", "instance", "required"), SPEED_UPS)
def test_a_speed_up_acts_only_with_all_that_it_requires(acts, instance, required, monkeypatch):
    monkeypatch.setattr(rules, "_ALL", required)
    assert acts(build_network(instance))
    for lacking in required:
        monkeypatch.setattr(rules, "_ALL", ~lacking)
        assert not acts(build_network(instance))


def test_one_objective_puts_the_fleet_first_only_under_a_cost_ceiling(monkeypatch):
    instance = outpost(objective="vehicles-distance")
    monkeypatch.setattr(rules, "_ALL", ~SpeedUp.COST_CEILING)
    with pytest.raises(ee.UnsupportedError, match="fleet first"):
        ee.models.build(instance)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.fixture
def rows_alone(monkeypatch):
    """Fails on any plan that the rows allow and the validator does not."""
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("a row is missing"))


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "cvrp", "elrp", "vrppc", "time"])
@pytest.mark.parametrize(
    "kept",
    [~Property.CONSTANT_TIMES, ~Property.CONSTANT_ENERGY, Property.NOTHING],
    ids=["times", "energy", "all"],
)
def test_the_optimum_is_the_same_without_a_property(kept, kind, monkeypatch, rows_alone):
    monkeypatch.setattr(rules, "_ALL", kept)
    instance = random_instance(1, kind, customers=2 if kind in ("elrp", "time") else 3)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize("instance", [BY_TIME, BY_RANGE, BY_LOAD, TOO_LATE, TOO_FAR, TOO_HEAVY])
def test_the_rows_keep_each_limit_without_the_filters(instance, monkeypatch, rows_alone):
    monkeypatch.setattr(rules, "_ALL", Property.NOTHING)
    result = solve_milp(instance)
    assert_matches_oracle(instance, result)
    assert solve_milp(instance, station_copies=1).objective == result.objective


@pytest.mark.parametrize("copies", [None, 1])
def test_one_entry_adds_a_rule_to_both_formulations(copies, monkeypatch):
    def add_round_trips(b):
        between = (arc for arc in b.layer.arcs if arc.tail.serves and arc.head.serves)
        b.rows("round_trips")["all"] = b.used(between) == 0

    instance = replace(PLAIN, customers=[A, replace(B, x=11)])
    assert solve_milp(instance, station_copies=copies).objective == 22
    entry = formulation.RouteBlock(add_round_trips, add_round_trips)
    monkeypatch.setattr(formulation, "ROUTE_BLOCKS", (*formulation.ROUTE_BLOCKS, entry))
    assert solve_milp(instance, station_copies=copies).objective == 42
