"""The job of `bench`: solve or bound one instance, in a process that may crash alone."""

import pickle
import sys
from dataclasses import asdict, dataclass, field

from evrp_exact import __version__
from evrp_exact.batch.job import Cancelled, Outcome, fingerprint_of
from evrp_exact.batch.process import patience, supervise
from evrp_exact.formats import to_document
from evrp_exact.problem import InputError, Instance, Method, Result


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `solve`, or of `bound` where `bound_only` is set."""

    bound_only: bool = False
    method: Method = "bpc"
    time_limit: float | None = None
    memory_limit: float | None = None
    threads: int = 1
    seed: int = 0
    iterations: int | None = None
    solver: str = "highs"
    station_copies: int | None = None

    def __post_init__(self) -> None:
        if self.bound_only and self.method != "bpc":
            raise InputError(f"a run for the bound alone uses the method bpc, not {self.method}")


@dataclass(frozen=True)
class SolveJob:
    """An instance, the name of its row, and how to solve it."""

    name: str
    instance: Instance
    settings: Settings = field(default_factory=Settings)

    @property
    def fingerprint(self) -> str:
        document = to_document(self.instance)
        return fingerprint_of(__version__, document, asdict(self.settings))

    def run(self, cancelled: Cancelled) -> Outcome:
        finished = supervise(
            # -P keeps files in the working folder from shadowing the modules that it imports.
            [sys.executable, "-P", "-m", "evrp_exact.batch.child"],
            feed=pickle.dumps(self),
            seconds=patience(self.settings.time_limit),
            cancelled=cancelled,
        )
        if finished.status != 0:
            return finished.failed(self.name)
        answer: Result | str = pickle.loads(finished.output)
        if isinstance(answer, str):
            return finished.failed(self.name, answer)
        return finished.succeeded(self.name, answer)
