"""What the command does to its own process: threads, standard streams and the exit."""

import math
import os
import signal
import sys
import threading
import time
from typing import NoReturn, TextIO

from evrp_exact.runtime import host

_SECONDS_TO_WIND_UP = 2.0


def main() -> NoReturn:
    started = time.monotonic()
    # NumPy's pool would slow the start, and use cores that --threads has not granted.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    host.is_ours.set()
    interrupt = _Interrupt()
    signal.signal(signal.SIGINT, interrupt)
    signal.signal(signal.SIGTERM, interrupt)  # how a cluster's scheduler ends a job
    stdout, stderr = _reserve_streams()
    try:
        from evrp_exact.cli.group import run

        status = run(sys.argv[1:], started)
    except KeyboardInterrupt:
        status = 130
    _leave(status, stdout, stderr)


class _Interrupt:
    """Raises KeyboardInterrupt, but not again at once, which would cut off the best plan."""

    def __init__(self) -> None:
        self._raised_at = -math.inf

    def __call__(self, *_: object) -> None:
        if time.monotonic() > self._raised_at + _SECONDS_TO_WIND_UP:
            self._raised_at = time.monotonic()
            raise KeyboardInterrupt


def _reserve_streams() -> tuple[TextIO, TextIO]:
    """Gives the command private copies of its output streams.

    Whatever a solver's native code prints then goes to standard error and cannot spoil a JSON
    document, and a solver interface that redirects both descriptors cannot swallow our output.
    """
    sys.stdout, sys.stderr = _private_copy(sys.stdout), _private_copy(sys.stderr)
    if sys.__stdout__ is not None and sys.__stderr__ is not None:
        os.dup2(sys.__stderr__.fileno(), sys.__stdout__.fileno())
    return sys.stdout, sys.stderr


def _private_copy(stream: TextIO | None) -> TextIO:
    descriptor = os.open(os.devnull, os.O_WRONLY) if stream is None else os.dup(stream.fileno())
    encoding = "utf-8" if stream is None else stream.encoding
    return os.fdopen(descriptor, "w", buffering=1, encoding=encoding, errors="backslashreplace")


def _leave(status: int, *streams: TextIO) -> NoReturn:
    for stream in streams:
        try:
            stream.flush()
        except OSError:
            # The reader has gone. Python would try again at exit, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if any(thread.name.startswith("evrp-exact") for thread in threading.enumerate()):
        # A search is still winding down in native code. An orderly shutdown would wait for its
        # workers, or free what they are using.
        os._exit(status)
    sys.exit(status)
