"""What a batch is made of."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from evrp_exact.problem import Result

Cancelled = Callable[[], bool]


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """A job's result, or the `error` that it ended with.

    `seconds` and `peak_memory` (MB) are those of the job's whole process. A `reused` outcome was
    saved by an earlier batch.
    """

    name: str
    result: Result | None = None
    error: str | None = None
    seconds: float | None = None
    peak_memory: float | None = None
    reused: bool = False


class Job(Protocol):
    """One run. It is pickled on its way to a cluster, so it carries all that it needs."""

    @property
    def name(self) -> str: ...

    @property
    def fingerprint(self) -> str:
        """Changes with anything that can change the result."""

    def run(self, cancelled: Cancelled) -> Outcome:
        """Gives up soon after `cancelled()` turns true."""


def fingerprint_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def failure(name: str, error: BaseException) -> Outcome:
    return Outcome(name=name, error=f"{type(error).__name__}: {error}")


def attempt(job: Job, cancelled: Cancelled) -> Outcome:
    """Runs a job so that nothing that goes wrong in it can end the batch."""
    try:
        return job.run(cancelled)
    except Exception as error:
        return failure(job.name, error)
