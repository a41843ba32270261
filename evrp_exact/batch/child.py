"""The process of one job: a pickled SolveJob in, a pickled Result or error message out."""

import os
import pickle
import signal
import sys
import threading
from dataclasses import asdict

from evrp_exact.batch.solve_job import SolveJob
from evrp_exact.problem import Error, Result
from evrp_exact.runtime import host
from evrp_exact.solve import bound, solve


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the batch, which ends its jobs
    host.is_ours.set()
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as channel:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a solver's log must not get into it
        job: SolveJob = pickle.load(sys.stdin.buffer)
        threading.Thread(target=_exit_with_parent, daemon=True).start()
        pickle.dump(_answer(job), channel)
    os._exit(0)  # without waiting for a solver thread that has outlived its limit


def _answer(job: SolveJob) -> Result | str:
    arguments = asdict(job.settings)
    try:
        if arguments.pop("bound_only"):
            limits = ("time_limit", "memory_limit", "threads", "seed")
            return bound(job.instance, **{name: arguments[name] for name in limits})
        return solve(job.instance, **arguments)
    except Error as error:
        return str(error)


def _exit_with_parent() -> None:
    """The pipe closes when the batch is killed, which must not leave searches running."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
