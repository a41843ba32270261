"""Jobs that time a whole command: ours, and the peer's."""

import hashlib
import json
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from evrp_exact import __version__
from evrp_exact.batch.job import Cancelled, Outcome, fingerprint_of
from evrp_exact.batch.process import patience, supervise
from evrp_exact.formats import read_result
from evrp_exact.problem import Convention, Result, Rounding, Statistics, Status

EVRP_EXACT = (sys.executable, "-P", "-m", "evrp_exact")


def flags(**options: object) -> tuple[str, ...]:
    """Turns `time_limit=5, locate=True` into `--time-limit 5 --locate`."""
    words: list[str] = []
    for name, value in options.items():
        if value is not None:
            words.append(f"--{name.replace('_', '-')}")
            words += [] if value is True else [str(value)]
    return tuple(words)


def _content(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


@dataclass(frozen=True)
class CommandJob:
    """`evrp-exact VERB FILE OPTIONS --json`, which is killed after `max_seconds`."""

    name: str
    verb: str
    file: Path
    options: tuple[str, ...]
    max_seconds: float

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(__version__, self.verb, _content(self.file), self.options)

    def run(self, cancelled: Cancelled) -> Outcome:
        command = [*EVRP_EXACT, self.verb, str(self.file), *self.options, "--json", "--quiet"]
        finished = supervise(command, seconds=self.max_seconds, cancelled=cancelled)
        if finished.status not in (0, 1) or not finished.output:
            return finished.failed(self.name)
        with tempfile.TemporaryDirectory() as folder:
            document = Path(folder, "result.json")
            document.write_bytes(finished.output)
            return finished.succeeded(self.name, read_result(document))


@dataclass(frozen=True)
class PeerJob:
    """VRPSolverEasy, through `script` in the environment of `python`.

    Its time is that of its search alone, without starting and building the model.
    """

    name: str
    python: Path
    script: Path
    file: Path
    time_limit: float
    upper_bound: float | None = None

    @property
    def fingerprint(self) -> str:
        contents = _content(self.script), _content(self.file)
        return fingerprint_of(contents, self.time_limit, self.upper_bound)

    def run(self, cancelled: Cancelled) -> Outcome:
        paths = (str(path.absolute()) for path in (self.python, self.script, self.file))
        command = [*paths, *flags(time_limit=self.time_limit, upper_bound=self.upper_bound)]
        with tempfile.TemporaryDirectory() as folder:  # it leaves a drawing of its tree behind
            finished = supervise(
                command, seconds=patience(self.time_limit), cancelled=cancelled, folder=folder
            )
        if finished.status != 0:
            return finished.failed(self.name)
        result = self._result(finished.output.decode().strip().splitlines()[-1])
        seconds, memory = result.statistics.seconds, finished.peak_memory
        return Outcome(name=self.name, result=result, seconds=seconds, peak_memory=memory)

    def _result(self, line: str) -> Result:
        answer = json.loads(line)
        unproved: Status = "unknown" if answer["objective"] is None else "feasible"
        rounding: Rounding = "nearest" if self.file.suffix == ".vrp" else "truncate1"
        return Result(
            instance=answer["instance"],
            method="bpc",
            status="optimal" if answer["optimal"] else unproved,
            stopped_by=None if answer["optimal"] else "time_limit",
            objective=answer["objective"],
            lower_bound=answer["objective"] if answer["optimal"] else max(0, answer["lower_bound"]),
            vehicles=None,
            vehicles_lower_bound=None,
            convention=Convention(
                objective="distance", recharge="full", rounding=rounding, max_vehicles=None
            ),
            statistics=Statistics(seconds=answer["seconds"], nodes=answer["nodes"]),
            solution=None,
        )
