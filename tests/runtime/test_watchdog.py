import threading
import time
from contextlib import nullcontext

import pytest

import evrp_exact as ee
from evrp_exact.runtime import watchdog
from evrp_exact.runtime.watchdog import run_watched


def raising(error):
    def progress(_):
        if not raised:
            raised.append(error)
            raise error

    raised = []
    return progress


@pytest.mark.parametrize(
    ("limits", "error"),
    [
        ({"time_limit": 0}, None),
        ({"memory_limit": 1}, None),
        ({}, KeyboardInterrupt),
        ({}, ZeroDivisionError),
    ],
    ids=["time", "memory", "ctrl-c", "callback"],
)
def test_the_work_has_stopped_when_the_call_returns(limits, error, monkeypatch):
    monkeypatch.setattr(watchdog, "_GRACE_SECONDS", 0.001)
    stopped = threading.Event()

    def slow_to_stop(ledger, budget):
        while not budget.flag[0]:
            time.sleep(0.001)
        time.sleep(0.1)
        stopped.set()

    progress = error and raising(error)
    with pytest.raises(error) if error else nullcontext():
        run_watched(ee.read("village"), slow_to_stop, method="milp", progress=progress, **limits)
    assert stopped.is_set()


def test_a_share_that_ends_the_run_is_reported_as_the_time_limit():
    def work(ledger, budget):
        budget.within(0).check()

    result = run_watched(ee.read("village"), work, method="milp", time_limit=1000)
    assert (result.status, result.stopped_by) == ("unknown", "time_limit")
