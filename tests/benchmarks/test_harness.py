import importlib
import math
import subprocess
import sys
from pathlib import Path

import pytest

from support.results import made_result
from support.shared import shared_path

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
FLEET_FIRST = {"minimise": "vehicles-distance"}


@pytest.fixture
def harness(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return importlib.import_module("harness")


@pytest.mark.parametrize(
    ("kind", "result", "cause"),
    [
        ("optimum", made_result(100.004, 100.004), None),
        ("optimum", made_result(110, 95), None),
        ("optimum", made_result(100.01, 100.01), "called optimal"),
        ("optimum", made_result(99.99, 90), "better than the optimum"),
        ("optimum", made_result(120, 90, vehicles=2, **FLEET_FIRST), "better than the optimum"),
        ("optimum", made_result(80, 70, vehicles=4, **FLEET_FIRST), None),
        ("plan", made_result(90, 90), None),
        ("plan", made_result(110, 100.01), "the bound"),
        ("plan", made_result(None, 100.01, status="unknown", **FLEET_FIRST), "the bound"),
        ("plan", made_result(110, 105, vehicles=4, **FLEET_FIRST), "the bound"),
        ("plan", made_result(110, 110, vehicles=2, **FLEET_FIRST), None),
        ("plan", made_result(90, 90, vehicles=4, **FLEET_FIRST), "called optimal"),
        ("plan", made_result(90, 80, vehicles=5, vehicles_lower_bound=4), "the fleet bound"),
        ("plan", made_result(None, None, status="infeasible"), "called infeasible"),
    ],
)
def test_contradictions_of_a_reference(harness, kind, result, cause):
    found = harness.Reference.printed(kind, "100.00", "3").contradiction(result)
    assert cause in found if cause else found is None


def test_a_plan_contradicts_an_infeasible_reference(harness):
    reference = harness.Reference("optimum", math.inf)
    assert reference.contradiction(made_result(5, 1))
    assert reference.contradiction(made_result(None, None, status="infeasible")) is None


@pytest.mark.slow
def test_a_wrong_proof_is_flagged_and_fails_the_script(tmp_path):
    (tmp_path / "reference").mkdir()
    (tmp_path / "benchmarks").symlink_to(shared_path("benchmarks"))
    table = tmp_path / "reference/evrptw-small-optima.csv"
    script = [sys.executable, BENCHMARKS / "evrptw_small.py", "optima"]
    outcomes = []
    for distance in ("257.7475", "257.7000"):
        header = "instance,recharge,vehicles,distance,distance_any_fleet"
        table.write_text(f"{header}\nc101C5,full,2,{distance},247.1497\n")
        options = ["--shared", tmp_path, "--results", tmp_path / "results"]
        outcomes.append(subprocess.run([*script, *options], capture_output=True, text=True))
    right, wrong = outcomes
    assert (right.returncode, wrong.returncode) == (0, 1)
    assert "2 of 2 proved" in right.stdout
    assert "1 of 2 proved" in wrong.stdout
    assert "!!! WRONG c101C5" in wrong.stdout
