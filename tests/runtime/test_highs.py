from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy
import numpy as np
import pytest

import evrp_exact as ee
from evrp_exact import heuristics
from evrp_exact.bpc.master.simplex import Simplex
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.highs import Highs, HighsError


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda highs: highs.setOptionValue("treads", 2), r"setOptionValue \(treads = 2\)"),
        (lambda highs: highs.changeRowBounds(5, 0, 1), "changeRowBounds"),
        (lambda highs: highs.getInfoValue("nothing"), "getInfoValue"),
    ],
)
def test_a_refused_call_raises(call, message):
    with pytest.raises(HighsError, match=message):
        call(Highs({}))


def test_the_master_does_not_lose_a_row_silently():
    with pytest.raises(HighsError, match="addRows"):
        Simplex(Budget()).add_rows(np.zeros(1), np.ones(1), np.ones((1, 3)))


def test_no_module_goes_round_the_checks():
    folders = [Path(package.__file__).parent for package in (ee, ee.models, heuristics)]
    sources = [path for folder in folders for path in folder.rglob("*.py")]
    assert "simplex.py" in {path.name for path in sources}
    assert [p for p in sources if "highspy.Highs(" in p.read_text()] == []


def hosts_own_lp():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVariable(0, 1, -1.0)
    return highs.run()


@pytest.mark.parametrize("host_first", [True, False])
@pytest.mark.parametrize(
    ("method", "solver"), [("bpc", "highs"), ("alns", "highs"), ("milp", "highs"), ("milp", "scip")]
)
def test_two_threads_beside_a_host_that_uses_three(method, solver, host_first, caplog):
    instance = ee.read("total-time")

    def host():
        assert not host_first or hosts_own_lp() == highspy.HighsStatus.kOk
        result = ee.solve(instance, method=method, solver=solver, threads=2)
        assert hosts_own_lp() == highspy.HighsStatus.kOk
        return result

    with ThreadPoolExecutor(1) as pool:  # so that other tests find no pool of three
        result = pool.submit(host).result()
    assert result.status == ("feasible" if method == "alns" else "optimal")
    assert result.objective == pytest.approx(ee.solve(instance).objective)
    assert method == "alns" or result.statistics.root_bound > 0
    assert caplog.text == ""


def test_an_lp_runs_in_a_thread_whose_pool_the_host_has_made():
    def host():
        assert hosts_own_lp() == highspy.HighsStatus.kOk
        lp = Simplex(Budget())
        lp.add_columns(-np.ones(1), np.ones(1), np.zeros((1, 0)))
        lp.solve(primal=True)
        return lp.objective

    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(host).result() == -1
