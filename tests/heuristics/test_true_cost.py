"""The search minimises what the route model says a plan costs, and keeps to all of its rules."""

import math
from dataclasses import replace

import pytest

from evrp_exact.heuristics import Search, Settings
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.team import Team
from evrp_exact.instances import generate
from evrp_exact.network import rules
from evrp_exact.network.network import build_network
from evrp_exact.network.placement import with_best_stations
from evrp_exact.network.route import IndexedRoute, route_cost, to_solution
from evrp_exact.problem import Customer, Depot, Instance, VehicleType
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation import check_plan
from support.oracle import best_plan
from support.random_instances import random_instance


def best_found(network, iterations, **options):
    plans = []
    Search(network, **options).run(Budget(), plans.append, iterations)
    return plans[-1]


def optimal_solution(instance):
    network = build_network(instance)
    solution = to_solution(network, best_found(network, 2000))
    assert check_plan(instance, solution).objective == pytest.approx(best_plan(instance).objective)
    return solution


@pytest.mark.parametrize(
    ("kind", "seed"),
    [
        *(("chargers", seed) for seed in (24, 29, 45)),
        *(("swap", seed) for seed in (12, 30, 52)),
        *(("time", seed) for seed in (1, 8, 16)),
    ],
)
def test_reaches_an_optimum_that_is_not_the_shortest_plan(kind, seed):
    instance = random_instance(seed, kind)
    objective = "vehicles-distance" if instance.fleet_first else "distance"
    shortest = optimal_solution(replace(instance, objective=objective))
    cheapest = optimal_solution(instance)
    assert check_plan(instance, cheapest).objective + 1 < check_plan(instance, shortest).objective


def test_moves_see_the_cost_of_waiting():
    """The shortest tours go round the hexagon, and must wait at B with two customers to go."""
    corners = [(10, 0), (15, 9), (10, 18), (0, 18), (-5, 9)]
    customers = [
        Customer(name, *corner, window=(200, 500) if name == "B" else None)
        for name, corner in zip("PQBRS", corners, strict=True)
    ]
    instance = Instance(
        name="hexagon",
        depot=Depot("D", 0, 0, window=(0, 500)),
        customers=customers,
        vehicle_types=[VehicleType("van")],
        objective="vehicles-time",
    )
    network = build_network(instance)
    greedy = Settings(blinks=False, annealing=False, tail_exchange=False)
    report = check_plan(instance, to_solution(network, best_found(network, 10, settings=greedy)))
    assert report.objective == pytest.approx(200 + math.hypot(10, 18))


def test_going_on_from_a_plan_keeps_its_better_stations():
    improved, settings = 0, Settings(exact_placement=False)
    for seed in range(12):
        network = build_network(random_instance(seed, "chargers", 4))
        team = Team(network, settings, 0, 1)
        team.construct(Budget())
        if not (team.has_plan and all(v.has_charger_choice for v in network.classes)):
            continue
        rank = problem_of(network).rank
        placed = with_best_stations(network, team.best, Budget())
        improved += rank(placed) < team.rank
        team.go_on_from(placed)
        assert rank(team.searchers[0].current()) == pytest.approx(rank(placed))
    assert improved > 0


def test_a_first_plan_spares_vehicles_whatever_the_costs():
    customers = [Customer("A", 10, 0), Customer("B", -10, 0)]
    kinds = [
        VehicleType("cheap", count=1, capacity=1, distance_cost=1),
        VehicleType("large", distance_cost=1e12),
    ]
    instance = Instance(
        name="far",
        depot=Depot("D", 0, 0),
        customers=[replace(customers[0], demand=2), customers[1]],
        vehicle_types=kinds,
        objective="vehicles-cost",
    )
    assert len(best_found(build_network(instance), 0)) == 1


def test_an_overloaded_plan_has_no_rank():
    network = build_network(generate("cvrp", 30))
    everyone = IndexedRoute(0, tuple(range(1, 31)))
    assert problem_of(network).rank([everyone])[1] == route_cost(network, everyone) == math.inf


def test_the_capacity_holds_under_a_rule_that_declares_nothing(monkeypatch):
    monkeypatch.delitem(rules._KEEPS, rules.Rule.BATTERY)
    instance = generate("evrptw", 15)
    (kind,) = instance.vehicle_types
    capacity = 1.5 * max(customer.demand for customer in instance.customers)
    instance = replace(instance, vehicle_types=[replace(kind, capacity=capacity, count=None)])
    network = build_network(instance)
    assert network.classes[0].route_capacity == math.inf
    assert check_plan(instance, to_solution(network, best_found(network, 200))).valid
