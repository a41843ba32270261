"""Runs the jobs that have no saved result, and saves each result as it arrives."""

import threading
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from os import PathLike
from pathlib import Path

from evrp_exact.batch.cluster import run_on_cluster
from evrp_exact.batch.job import Job, Outcome, attempt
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
        source = run_on_cluster(waiting, scheduler) if scheduler else _run_locally(waiting, workers)
        with closing(source):
            for index, outcome in source:
                store.save(waiting[index], outcome)
                outcomes[index] = outcome
                report(outcome)
    return [outcomes[index] for index in sorted(outcomes)]


def _run_locally(
    jobs: Mapping[int, Job], workers: int
) -> Generator[tuple[int, Outcome], None, None]:
    """Yields outcomes as they arrive. Closing the generator ends the jobs that still run."""
    cancelled = threading.Event()
    pool = ThreadPoolExecutor(workers)  # each thread only watches its job's process
    try:
        futures = {pool.submit(attempt, job, cancelled.is_set): key for key, job in jobs.items()}
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        cancelled.set()
        pool.shutdown()
