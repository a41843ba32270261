"""How much memory a run may use, and how much it does."""

import errno
import math
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from evrp_exact.runtime import cgroups

MEGABYTE = 2**20

# The ids of the processes that work for this one. They and their descendants count as its use.
helpers: set[int] = set()

# Leaves room for an array that doubles between two looks at the process.
_SAFE_SHARE = 0.6
# Beyond a `ulimit` an allocation merely fails, so this only has to leave room for the report.
_ULIMIT_SHARE = 0.85
_CENSUS_SECONDS = 0.25
_SIGNS_OF_SHORTAGE = (
    "bad_alloc",
    "memoryerror",
    "out of memory",
    "no memory",
    "allocate memory",
    "can't start new thread",
    "failed to map segment",
    "resource temporarily unavailable",
)


def default_limit(root: Path = Path("/")) -> float:
    """A safe share of what the machine, the control groups and `ulimit` leave, in bytes."""
    now = psutil.Process().memory_info()
    sizes = [_SAFE_SHARE * size for size in (psutil.virtual_memory().total, *cgroups.limits(root))]
    # Much of the address space is reserved and never resident, so only what is left of it counts.
    sizes += [now.rss + _SAFE_SHARE * (most - getattr(now, kind)) for kind, most in _ulimits()]
    return float(min(sizes))


class Gauge:
    """Compares this process and its helpers with a limit on their sum, and each with `ulimit`."""

    def __init__(self, limit: float) -> None:
        self._limit, self._own = limit, psutil.Process()
        now = self._own.memory_info()
        self._ceilings = {
            kind: most - (1 - _ULIMIT_SHARE) * (most - getattr(now, kind))
            for kind, most in _ulimits()
        }
        self._helpers: list[psutil.Process] = []
        self._counted_at = -math.inf

    def is_exceeded(self) -> bool:
        # Finding descendants reads the whole table of processes.
        if time.monotonic() - self._counted_at > _CENSUS_SECONDS:
            self._helpers = [member for pid in tuple(helpers) for member in family(pid)]
            self._counted_at = time.monotonic()
        resident = 0
        for process in (self._own, *self._helpers):
            with suppress(psutil.Error):
                now = process.memory_info()
                resident += now.rss
                if any(getattr(now, kind) > most for kind, most in self._ceilings.items()):
                    return True
        return resident > self._limit


def family(pid: int) -> list[psutil.Process]:
    """A process and its descendants, or nothing if it has ended."""
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def is_shortage(error: BaseException) -> bool:
    """Under `ulimit`, a lack of memory also stops threads, libraries and programs from starting."""
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    return any(_ulimits()) and any(sign in str(error).lower() for sign in _SIGNS_OF_SHORTAGE)


def _ulimits() -> Iterator[tuple[str, int]]:
    """The limits of `ulimit -v` and `-d`, each with psutil's name for what it counts."""
    if sys.platform == "linux":
        import resource

        for kind, which in (("vms", resource.RLIMIT_AS), ("data", resource.RLIMIT_DATA)):
            if (most := resource.getrlimit(which)[0]) != resource.RLIM_INFINITY:
                yield kind, most
