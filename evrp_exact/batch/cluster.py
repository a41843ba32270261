"""Runs jobs on a Dask cluster. Instances and results travel in its messages, not on a disk."""

import logging
from collections.abc import Generator, Mapping
from concurrent.futures import CancelledError
from importlib import import_module
from types import ModuleType

from evrp_exact import __version__
from evrp_exact.batch.job import Job, Outcome, attempt, failure
from evrp_exact.problem import InputError

CONNECT_SECONDS = 10

logger = logging.getLogger(__name__)


def run_on_cluster(
    jobs: Mapping[int, Job], address: str
) -> Generator[tuple[int, Outcome], None, None]:
    """Yields outcomes as they arrive. Dask gives the job of a lost worker to another."""
    dask = _import_dask()
    try:
        client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from error
    with client:
        if not client.nthreads():
            logger.warning("the scheduler at %s has no workers yet; waiting for them", address)
        futures = {
            client.submit(_work, job, __version__, pure=False): key for key, job in jobs.items()
        }
        for future in dask.as_completed(futures, loop=client.loop):
            key = futures[future]
            try:
                outcome = future.result()
            except (Exception, CancelledError) as error:
                outcome = failure(jobs[key].name, error)
            future.release()  # or Dask would compute it again if its worker were lost
            yield key, outcome


def _import_dask() -> ModuleType:
    try:
        return import_module("distributed")
    except ImportError as error:
        raise InputError("a cluster needs Dask: pip install 'evrp-exact[cluster]'") from error


def _work(job: Job, client_version: str) -> Outcome:
    if client_version != __version__:
        cause = f"the worker has evrp-exact {__version__}, but this machine has {client_version}"
        return Outcome(name=job.name, error=cause)
    worker = _import_dask().get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    # Dask cannot stop a running task. It only marks one that nobody waits for any more.
    return attempt(job, lambda: task.state == "cancelled")
