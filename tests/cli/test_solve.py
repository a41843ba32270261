import json
import time
from dataclasses import replace
from pathlib import Path

import pytest

import evrp_exact as ee
from evrp_exact.cli.group import run
from evrp_exact.formats import read_result
from evrp_exact.problem import Interrupted, Progress
from support.command import run_command
from support.outcomes import result_for, street

pytestmark = pytest.mark.usefixtures("street_folder")


@pytest.fixture
def replace_solver(monkeypatch):
    return lambda function: monkeypatch.setattr(ee, "solve", function)


def progress_of(result):
    names = ("objective", "vehicles", "vehicles_lower_bound", "solution")
    figures = {name: getattr(result, name) for name in names}
    return Progress(seconds=1.0, phase="searching", nodes=1, lower_bound=70.0, **figures)


def test_the_report_has_routes_verdict_and_convention():
    status, out, _ = run_command("solve", "street.json", "--recharge", "partial")
    assert status == 0
    assert "Optimal: 1 vehicle, distance 80.00" in out
    assert "partial recharge" in out
    assert "Battery" in out
    assert "Battery" not in run_command("solve", "street.json", "--no-schedules").out


@pytest.mark.parametrize("method", ["bpc", "milp", "alns"])
def test_json_and_the_saved_file_agree_and_validate(method):
    outcome = run_command(
        "solve", "street.json", "--method", method, "--iterations", 50, "--json", "-o", "out.json"
    )
    assert (outcome.status, outcome.document["method"]) == (0, method)
    assert outcome.document["objective"] == pytest.approx(80)
    assert outcome.document == json.loads(Path("out.json").read_bytes())
    assert run_command("validate", "street.json", "out.json").status == 0


@pytest.mark.parametrize("command", ["solve", "bound"])
def test_an_infeasible_instance_has_status_one_and_a_reason(command):
    outcome = run_command(command, "street.json", "--max-vehicles", 0, "--json")
    assert (outcome.status, outcome.document["status"]) == (1, "infeasible")
    assert outcome.document["reasons"]


def test_bound():
    outcome = run_command("bound", "street.json", "--json")
    assert outcome.status == 0
    assert outcome.document["lower_bound"] == pytest.approx(80)


def test_a_limit_that_is_spent_on_starting_keeps_the_initial_plan():
    outcome = run_command(
        "solve", "street.json", "--time-limit", "1e-9", "--initial", "good.txt", "--json"
    )
    assert (outcome.status, outcome.document["objective"]) == (0, 80)


def test_the_time_limit_counts_from_the_start_of_the_command(replace_solver):
    limits = []

    def solver(instance, time_limit, **_):
        limits.append(time_limit)
        return result_for(instance)

    replace_solver(solver)
    assert run(["solve", "street.json", "--time-limit", "1000"], time.monotonic() - 400) == 0
    assert 500 < limits[0] <= 600


def test_an_unwritable_output_is_refused_before_solving(replace_solver):
    replace_solver(lambda *_, **__: pytest.fail("the search began"))
    status, _, err = run_command("solve", "street.json", "-o", "absent/out.json")
    assert status == 2
    assert "absent" in err


def test_each_better_plan_is_saved(replace_solver):
    results = [result_for(street(), [["near"], ["plug", "far"]]), result_for(street())]
    saved = []

    def solver(instance, progress, **_):
        for result in results:
            progress(progress_of(result))
            saved.append(read_result("out.json"))
        return results[-1]

    replace_solver(solver)
    assert run_command("solve", "street.json", "-o", "out.json").status == 0
    assert [(r.status, r.objective, r.lower_bound) for r in saved] == [
        ("feasible", 100, 70),
        ("feasible", 80, 70),
    ]
    assert read_result("out.json").status == "optimal"


def test_the_answer_is_printed_when_the_output_folder_vanishes(replace_solver):
    def solver(instance, progress, **_):
        Path("folder").rmdir()
        progress(progress_of(result_for(instance)))
        return result_for(instance)

    Path("folder").mkdir()
    replace_solver(solver)
    status, out, err = run_command("solve", "street.json", "-o", "folder/out.json")
    assert status == 2
    assert "Optimal" in out
    assert "Warning" in err


def test_ctrl_c_prints_and_saves_the_best_plan(replace_solver):
    def solver(instance, **_):
        raise Interrupted(replace(result_for(instance), status="feasible", stopped_by="interrupt"))

    replace_solver(solver)
    status, out, _ = run_command("solve", "street.json", "-o", "out.json")
    assert status == 0
    assert "interrupted" in out
    assert read_result("out.json").stopped_by == "interrupt"
