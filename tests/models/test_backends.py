import math
import shutil
from contextlib import closing
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import psutil
import pytest

import evrp_exact as ee
from evrp_exact.models import backends
from evrp_exact.models.backends import backend_named, driven
from evrp_exact.models.backends.base import Backend, Outcome, Request
from evrp_exact.models.cuts import root
from evrp_exact.models.program import Program
from evrp_exact.models.search import stages
from evrp_exact.runtime import child
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError
from support import child_work
from support.milp import assert_matches_oracle, outpost, solve_milp
from support.random_instances import random_instance


def needing(solver, part, *marks):
    absent = shutil.which(part) is None and find_spec(part) is None
    return pytest.param(solver, marks=[pytest.mark.skipif(absent, reason=f"no {part}"), *marks])


slow = pytest.mark.slow
PROGRAMS = [needing("cbc", "cbc"), needing("glpk", "glpsol")]
OTHERS = ["scip", *PROGRAMS]
LIBRARIES = [
    "appsi_highs",
    needing("gurobi_persistent", "gurobipy"),
    *(needing(name, "gurobipy", slow) for name in ("gurobi", "gurobi_direct", "appsi_gurobi")),
    needing("scip_persistent", "pyscipopt", slow),
]


@pytest.fixture
def children(monkeypatch):
    """The processes that are started. Even the smallest model is sent to one."""
    started, start = [], child._Link
    monkeypatch.setattr(backends, "_SMALL", 0)
    monkeypatch.setattr(child, "_Link", lambda name: started.append(start(name)) or started[-1])
    return started


