import sys
import threading
import time
from dataclasses import dataclass, field, replace

import psutil
import pytest

from evrp_exact.batch import Outcome, Settings, SolveJob, run_batch
from evrp_exact.batch.job import fingerprint_of
from evrp_exact.batch.process import supervise
from evrp_exact.formats import read
from evrp_exact.problem import InputError
from support.results import made_result
from support.shared import CASES


@dataclass
class CountingJob:
    name: str
    value: float = 1.0
    action: object = None
    stopped_by: str | None = None
    runs: list = field(default_factory=list)

    @property
    def fingerprint(self):
        return fingerprint_of(self.value)

    def run(self, cancelled):
        self.runs.append(1)
        if self.action:
            self.action(cancelled)
        result = made_result(self.value, self.value, stopped_by=self.stopped_by)
        return Outcome(name=self.name, result=result, seconds=2.0, peak_memory=30.0)


def python(code, **keywords):
    return supervise([sys.executable, "-S", "-c", code], **{"cancelled": lambda: False} | keywords)


def test_a_second_batch_reuses_results_and_measurements(tmp_path):
    jobs = [CountingJob("a", 1.0), CountingJob("b", 2.0)]
    first = run_batch(jobs, tmp_path)
    second = run_batch(jobs, tmp_path)
    assert [len(job.runs) for job in jobs] == [1, 1]
    assert [outcome.reused for outcome in first + second] == [False, False, True, True]
    assert [(o.result.objective, o.seconds, o.peak_memory) for o in second] == [
        (1, 2, 30),
        (2, 2, 30),
    ]


def test_fresh_runs_again(tmp_path):
    job = CountingJob("a")
    run_batch([job], tmp_path)
    run_batch([job], tmp_path, fresh=True)
    assert len(job.runs) == 2


def test_another_fingerprint_neither_reuses_nor_replaces_a_result(tmp_path):
    outcomes = [run_batch([CountingJob("a", value)], tmp_path)[0] for value in (1.0, 2.0, 1.0)]
    assert [(o.result.objective, o.reused) for o in outcomes] == [(1, False), (2, False), (1, True)]


def test_the_fingerprint_follows_content_and_every_setting():
    instance = read(CASES / "evrptw-0.json")
    first, *others = instance.customers
    changes = {
        "bound_only": True,
        "method": "alns",
        "time_limit": 5,
        "memory_limit": 500,
        "threads": 2,
        "seed": 1,
        "iterations": 7,
        "solver": "scip",
        "station_copies": 2,
    }
    assert changes.keys() == Settings.__dataclass_fields__.keys()
    jobs = [
        SolveJob("a", instance),
        SolveJob("a", replace(instance, customers=(replace(first, x=first.x + 1e-9), *others))),
        SolveJob("a", replace(instance, max_vehicles=77)),
        *(SolveJob("a", instance, Settings(**{key: value})) for key, value in changes.items()),
    ]
    assert len({job.fingerprint for job in jobs}) == len(jobs)
    assert SolveJob("a", read(CASES / "evrptw-0.json")).fingerprint == jobs[0].fingerprint


@pytest.mark.parametrize("pattern", ["*.json", "measurements/*.json"])
def test_a_damaged_file_is_run_again(tmp_path, pattern):
    job = CountingJob("a")
    run_batch([job], tmp_path)
    (file,) = tmp_path.glob(pattern)
    file.write_text(file.read_text()[:20])
    assert run_batch([job], tmp_path)[0].result.objective == 1
    assert len(job.runs) == 2


def test_failed_and_interrupted_jobs_spare_the_rest_and_are_tried_again(tmp_path):
    jobs = [
        CountingJob("a", action=lambda _: 1 / 0),
        CountingJob("b", stopped_by="interrupt"),
        CountingJob("c"),
    ]
    run_batch(jobs, tmp_path)
    assert "ZeroDivisionError" in run_batch(jobs, tmp_path)[0].error
    assert [len(job.runs) for job in jobs] == [2, 2, 1]


def test_workers_run_at_once_and_outcomes_keep_their_order(tmp_path):
    second_reported = threading.Event()
    arrivals = []

    def note(outcome):
        arrivals.append(outcome.name)
        second_reported.set()

    jobs = [CountingJob("slow", action=lambda _: second_reported.wait(30)), CountingJob("quick")]
    outcomes = run_batch(jobs, tmp_path, workers=2, progress=note)
    assert arrivals == ["quick", "slow"]
    assert [outcome.name for outcome in outcomes] == ["slow", "quick"]


def test_ctrl_c_keeps_what_arrived_and_cancels_the_rest(tmp_path):
    def until(cancelled):
        while not cancelled():
            time.sleep(0.01)

    def interrupt(outcome):
        raise KeyboardInterrupt

    jobs = [CountingJob("a"), CountingJob("b", action=until), CountingJob("c")]
    with pytest.raises(KeyboardInterrupt):
        run_batch(jobs, tmp_path, progress=interrupt)
    assert not jobs[2].runs
    assert [file.name[0] for file in tmp_path.glob("*.json")] == ["a"]


def test_names_cannot_leave_the_folder(tmp_path):
    run_batch([CountingJob("../../x/" + "y" * 300)], tmp_path / "results")
    assert {file.parent.name for file in tmp_path.rglob("*.json")} == {"results", "measurements"}


def test_a_folder_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="cannot keep results"):
        run_batch([CountingJob("a")], tmp_path / "taken")


def test_a_process_that_fails_is_described_by_its_last_words():
    finished = python("raise SystemExit('no luck')", feed=bytes(1_000_000))
    assert finished.failed("a").error == "the process ended with status 1: no luck"


def test_an_overdue_or_cancelled_process_is_ended():
    before = set(psutil.Process().children())
    sleep = "import time; time.sleep(600)"
    assert "still running" in python(sleep, seconds=0.1).failed("a").error
    assert python(sleep, cancelled=lambda: True).status != 0
    assert set(psutil.Process().children()) <= before
