"""The other end of `Child`: a process that runs the functions that it is sent."""

import importlib
import os
import pickle
import signal
import sys
import threading
import traceback
from functools import partial
from typing import Any, Literal, NoReturn

from evrp_exact.problem import Error
from evrp_exact.runtime.budget import Budget, OutOfBudget

# How a function has ended, or the number of a callback; and the values that go with that.
Message = tuple[Literal["returned", "raised"] | int, tuple[Any, ...]]


def main() -> NoReturn:
    budget = Budget()
    signal.signal(signal.SIGINT, lambda *_: budget.end())
    parent = _Parent()
    importlib.import_module(sys.argv[1])
    task = parent.receive()
    while True:
        function, budget, callbacks = task
        ending: Message
        try:
            proxies = [partial(parent.call_back, number) for number in range(callbacks)]
            ending = "returned", (function(budget, *proxies),)
        except (Error, OutOfBudget) as error:
            ending = "raised", (error,)
        except MemoryError:
            ending = "raised", (MemoryError(),)
        except Exception as error:  # which the parent might be unable to unpickle
            failure = Error(f"the solver failed: {type(error).__name__}: {error}")
            failure.add_note(traceback.format_exc())
            ending = "raised", (failure,)
        task = parent.ask(ending)


class _Parent:
    """Takes over the standard streams, so that no solver reads from them or writes to them."""

    def __init__(self) -> None:
        self._input, self._output = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._lock = threading.Lock()  # a solver may call back from several threads

    def call_back(self, number: int, *arguments: object) -> object:
        return self.ask((number, arguments))

    def ask(self, message: Message) -> Any:  # noqa: ANN401
        with self._lock:
            self._output.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
            self._output.flush()
            return self.receive()

    def receive(self) -> Any:  # noqa: ANN401
        try:
            return pickle.load(self._input)
        except EOFError:
            os._exit(0)
