"""What only a real process can show: signals, descriptors and the exit."""

import json
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from support.command import run_command

MODULE = [sys.executable, "-m", "evrp_exact"]
PATIENCE = 120

pytestmark = pytest.mark.usefixtures("street_folder")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@contextmanager
def long_search(saved):
    """A solve that has saved its first plan and is far from done."""
    line = [*MODULE, "solve", "city", "--json", "-o", saved]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            deadline = time.monotonic() + PATIENCE
            while not saved.exists():
                assert process.poll() is None, process.stderr.read()
                assert time.monotonic() < deadline
                time.sleep(0.05)
            yield process
        finally:
            process.kill()


@posix_only
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["ctrl-c", "terminate"])
def test_a_signal_ends_the_search_with_its_best_plan(stop, tmp_path):
    saved = tmp_path / "best.json"
    with long_search(saved) as process:
        process.send_signal(stop)
        time.sleep(0.01)
        process.send_signal(stop)  # people press twice
        out, err = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, err
    assert all(line.startswith(b"time ") for line in err.splitlines()), err
    document = json.loads(out)
    assert (document["status"], document["stopped_by"]) == ("feasible", "interrupt")
    assert document == json.loads(saved.read_bytes())


def test_a_killed_run_leaves_a_valid_plan(tmp_path):
    with long_search(tmp_path / "best.json") as process:
        process.kill()
    assert run_command("validate", "city", tmp_path / "best.json").status == 0


STUCK_SOLVER = """
import os, sys, threading
from evrp_exact.cli import main
from evrp_exact.runtime.watchdog import run_watched
import evrp_exact.solve

def work(ledger, budget):
    os.write(1, b"a solver's banner")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.stdout = sys.stderr = open(os.devnull, "w")
    budget.stop("time_limit")
    threading.Event().wait()

sys.modules["evrp_exact.solve"].solve = lambda i, **_: run_watched(i, work, method="milp")
threading.Thread(target=threading.Event().wait).start()  # a worker that Python would wait for
main()
"""


def test_a_noisy_solver_that_never_returns_spoils_neither_json_nor_exit():
    line = [sys.executable, "-c", STUCK_SOLVER, "solve", "street.json", "--json"]
    finished = subprocess.run(line, capture_output=True, timeout=PATIENCE, check=False)
    assert finished.returncode == 1
    assert json.loads(finished.stdout)["status"] == "unknown"
    assert finished.stderr == b"a solver's banner"


@posix_only
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_ends_the_command_quietly(options):
    line = [*MODULE, "validate", "street.json", "good.txt", *options]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 141
