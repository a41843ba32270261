import time
from dataclasses import fields, replace
from functools import cache

import pytest

from evrp_exact.formats import read
from evrp_exact.heuristics import Search, Settings
from evrp_exact.heuristics.kernel import problem_of
from evrp_exact.heuristics.team import Team
from evrp_exact.instances import generate, with_scenarios
from evrp_exact.network.network import build_network
from evrp_exact.network.route import route_cost, to_solution
from evrp_exact.network.rules import Property
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation import check_plan
from support.awkward import AWKWARD
from support.awkward_extensions import AWKWARD_EXTENSIONS
from support.oracle import best_plan
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance
from support.shared import shared_path

SWITCHES = [field.name for field in fields(Settings)]


def plans_of(network, iterations, **options):
    plans = []
    Search(network, **options).run(Budget(), plans.append, iterations)
    return plans


def checked(network, trips):
    """The validator's report, which must agree with the search about the plan."""
    report = check_plan(network.instance, to_solution(network, trips))
    assert report.valid, report.violations
    fleet, cost = problem_of(network).rank(trips)
    if Property.ADDITIVE_COST not in network.properties:
        # The validator may also charge at customers where the route does not.
        assert report.objective < cost + 1e-4
    else:
        assert report.objective == pytest.approx(cost)
    assert fleet == (report.vehicles if network.fleet_first else 0)
    return report


def assert_reaches_optimum(instance):
    network = build_network(instance)
    reports = [checked(network, plan) for plan in plans_of(network, 2000)]
    optimum = best_plan(instance)
    if optimum is None:
        assert reports == []
        return
    assert reports[-1].objective == pytest.approx(optimum.objective)
    assert not network.fleet_first or reports[-1].vehicles == optimum.vehicles


@cache
def mixed_network():
    return build_network(generate("mixed", 15))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_reaches_the_optimum_of_small_instances(kind, seed):
    assert_reaches_optimum(random_instance(seed, kind))


@pytest.mark.parametrize("name", AWKWARD)
def test_reaches_the_optimum_of_awkward_instances(name):
    assert_reaches_optimum(AWKWARD[name])


@pytest.mark.parametrize("kind", EXTENSION_KINDS)
def test_reaches_the_optimum_of_extensions(kind):
    for seed in range(12):
        instance = random_instance(seed, kind, 3)
        # The oracle is slow where there is a choice of chargers.
        if seed < 4 or not any(v.has_charger_choice for v in build_network(instance).classes):
            assert_reaches_optimum(instance)


@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
def test_plans_and_pooled_routes_are_feasible(kind):
    planned = 0
    for seed in range(8):
        network = build_network(random_instance(seed, kind, 9))
        search, plans = Search(network, seed), []
        search.run(Budget(), plans.append, 300)
        planned += bool(plans)
        for plan in plans:
            checked(network, plan)
        assert all(route_cost(network, trip) < float("inf") for trip in search.pool(40))
    assert planned > 0


def test_plans_of_awkward_extensions_are_feasible():
    networks = map(build_network, AWKWARD_EXTENSIONS.values())
    reports = [checked(network, plan) for network in networks for plan in plans_of(network, 200)]
    assert len(reports) > len(AWKWARD_EXTENSIONS) / 2


@pytest.mark.parametrize("kind", ["evrptw", "relrp", "vrppc"])
@pytest.mark.parametrize("threads", [1, 2])
def test_seed_and_iterations_fix_the_result(kind, threads):
    network = build_network(generate(kind, 40))
    results = []
    for seed in (1, 1, 2):
        search, plans = Search(network, seed, threads), []
        search.run(Budget(), plans.append, 500)
        checked(network, plans[-1])
        results.append((plans[-1], search.pool(200)))
    assert results[0] == results[1] != results[2]


@pytest.mark.parametrize("off", [*([name] for name in SWITCHES), SWITCHES], ids="+".join)
def test_any_operator_can_be_switched_off(off):
    settings = Settings(**dict.fromkeys(off, False))
    assert checked(mixed_network(), plans_of(mixed_network(), 200, settings=settings)[-1])


def test_reported_plans_improve_over_several_runs():
    network = build_network(generate("evrptw", 40))
    search, plans = Search(network), []
    for iterations in (0, 30, 1000):
        search.run(Budget(), plans.append, iterations)
    ranks = [problem_of(network).rank(plan) for plan in plans]
    assert len(ranks) >= 3
    assert ranks == sorted(set(ranks), reverse=True)


def test_an_adopted_plan_is_kept_and_leads_the_pool():
    network = build_network(generate("evrptw", 40))
    good = plans_of(network, 2000)[-1]
    search, plans = Search(network, seed=1), []
    search.adopt(good)
    assert search.pool(len(good)) == good
    search.run(Budget(), plans.append, 20)
    assert problem_of(network).rank(plans[-1]) <= problem_of(network).rank(good)
    pool = search.pool(30)
    assert len(good) <= len(set(pool)) == len(pool) <= 30


def test_an_instance_without_a_plan_runs_out_of_iterations():
    instance = replace(generate("cvrp", 30), max_vehicles=1)
    assert plans_of(build_network(instance), 500) == []


@pytest.mark.parametrize("seconds", [float("inf"), 1e6])
@pytest.mark.parametrize("kind", ["evrptw", "relrp"])
def test_a_run_ends_when_it_is_stopped_at_its_first_plan(kind, seconds):
    budget = Budget(seconds)
    Search(build_network(generate(kind, 30))).run(budget, lambda _: budget.stop("time_limit"))
    assert budget.expired


def test_a_run_on_the_clock_uses_its_time(monkeypatch):
    """Only steps of the search move this clock, so waiting cannot use up the time."""
    network, steps, step = build_network(generate("evrptw", 40)), [], Team.step
    unimproved = plans_of(network, 0)[-1]

    def counted_step(team, *arguments, **options):
        steps.append(arguments)
        return step(team, *arguments, **options)

    monkeypatch.setattr(Team, "step", counted_step)
    monkeypatch.setattr(time, "monotonic", lambda: len(steps) / 32)
    plans = []
    Search(network).run(Budget(1), plans.append)
    assert len(steps) == 32
    checked(network, plans[-1])
    assert problem_of(network).rank(plans[-1]) < problem_of(network).rank(unimproved)


def test_closing_stations_one_by_one_pays():
    source = read(shared_path("benchmarks/evrptw-schneider/rc101_21.txt"))
    network = build_network(with_scenarios(source, 2, seed=1))
    with_phase, without = (
        checked(network, plans_of(network, 15_000, settings=Settings(station_reduction=is_on))[-1])
        for is_on in (True, False)
    )
    assert with_phase.objective < without.objective


def test_full_recharge_may_take_an_early_station_to_save_time():
    """A search that prefers stations by distance and charge alone stays above 1533 here."""
    network = build_network(read(shared_path("benchmarks/evrptw-schneider/r102_21.txt")))
    report = checked(network, plans_of(network, 25_000)[-1])
    assert (report.vehicles, report.objective) < (16, 1525)
