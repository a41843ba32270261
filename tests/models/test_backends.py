import shutil

import psutil
import pytest

import evrp_exact as ee
from evrp_exact.models.backends import backend_named
from support.milp import assert_matches_oracle, outpost, solve_milp
from support.random_instances import random_instance


def needing(solver, program):
    absent = shutil.which(program) is None
    return pytest.param(solver, marks=pytest.mark.skipif(absent, reason=f"no {program}"))


OTHERS = ["scip", needing("cbc", "cbc"), needing("glpk", "glpsol")]


@pytest.mark.parametrize("solver", OTHERS)
@pytest.mark.parametrize("kind", ["evrptw", pytest.param("elrp", marks=pytest.mark.slow), "vrppc"])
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


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["highs", *OTHERS])
def test_an_interrupt_inside_the_solver_keeps_plan_and_bound(solver):
    looks = []

    def interrupt(progress):
        looks.extend([progress] * (progress.phase == "branching"))
        if len(looks) == 10:
            raise KeyboardInterrupt

    instance = ee.instances.generate("cvrp", 35, seed=1)
    with pytest.raises(ee.Interrupted) as stop:
        ee.solve(instance, method="milp", solver=solver, progress=interrupt)
    result = stop.value.result
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert 0.8 * result.objective < result.lower_bound < result.objective
    assert not psutil.wait_procs(psutil.Process().children(), timeout=5)[1]


def test_a_missing_solver_comes_with_advice(monkeypatch):
    with pytest.raises(ee.InputError, match="no solver 'hihgs'; 'highs' and 'scip' are built in"):
        backend_named("hihgs")
    monkeypatch.setattr(
        "pyomo.solvers.plugins.solvers.GLPK.GLPKSHELL.available", lambda *_, **__: 0
    )
    with pytest.raises(ee.InputError, match="apt-get install glpk-utils"):
        backend_named("glpk")
