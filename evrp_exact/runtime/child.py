"""A process for work that does not poll the budget, and so can only be stopped by killing it."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TypeVar, cast

from evrp_exact.problem import Error
from evrp_exact.runtime import memory
from evrp_exact.runtime.budget import Budget, OutOfBudget
from evrp_exact.runtime.serve import Message

Answer = TypeVar("Answer")

_LOOK_SECONDS = 0.02
# After an interrupt, a solver has this long to hand in what it has.
_GRACE_SECONDS = 0.25
# Not multiprocessing, which runs an unguarded script again and refuses a daemonic parent.
_START = "import sys; sys.path[:] = sys.argv[2:]; import evrp_exact.runtime.serve as s; s.main()"
# Its input ends when this process does. A thread of the child would need the interpreter's lock,
# which some solvers keep.
_GUARD = 'read -r _; kill -s KILL -- "-$0"; rm -rf -- "$1"'


class Child:
    """It starts when it is needed, and serves one call after another until it is closed."""

    def __init__(self) -> None:
        self._link: _Link | None = None

    def start(self, module: str) -> None:
        """Has the process import a module, without waiting for it."""
        self._link = self._link or _Link(module)

    def call(
        self, function: Callable[..., Answer], budget: Budget, *callbacks: Callable[..., object]
    ) -> Answer:
        """`function(budget, *callbacks)`, with the function there and the callbacks here.

        Raises OutOfBudget if the function does not return soon after the budget has ended.
        """
        budget.check()
        link = self._link = self._link or _Link(__name__)
        is_reusable = False
        try:
            kind, content = link.exchange((function, budget, len(callbacks)), budget)
            while isinstance(kind, int):
                kind, content = link.exchange(callbacks[kind](*content), budget)
            if kind == "raised":
                raise content[0]
            is_reusable = not link.is_interrupted
            return cast(Answer, content[0])
        finally:
            if not is_reusable:
                self.close()

    def close(self) -> None:
        """Ends the process and all that it has started."""
        if self._link is not None:
            link, self._link = self._link, None
            link.close()


class _Link:
    """One running process. A thread talks to it, because reading and writing may both block."""

    def __init__(self, module: str) -> None:
        self._questions: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._answers: queue.SimpleQueue[Message | Exception] = queue.SimpleQueue()
        self._interrupted_at: float | None = None
        with ExitStack() as stack:
            try:
                self._start(module, stack)
            except OSError as error:
                raise Error(f"the solver's process could not be started: {error}") from error
            self.close = stack.pop_all().close

    @property
    def is_interrupted(self) -> bool:
        return self._interrupted_at is not None

    def exchange(self, question: object, budget: Budget) -> Message:
        self._questions.put(pickle.dumps(question, pickle.HIGHEST_PROTOCOL))
        while True:
            if budget.expired:
                self._interrupt(budget)
            with suppress(queue.Empty):
                answer = self._answers.get(timeout=_LOOK_SECONDS)
                if isinstance(answer, MemoryError):
                    raise answer
                if isinstance(answer, Exception):
                    raise self._death(budget) from answer
                return answer

    def _start(self, module: str, stack: ExitStack) -> None:
        folder = stack.enter_context(
            tempfile.TemporaryDirectory(prefix="evrp-exact-", ignore_cleanup_errors=True)
        )
        self._log = Path(folder, "log")
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, module, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env={**os.environ, "TMPDIR": folder, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the host, and a group is killed as one
            )
        self._talker = threading.Thread(target=self._talk, daemon=True)
        stack.callback(self._end)
        memory.helpers.add(self._process.pid)
        self._talker.start()
        if os.name == "posix":
            guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, str(self._process.pid), folder],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            stack.enter_context(guard)
            stack.callback(guard.kill)
            stack.callback(self._signal, signal.SIGKILL)  # while the guard still stands

    def _talk(self) -> None:
        stdin, stdout = self._process.stdin, self._process.stdout
        assert stdin is not None and stdout is not None
        try:
            with stdin, stdout:
                while (question := self._questions.get()) is not None:
                    stdin.write(question)
                    stdin.flush()
                    self._answers.put(pickle.load(stdout))
        except Exception as error:
            self._answers.put(error)

    def _interrupt(self, budget: Budget) -> None:
        if self._interrupted_at is None:
            self._interrupted_at = time.monotonic()
            self._signal(signal.SIGINT)
        is_overdue = time.monotonic() - self._interrupted_at >= _GRACE_SECONDS
        if is_overdue or budget.stopped_by == "memory_limit":
            raise OutOfBudget

    def _signal(self, number: int) -> None:
        if os.name == "posix":
            with suppress(OSError):
                os.killpg(self._process.pid, number)

    def _death(self, budget: Budget) -> Exception:
        # A scheduler signals all processes of a job, and ours may be the last to notice.
        time.sleep(min(_GRACE_SECONDS, budget.remaining))
        if budget.expired:
            return OutOfBudget()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_GRACE_SECONDS)
        status = self._process.returncode
        cause = "stopped answering" if status is None else f"ended with status {status}"
        if status is not None and status < 0:
            cause = f"died of signal {-status} ({signal.strsignal(-status)})"
            cause += ", perhaps for lack of memory" * (-status == signal.SIGKILL)
        last_words = self._log.read_text(errors="replace").strip().splitlines()[-1:]
        return Error(": ".join([f"the solver's process {cause}", *last_words]))

    def _end(self) -> None:
        self._process.kill()
        self._process.wait()
        memory.helpers.discard(self._process.pid)
        self._questions.put(None)
        if self._talker.is_alive():
            self._talker.join()
