"""A job with its reference, before and after it has run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from evrp_exact.batch import Outcome
from evrp_exact.batch.job import Job
from evrp_exact.problem import Result
from harness.reference import Reference


@dataclass(frozen=True)
class Case:
    """The job's name is the instance's, and after a space whatever tells its runs apart."""

    job: Job
    reference: Reference | None = None


@dataclass(frozen=True)
class Run:
    outcome: Outcome
    reference: Reference | None

    @property
    def instance(self) -> str:
        return self.outcome.name.partition(" ")[0]

    @property
    def variant(self) -> str:
        return self.outcome.name.partition(" ")[2]

    @property
    def result(self) -> Result | None:
        return self.outcome.result

    @property
    def seconds(self) -> float:
        """The wall clock of the whole process."""
        return math.inf if self.outcome.seconds is None else self.outcome.seconds

    @property
    def contradiction(self) -> str | None:
        return self.reference.contradiction(self.result) if self.reference and self.result else None

    @property
    def is_wrong(self) -> bool:
        """A value that was only published may itself be at fault."""
        trusted = self.reference is not None and self.reference.kind != "published"
        return trusted and self.contradiction is not None

    @property
    def is_proved(self) -> bool:
        closed = self.result is not None and self.result.status in ("optimal", "infeasible")
        return closed and not self.is_wrong

    @property
    def has_plan(self) -> bool:
        return self.result is not None and self.result.objective is not None

    @property
    def has_bound(self) -> bool:
        return self.result is not None and self.result.lower_bound is not None

    @property
    def reaches_reference(self) -> bool:
        return bool(self.reference and self.result and self.reference.is_reached_by(self.result))

    @property
    def beats_reference(self) -> bool:
        return bool(self.reference and self.result and self.reference.is_beaten_by(self.result))

    @property
    def excess(self) -> float | None:
        return self.reference.excess(self.result) if self.reference and self.result else None


def by_variant(runs: Sequence[Run]) -> dict[str, list[Run]]:
    return {run.variant: [other for other in runs if other.variant == run.variant] for run in runs}
