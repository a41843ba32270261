"""What the search does when a solver's answer is not quite right."""

import math
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.models import formulation
from evrp_exact.models.backends import highs
from evrp_exact.models.backends.base import Outcome
from evrp_exact.models.search.session import Session
from support.milp import assert_matches_oracle, outpost, solve_milp
from support.random_instances import random_instance

real_solve = highs.solve


@pytest.fixture
def no_cuts(monkeypatch):
    monkeypatch.setattr(Session, "add_cuts", lambda *_: None)


@pytest.mark.parametrize("kind", ["cvrp", "vrptw"])
def test_plans_that_the_validator_rejects_are_cut_off(kind, monkeypatch, no_cuts):
    """Without their blocks, load, time and subtours are left to the validator alone."""
    monkeypatch.setattr(formulation, "ROUTE_BLOCKS", formulation.ROUTE_BLOCKS[:2])
    instance = random_instance(2, kind, customers=4)
    assert_matches_oracle(instance, solve_milp(instance))


def test_a_load_just_beyond_the_tolerance_is_not_carried(no_cuts):
    customers = [ee.Customer(name, 10, 0, demand=1000 + 1e-5) for name in "ABC"]
    kinds = [ee.VehicleType(capacity=3000)]
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=customers, vehicle_types=kinds)
    result = solve_milp(instance)
    assert (result.status, result.objective) == ("optimal", 40)


@pytest.mark.parametrize("objective", ["distance", "vehicles-distance"])
def test_infeasible_is_not_believed_from_presolve(objective, monkeypatch):
    def faulty(request):
        return Outcome(True, math.inf) if request.presolve else real_solve(request)

    monkeypatch.setattr(highs, "solve", faulty)
    result = solve_milp(outpost(objective=objective))
    assert (result.status, result.objective) == ("optimal", 242)


def test_a_solver_that_contradicts_a_plan_proves_nothing(monkeypatch, no_cuts):
    plan = solve_milp(outpost()).solution
    monkeypatch.setattr(highs, "solve", lambda request: Outcome(True, math.inf))
    with pytest.raises(ee.Error, match="contradicts"):
        solve_milp(outpost(), initial=plan)


def test_a_gap_that_the_solver_leaves_is_closed_by_further_runs(monkeypatch, no_cuts):
    runs = []

    def loose(request):
        runs.append(real_solve(replace(request, on_progress=lambda *_: None)))
        return replace(runs[-1], bound=runs[-1].bound * 0.999)

    monkeypatch.setattr(highs, "solve", loose)
    instance = replace(random_instance(0, "cvrp", customers=3), objective="distance")
    assert_matches_oracle(instance, solve_milp(instance))
    assert len(runs) > 1


@pytest.mark.parametrize("factor", [1e-7, 1e7])
def test_the_scale_of_the_costs_does_not_matter(factor):
    instance = replace(random_instance(4, "cvrp", customers=5), objective="cost")
    kinds = [replace(k, distance_cost=factor, fixed_cost=0) for k in instance.vehicle_types]
    expected = solve_milp(replace(instance, objective="distance")).objective * factor
    result = solve_milp(replace(instance, vehicle_types=kinds))
    assert result.status == "optimal"
    assert result.objective == pytest.approx(expected, rel=1e-6, abs=0)


def test_a_model_too_large_is_refused_with_its_size():
    with pytest.raises(ee.UnsupportedError, match=r"[\d,]+ binary variables .* MB.*--method bpc"):
        ee.solve(ee.read("city"), method="milp", station_copies=1000)
    with pytest.raises(ee.UnsupportedError, match="--method bpc"):
        ee.models.build(ee.instances.generate("elrp", 500))
