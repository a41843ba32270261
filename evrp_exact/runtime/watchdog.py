"""Runs a method in a thread, so that time, memory and Ctrl-C are watched whatever it does."""

import atexit
import math
import threading
import time
from collections.abc import Callable

from evrp_exact.problem import Convention, Instance, Interrupted, Method, Result, Statistics
from evrp_exact.problem._checks import checked_number, checked_seconds, checked_whole
from evrp_exact.problem.result import OnProgress
from evrp_exact.runtime import host, memory
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.ledger import Ledger

Work = Callable[[Ledger, Budget], None]

_LOOK_SECONDS = 0.04
_REPORT_SECONDS = 0.2
# Where a method may be left behind, it has this long to hand in its last findings.
_GRACE_SECONDS = 0.5
_EXIT_SECONDS = 10.0


def run_watched(
    instance: Instance,
    work: Work,
    *,
    method: Method,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: OnProgress | None = None,
) -> Result:
    """Runs `work` within the limits and returns what it wrote to the ledger."""
    budget = Budget(
        seconds=checked_seconds(time_limit),
        memory_bytes=_memory_bytes(memory_limit),
        threads=checked_whole(threads, "threads", least=1),
        seed=checked_whole(seed, "seed"),
    )
    ledger = Ledger(instance, budget)
    worker = _Worker(work, ledger, budget)
    interrupted = False
    try:
        _watch(worker, ledger, budget, progress)
    except KeyboardInterrupt:
        interrupted = True
        budget.stop("interrupt")
    except BaseException:
        budget.stop("interrupt")
        raise
    finally:
        interrupted |= worker.wind_down()
    if worker.error is not None:
        raise worker.error
    result = _result(ledger, budget, method)
    if progress is not None:
        progress(ledger.progress())
    if interrupted:
        raise Interrupted(result)
    return result


def _memory_bytes(limit: float | None) -> float:
    if limit is None:
        return memory.default_limit()
    return limit if limit == math.inf else checked_number(limit, "memory_limit") * memory.MEGABYTE


class _Worker(threading.Thread):
    def __init__(self, work: Work, ledger: Ledger, budget: Budget) -> None:
        super().__init__(name="evrp-exact", daemon=True)
        self.error: BaseException | None = None
        # Waiting on an event survives Ctrl-C, whereas an interrupted join loses track of a thread.
        self.finished = threading.Event()
        self._work, self._ledger, self._budget = work, ledger, budget

    def run(self) -> None:
        try:
            self._work(self._ledger, self._budget)
        except OutOfBudget:
            self._budget.stop("time_limit")  # it may have been a share that ran out
        except BaseException as error:
            if memory.is_shortage(error):
                self._budget.stop("memory_limit")
            else:
                self.error = error
        finally:
            self.finished.set()

    def wind_down(self) -> bool:
        """Waits until the work has stopped. Returns whether Ctrl-C has cut that short."""
        interrupted = False
        try:
            while not self.finished.wait(_GRACE_SECONDS):
                if host.is_ours.is_set() or not self.is_alive():
                    break
        except KeyboardInterrupt:
            interrupted = True
            self.finished.wait(_GRACE_SECONDS)
        finally:
            if self.is_alive() and not self.finished.is_set():
                # A thread that returns from C++ while Python shuts down would abort the process.
                atexit.register(self.finished.wait, _EXIT_SECONDS)
        return interrupted


def _watch(worker: _Worker, ledger: Ledger, budget: Budget, progress: OnProgress | None) -> None:
    gauge, reported = memory.Gauge(budget.memory_bytes), time.monotonic()
    try:
        worker.start()
    except RuntimeError as error:
        if not memory.is_shortage(error):
            raise
        budget.stop("memory_limit")
        return
    while not worker.finished.wait(min(_LOOK_SECONDS, budget.remaining)):
        if budget.expired:
            budget.stop("time_limit")
            return
        if gauge.is_exceeded():
            budget.stop("memory_limit")
            return
        if progress is not None and time.monotonic() - reported >= _REPORT_SECONDS:
            progress(ledger.progress())
            reported = time.monotonic()


def _result(ledger: Ledger, budget: Budget, method: Method) -> Result:
    with ledger.lock:
        ledger.check_consistency()
        status, state = ledger.status, ledger.progress()
        return Result(
            instance=ledger.instance.name,
            method=method,
            status=status,
            stopped_by=None if status in ("optimal", "infeasible") else budget.stopped_by,
            objective=state.objective,
            lower_bound=state.lower_bound,
            vehicles=state.vehicles,
            vehicles_lower_bound=None if status == "infeasible" else state.vehicles_lower_bound,
            convention=Convention.of(ledger.instance),
            statistics=Statistics(
                seconds=state.seconds,
                nodes=state.nodes,
                root_bound=ledger.root_bound,
                history=tuple(ledger.history),
            ),
            solution=state.solution,
            reasons=ledger.reasons if status == "infeasible" else (),
            notes=ledger.all_notes,
        )
