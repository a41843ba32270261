"""Runs the jobs that have no saved result, and saves each result as it arrives."""

from collections.abc import Callable, Iterable
from contextlib import closing
from os import PathLike
from pathlib import Path

from evrp_exact.batch.cluster import run_on_cluster
from evrp_exact.batch.job import Job, Outcome
from evrp_exact.batch.local import run_locally
from evrp_exact.batch.store import Store
from evrp_exact.problem import InputError


def run_batch(
    jobs: Iterable[Job],
    folder: str | PathLike[str],
    *,
    workers: int = 1,
    scheduler: str | None = None,
    fresh: bool = False,
    progress: Callable[[Outcome], object] | None = None,
) -> list[Outcome]:
    """An outcome for each job, in the order of the jobs.

    Results are saved in `folder`, and taken from there unless `fresh` is set. Jobs run in
    `workers` local processes, or on the Dask cluster whose `scheduler` address is given.
    `progress` gets each outcome once it is saved.
    """
    if workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    store = Store(Path(folder))
    report = progress or (lambda outcome: None)
    outcomes: dict[int, Outcome] = {}
    waiting: dict[int, Job] = {}
    for index, job in enumerate(jobs):
        if not fresh and (saved := store.load(job)):
            outcomes[index] = saved
            report(saved)
        else:
            waiting[index] = job
    if waiting:
        source = run_on_cluster(waiting, scheduler) if scheduler else run_locally(waiting, workers)
        with closing(source):
            for index, outcome in source:
                store.save(waiting[index], outcome)
                outcomes[index] = outcome
                report(outcome)
    return [outcomes[index] for index in sorted(outcomes)]
