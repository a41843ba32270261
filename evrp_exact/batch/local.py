"""Runs jobs on this machine."""

import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed

from evrp_exact.batch.job import Job, Outcome, attempt


def run_locally(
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
