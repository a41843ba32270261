"""The folder in which a batch keeps its results."""

import json
import logging
import re
from pathlib import Path

from evrp_exact.batch.job import Job, Outcome
from evrp_exact.formats import read_result, require_writable, write, write_atomically
from evrp_exact.problem import InputError

logger = logging.getLogger(__name__)


class Store:
    """A result file for each job, as `solve --output` writes it, and its measurements beside it.

    File names end in the job's fingerprint, so runs with other options never replace each other.
    """

    def __init__(self, folder: Path) -> None:
        self._results = folder
        self._measurements = folder / "measurements"
        try:
            self._measurements.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot keep results here: {error.strerror}") from error
        require_writable(folder / "result.json")

    def load(self, job: Job) -> Outcome | None:
        name = _file_name(job)
        if not (self._measurements / name).exists():
            return None
        try:
            measured = json.loads((self._measurements / name).read_text(encoding="utf-8"))
            return Outcome(
                name=job.name,
                result=read_result(self._results / name),
                seconds=float(measured["seconds"]),
                peak_memory=float(measured["peak_memory"]),
                reused=True,
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            logger.warning("%s runs again, as its saved result is damaged: %s", job.name, error)
            return None

    def save(self, job: Job, outcome: Outcome) -> None:
        """Failed and interrupted runs are left out, so that the next batch tries them again."""
        if outcome.result is None or outcome.result.stopped_by == "interrupt":
            return
        name = _file_name(job)
        measured = {"seconds": outcome.seconds, "peak_memory": outcome.peak_memory}
        # The measurements mark a result as complete: they go first and come back last.
        (self._measurements / name).unlink(missing_ok=True)
        write(outcome.result, self._results / name)
        write_atomically(self._measurements / name, json.dumps(measured))


def _file_name(job: Job) -> str:
    readable = re.sub(r"[^A-Za-z0-9_-]+", "-", job.name).strip("-")[:80] or "job"
    return f"{readable}-{job.fingerprint[:16]}.json"
