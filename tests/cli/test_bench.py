import json
import shutil
import signal
import subprocess
import sys

import pytest

from evrp_exact.formats import read_result
from support.command import run_command
from support.processes import has_ended, job_process, running, wait_for
from support.shared import CASES, EXPECTED_CASES

OPTIMUM = float(next(r["objective"] for r in EXPECTED_CASES if r["instance"] == "evrptw-0"))
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
# The second instance takes long enough to be caught running.
TWO_JOBS = ("bench", "set/good.json", "city", "--json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "set").mkdir()
    shutil.copy(CASES / "evrptw-0.json", tmp_path / "set/good.json")
    return tmp_path


def test_a_folder_becomes_tables_despite_a_broken_file(folder):
    (folder / "set/[red]broken.txt").write_text("nothing of use")
    (folder / "mine.csv").write_text(f"instance,value\ngood,{2 * OPTIMUM}\n")
    arguments = ("bench", "set", "--values", "mine.csv")
    first = run_command(*arguments, "-o", "set/t.csv", "-o", "t.md", "-o", "t.tex")
    assert first.status == 1
    assert "[red]broken: " in first.out
    assert "[2/2] good: optimal" in first.err
    for text in (first.out, (folder / "t.md").read_text(), (folder / "t.tex").read_text()):
        assert f"{OPTIMUM:.2f}" in text
        assert "50.00" in text
    (saved,) = (folder / "bench-results").glob("*.json")
    assert read_result(saved).objective == pytest.approx(OPTIMUM)

    second = run_command(*arguments, "-o", "set/t.csv", "--format", "csv")
    assert "saved earlier" in second.err
    assert second.out == (folder / "set/t.csv").read_text()
    assert len(second.out.splitlines()) == 3


def test_bound_only_gives_a_valid_bound():
    outcome = run_command("bench", "set", "--bound-only", "--json", "--quiet")
    assert (outcome.status, outcome.err) == (0, "")
    assert 0 < outcome.document["instances"][0]["lower_bound"] <= OPTIMUM + 1e-6


@pytest.mark.slow
def test_a_refusal_of_the_solver_becomes_a_note():
    outcome = run_command("bench", "set", "--method", "milp", "--solver", "nonesuch", "--json")
    assert outcome.status == 1
    assert "nonesuch" in outcome.document["instances"][0]["note"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "no such file"),
        (["set", "-o", "table.xlsx"], ".csv, .md or .tex"),
        (["set", "-o", "absent/table.csv"], "absent"),
        (["set", "--values", "absent.csv"], "absent.csv"),
        (["set", "--solutions", "set"], "no file is named after an instance"),
        (["set", "--workers", "2", "--scheduler", "127.0.0.1:1"], "not both"),
        (["set", "--bound-only", "--method", "alns"], "bpc"),
        (["set", "--encoding", "utf-32"], "no instance could be read"),
    ],
)
def test_bad_input_is_refused_before_any_run(folder, arguments, cause):
    outcome = run_command("bench", *arguments)
    assert outcome.status == 2
    assert cause in outcome.err
    assert not (folder / "bench-results").exists()


def second_job(batch):
    assert "good: optimal" in batch.stderr.readline()
    return wait_for(lambda: job_process(batch))


def test_a_crashed_worker_costs_one_row():
    with running("evrp_exact", "bench", "city", "set", "--json", **PIPES) as batch:
        wait_for(lambda: job_process(batch)).kill()
        rows = json.loads(batch.communicate()[0])["instances"]
    assert batch.returncode == 1
    assert [row["status"] for row in rows] == ["failed", "optimal"]
    assert rows[0]["note"].startswith("the process")


def test_a_killed_batch_leaves_its_results_and_no_process():
    with running("evrp_exact", *TWO_JOBS, **PIPES) as batch:
        job = second_job(batch)
        batch.kill()
    assert wait_for(lambda: has_ended(job))
    assert "saved earlier" in run_command("bench", "set").err


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_prints_what_is_done_and_spares_an_earlier_table(folder):
    (folder / "t.md").write_text("earlier")
    with running("evrp_exact", *TWO_JOBS, "-o", "t.md", **PIPES) as batch:
        job = second_job(batch)
        batch.send_signal(signal.SIGINT)
        out, err = batch.communicate()
    assert batch.returncode == 130
    assert [row["instance"] for row in json.loads(out)["instances"]] == ["good"]
    assert "1 of 2 are done" in err
    assert has_ended(job)
    assert (folder / "t.md").read_text() == "earlier"
