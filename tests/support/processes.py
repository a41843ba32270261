"""Starts commands in the background, and watches the processes that they start."""

import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def running(module, *arguments, **keywords):
    """Gives the process of `python -m module`, and ends it afterwards."""
    command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, text=True, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def job_process(parent):
    """The process in which `parent` runs a batch's job just now, if any."""
    for child in psutil.Process(parent.pid).children():
        with suppress(psutil.Error):
            if "evrp_exact.batch.child" in child.cmdline():
                return child
    return None


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
