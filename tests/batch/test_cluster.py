"""`bench` on a real Dask scheduler with two workers, all on the loopback address."""

import json
import shutil
import socket
import subprocess
from contextlib import ExitStack

import pytest

from evrp_exact.batch import SolveJob, cluster, run_batch
from evrp_exact.formats import read
from evrp_exact.problem import InputError
from support.processes import has_ended, job_process, running, wait_for
from support.shared import CASES, EXPECTED_CASES

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture
def dask(tmp_path_factory):
    """The scheduler's address and the workers' processes."""
    home = tmp_path_factory.mktemp("cluster")
    file = home / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            return stack.enter_context(running("dask", *arguments, *LOOPBACK, cwd=home))

        start("scheduler", "--port", 0, "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = ("--nthreads", 1, "--no-nanny", "--local-directory", home)
        workers = [start("worker", address, *options) for _ in range(2)]
        with pytest.importorskip("distributed").Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


@pytest.mark.slow
def test_a_batch_survives_a_killed_worker_without_a_shared_disk(dask, tmp_path):
    address, workers = dask
    expected = {r["instance"]: r for r in EXPECTED_CASES if r["instance"].startswith("evrptw")}
    (tmp_path / "set").mkdir()
    for name in expected:
        shutil.copy(CASES / f"{name}.json", tmp_path / "set")
    arguments = ("bench", "set", "--scheduler", address, "--json")
    with running("evrp_exact", *arguments, cwd=tmp_path, **PIPES) as batch:
        job = wait_for(lambda: job_process(workers[0]))
        workers[0].kill()
        shutil.rmtree(tmp_path / "set")
        out, err = batch.communicate(timeout=300)
    assert batch.returncode == 0, err
    rows = {row["instance"]: row for row in json.loads(out)["instances"]}
    for name, row in expected.items():
        assert rows[name]["status"] == row["status"]
        assert (rows[name]["objective"] or 0) == pytest.approx(float(row["objective"] or 0))
    assert len(list((tmp_path / "bench-results").glob("*.json"))) == len(expected)
    assert wait_for(lambda: has_ended(job))


@pytest.mark.slow
def test_a_killed_batch_frees_the_cluster(dask, tmp_path):
    address, workers = dask
    with running("evrp_exact", "bench", "city", "--scheduler", address, cwd=tmp_path) as batch:
        job = wait_for(lambda: job_process(workers[0]) or job_process(workers[1]))
        batch.kill()
    assert wait_for(lambda: has_ended(job))
    assert [worker.poll() for worker in workers] == [None, None]


def test_an_address_without_a_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    job = SolveJob("a", read(CASES / "evrptw-0.json"))
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            run_batch([job], tmp_path, scheduler=address)
