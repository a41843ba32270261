"""Runs a command in a process of its own, and measures it."""

import contextlib
import math
import signal
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass

import psutil

from evrp_exact.batch.job import Cancelled, Outcome
from evrp_exact.problem import Result
from evrp_exact.runtime.memory import MEGABYTE, family

POLL_SECONDS = 0.03


@dataclass(frozen=True, kw_only=True)
class Finished:
    """What a process left behind. `peak_memory` is the largest sample, in MB."""

    status: int
    output: bytes
    messages: str
    seconds: float
    peak_memory: float
    overdue: bool

    def succeeded(self, name: str, result: Result) -> Outcome:
        return Outcome(name=name, result=result, seconds=self.seconds, peak_memory=self.peak_memory)

    def failed(self, name: str, error: str | None = None) -> Outcome:
        cause = error or self._cause()
        return Outcome(name=name, error=cause, seconds=self.seconds, peak_memory=self.peak_memory)

    def _cause(self) -> str:
        if self.overdue:
            return f"the process was still running after {self.seconds:.0f} s and was ended"
        if self.status < 0:
            return f"the process died of signal {-self.status} ({signal.strsignal(-self.status)})"
        last_words = self.messages.strip().splitlines()[-1:]
        return ": ".join([f"the process ended with status {self.status}", *last_words])


def patience(time_limit: float | None) -> float:
    """How long to wait for a process that should stop by itself at `time_limit`."""
    return math.inf if time_limit is None else 1.5 * time_limit + 60


def supervise(
    command: Sequence[str],
    *,
    cancelled: Cancelled,
    seconds: float = math.inf,
    feed: bytes = b"",
    folder: str | None = None,
) -> Finished:
    """Waits for the command, and kills it after `seconds` or when it is cancelled.

    Its standard input stays open after `feed`, so it can tell when this process is gone.
    """
    # Files, unlike pipes, never fill up and block the child.
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
        started = time.monotonic()
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=output, stderr=messages, cwd=folder
        )
        try:
            _send(process, feed)
            peak = _watch(process, started + seconds, cancelled)
            elapsed = time.monotonic() - started
            overdue = process.poll() is None and elapsed >= seconds
        finally:
            _end(process)
        output.seek(0)
        messages.seek(0)
        return Finished(
            status=process.returncode,
            output=output.read(),
            messages=messages.read().decode(errors="replace"),
            seconds=elapsed,
            peak_memory=peak / MEGABYTE,
            overdue=overdue,
        )


def _send(process: subprocess.Popen[bytes], feed: bytes) -> None:
    assert process.stdin is not None
    with contextlib.suppress(OSError):  # a child that died at once is reported by its status
        process.stdin.write(feed)
        process.stdin.flush()


def _watch(process: subprocess.Popen[bytes], deadline: float, cancelled: Cancelled) -> int:
    peak = 0
    while process.poll() is None and time.monotonic() < deadline and not cancelled():
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(member.memory_info().rss for member in family(process.pid)))
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(POLL_SECONDS)
    return peak


def _end(process: subprocess.Popen[bytes]) -> None:
    assert process.stdin is not None
    process.kill()
    process.wait()
    with contextlib.suppress(OSError):
        process.stdin.close()
