"""Work that grows with the instance ends with its budget. No test here reads a clock."""

import importlib
import random
from dataclasses import replace

import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact import Battery, Customer, Depot, Instance, Station, Travel, VehicleType
from evrp_exact.bpc.bounds.flow_bound import FlowBound
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.heuristics import Settings
from evrp_exact.heuristics.direct_routes import direct_routes
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.team import Team
from evrp_exact.infeasibility.reasons import plain_reason
from evrp_exact.insertion.placer import Placer
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.fleet_bound import min_vehicles
from evrp_exact.network.network import build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.network.relaxations import without_batteries
from evrp_exact.network.route import to_solution
from evrp_exact.runtime.budget import Budget, OutOfBudget
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance


def scattered(customers, stations=0, battery=150):
    draw = random.Random(0).uniform
    return Instance(
        depot=Depot("D", 50, 50),
        customers=[Customer(f"c{k}", draw(0, 99), draw(0, 99), demand=1) for k in range(customers)],
        stations=[
            Station(f"s{k}", draw(0, 99), draw(0, 99), time_per_energy=1) for k in range(stations)
        ],
        vehicle_types=[VehicleType(capacity=10, battery=Battery(battery) if stations else None)],
        travel=Travel(rounding="nearest"),
    )


@pytest.mark.parametrize(
    "step",
    [
        lambda network, budget: build_network(network.instance, budget),
        lambda network, budget: plain_reason(network.instance, budget.check),
        lambda network, budget: FlowBound(Formulation(network), budget),
        min_vehicles,
        without_batteries,
        problem_of,
    ],
    ids=["network", "reasons", "flow bound", "fleet", "closure", "heuristic"],
)
def test_setting_up_ends_with_the_budget(step):
    with pytest.raises(OutOfBudget):
        step(build_network(scattered(300, 5)), Budget(0))


def test_shortest_paths_by_blocks_are_those_of_the_whole_matrix():
    matrix = np.random.default_rng(0).uniform(0, 1, (300, 300)) ** 3
    matrix[matrix > 0.7] = np.inf
    via, expected = range(280, 300), matrix
    for node in via:
        expected = np.minimum(expected, expected[:, node, None] + expected[node])
    assert (shortest_paths(matrix, via) == expected).all()


def test_completing_a_plan_and_shrinking_its_fleet_end_with_the_budget():
    (searcher,) = Team(build_network(scattered(25)), Settings(), seed=0, size=1).searchers
    searcher.complete([], Budget(0))
    assert searcher.missing == 25
    searcher.load([(0, [customer], None) for customer in range(1, 26)])
    searcher.shrink_fleet(Budget(0))
    assert searcher.missing == 1


@pytest.mark.parametrize("method", ["bpc", "alns"])
@pytest.mark.parametrize(("battery", "needs_search"), [(150, False), (70, True)])
def test_a_plan_comes_before_the_first_bounds(method, battery, needs_search, monkeypatch):
    def too_slow(*arguments):
        raise OutOfBudget

    monkeypatch.setattr(importlib.import_module("evrp_exact.solve"), "prove_at_once", too_slow)
    result = ee.solve(scattered(460, 40, battery), method=method)
    assert result.status == "feasible"
    assert (result.vehicles < 460) == needs_search


def test_the_search_does_not_start_from_a_vehicle_for_each_customer():
    assert ee.solve(scattered(500), method="alns", iterations=1).vehicles < 60


def test_single_trips_make_a_valid_plan():
    instances = [
        random_instance(seed, kind) for kind in (*KINDS, *EXTENSION_KINDS) for seed in range(25)
    ]
    plans = [(n, direct_routes(n)) for n in map(build_network, instances)]
    reports = [ee.validate(n.instance, to_solution(n, trips)) for n, trips in plans if trips]
    assert len(reports) > 20
    assert all(report.valid for report in reports)


def test_a_placement_that_is_cut_short_rules_nothing_out():
    network = build_network(scattered(3, 5))
    with pytest.raises(OutOfBudget):
        place_stations(network, 0, [1], np.ones(5, dtype=bool), Budget(0))


@pytest.fixture
def two_placements(monkeypatch):
    """The time for stations ends after two searches."""
    search, done = Placer._search, []

    def counted(placer, *arguments):
        if len(done) == 2:
            placer.budget.end()
        done.append(arguments)
        return search(placer, *arguments)

    monkeypatch.setattr(Placer, "_search", counted)


OUT_OF_RANGE = Instance(
    depot=Depot("D", 0, 0),
    customers=[Customer(name, 8, 0) for name in "abcd"],
    stations=[Station("s", 7, 0, time_per_energy=1)],
    vehicle_types=[VehicleType(battery=Battery(10))],
)
ALONE = [["D", name, "D"] for name in "abcd"]


@pytest.mark.usefixtures("two_placements")
def test_advice_ends_with_its_time():
    notes = ee.validate(OUT_OF_RANGE, ALONE).notes
    assert sum("with other stations" in note for note in notes) == 2
    assert notes[-1] == "there was no time to look for better stations on every route"


@pytest.mark.usefixtures("two_placements")
@pytest.mark.parametrize("opening_cost", [None, 5])
def test_insertion_ends_with_its_time_and_claims_nothing_of_the_rest(opening_cost):
    stations = [replace(OUT_OF_RANGE.stations[0], opening_cost=opening_cost)]
    report = ee.validate(replace(OUT_OF_RANGE, stations=stations), ALONE, insert_stations=True)
    assert {violation.route for violation in report.violations} == {3, 4}
    assert "there was no time to place stations on routes 3 and 4" in report.notes
    assert not any("cannot be completed" in note or "best ones" in note for note in report.notes)