def knapsack(size=30):
    """A covering problem with very many solutions near the best."""
    weights = np.random.default_rng(0).integers(1000, 2000, size).astype(float)
    columns = np.zeros(size), np.ones(size), np.ones(size, dtype=bool)
    row = np.array([weights.sum() // 2]), np.array([math.inf]), np.array([0, size])
    return Program(weights + 100, *columns, *row, np.arange(size), weights)


@pytest.mark.parametrize("solver", ["highs", *OTHERS, *LIBRARIES])
def test_one_child_serves_a_whole_solve_on_two_threads(solver, children, capfd):
    instance = random_instance(5, "evrptw", customers=4)
    before = psutil.Process().children()
    assert_matches_oracle(instance, solve_milp(instance, solver=solver, threads=2))
    assert len(children) == 1
    assert psutil.Process().children() == before
    assert capfd.readouterr() == ("", "")


def test_a_child_finds_the_same_root_cuts(children, monkeypatch):
    instance = random_instance(1, "cvrp", customers=6)
    monkeypatch.setattr(backends, "_SMALL", math.inf)
    monkeypatch.setattr(stages._CostStage, "minimise", lambda _: None)
    bounds = []
    for rounds, large in ((1, math.inf), (50, math.inf), (50, 0)):
        monkeypatch.setattr(root, "_MAX_ROUNDS", rounds)
        monkeypatch.setattr(root, "_LARGE", large)
        bounds.append(solve_milp(replace(instance, objective="distance")).lower_bound)
    assert children
    assert bounds[0] < bounds[1] == bounds[2]


def test_root_cuts_do_not_vanish_silently(monkeypatch, caplog):
    def fail(_):
        raise HighsError("HiGHS failed in run (Solve error)")

    monkeypatch.setattr(Highs, "run", fail)
    assert solve_milp(outpost(), solver="scip").status == "optimal"
    assert "(Solve error), so the search goes on with 0 cuts" in caplog.text


@pytest.mark.parametrize("solver", PROGRAMS)
def test_a_stage_that_has_no_time_does_not_end_the_run(solver, monkeypatch):
    """The time for the starting plan is up before its model is handed to the solver."""
    monkeypatch.setattr("evrp_exact.models.search.session._START_SHARE", 0.0)
    monkeypatch.setattr("evrp_exact.models.search.session.Session.add_cuts", lambda *_: None)
    plan = solve_milp(outpost()).solution
    result = solve_milp(outpost(), solver=solver, initial=plan, time_limit=1000)
    assert (result.status, result.objective) == ("optimal", 242)


def test_a_solver_that_is_killed_leaves_its_bound():
    budget = Budget()
    request = Request(knapsack(), budget, print, lambda *_: budget.end())
    with closing(Backend(child_work.bound_and_hang, 0)) as backend:
        assert backend(request) == Outcome(False, 7, 3)


@pytest.mark.parametrize("solver", ["highs", *OTHERS, "appsi_highs"])
def test_a_bound_allows_for_the_gap_that_is_asked_and_the_gap_that_is_resolved(solver):
    backend, program = backend_named(solver), knapsack(18)
    choices = (np.arange(2**18)[:, None] >> np.arange(18)) & 1
    best = (choices @ program.cost)[choices @ program.coefficients >= program.row_lower].min()
    bounds = {}
    for gap in (1e-13, 0.2):
        request = Request(program, Budget(), lambda _: None, lambda *_: None, relative_gap=gap)
        outcome = backend._solve(request)
        assert outcome.finished
        bounds[gap] = outcome.bound
    lowered = 0 if solver in ("highs", "scip") else backend.finest_gap
    assert bounds[1e-13] == pytest.approx(best * (1 - lowered), rel=1e-12)
    assert 0.79 * best < bounds[0.2] <= best
    assert bounds[0.2] < best - 1 or solver == "scip"  # whose presolve solves a knapsack


def test_a_solver_of_unknown_options_is_held_to_the_usual_gap():
    assert backend_named("baron").finest_gap == 1e-4


@pytest.mark.parametrize("solver", OTHERS)
@pytest.mark.parametrize("kind", [pytest.param("elrp", marks=slow), "vrppc"])
def test_other_solvers_agree_with_the_oracle(solver, kind, capfd):
    instance = random_instance(5, kind, customers=4)
    assert_matches_oracle(instance, solve_milp(instance, solver=solver))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", OTHERS)
@pytest.mark.parametrize("objective", ["distance", "vehicles-distance"])
def test_other_solvers_prove_infeasibility(solver, objective):
    late = outpost(depot=ee.Depot("D", 0, 0, window=(0, 150)), objective=objective)
    assert solve_milp(late, solver=solver).status == "infeasible"


@pytest.mark.parametrize("solver", ["highs", *OTHERS])
@pytest.mark.parametrize("seconds", [0, 0.01, 0.3])
def test_a_tiny_limit_proves_nothing_false(solver, seconds):
    result = solve_milp(ee.read("town"), solver=solver, time_limit=seconds)
    assert result.status in ("unknown", "feasible")
    assert result.stopped_by == "time_limit"


@slow
@pytest.mark.parametrize("solver", ["highs", *OTHERS, "appsi_highs"])
def test_an_interrupt_inside_the_solver_keeps_plan_and_bound(solver):
    looks = []

    def interrupt(progress):
        looks.extend([progress] * (progress.phase == "branching"))
        if len(looks) == 10:
            raise KeyboardInterrupt

    instance, before = ee.instances.generate("cvrp", 35, seed=1), psutil.Process().children()
    with pytest.raises(ee.Interrupted) as stop:
        ee.solve(instance, method="milp", solver=solver, progress=interrupt)
    result = stop.value.result
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert 0.8 * result.objective < result.lower_bound < result.objective
    assert psutil.Process().children() == before


def test_a_missing_solver_comes_with_advice(monkeypatch):
    with pytest.raises(ee.InputError, match="no solver 'hihgs'; 'highs' and 'scip' are built in"):
        backend_named("hihgs")
    monkeypatch.setattr(driven, "find_executable", lambda *_, **__: None)
    with pytest.raises(ee.InputError, match="apt-get install glpk-utils"):
        backend_named("glpk")
