"""HiGHS, which reports a failure only in a status that is easy to overlook."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import cast

import highspy

from evrp_exact.problem import Error

Options = Mapping[str, bool | int | float | str]

_FAILED = highspy.HighsStatus.kError.value


class HighsError(Error):
    """HiGHS refused a call, or broke down in it."""


class Highs(highspy.Highs):
    """A silent solver on one thread. Any method whose status is an error raises HighsError."""

    def __init__(self, options: Options) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.configure({"output_flag": False, "threads": 1, **options})

    def configure(self, options: Options) -> None:
        for name, value in options.items():
            self.setOptionValue(name, value)

    def run(self) -> highspy.HighsStatus:
        try:
            return _run(self)
        except HighsError:
            if self.getModelStatus() != highspy.HighsModelStatus.kNotset:
                raise
        # In the host's own thread, a pool of another size may exist already. It will do.
        self.setOptionValue("threads", 0)
        return _run(self)

    @contextmanager
    def on_threads(self, threads: int) -> Iterator[None]:
        """Lends the solver more threads.

        The first run in a thread fixes the size of that thread's pool, and HiGHS refuses a run
        that asks for another. A method has a thread of its own, so the host's pool is not touched.
        """
        self.resetGlobalScheduler(True)
        self.setOptionValue("threads", threads)
        try:
            yield
        finally:
            self.setOptionValue("threads", 1)
            self.resetGlobalScheduler(True)


def _checked(name: str, method: Callable[..., object]) -> Callable[..., object]:
    def call(highs: Highs, *arguments: object, **keywords: object) -> object:
        answer = method(highs, *arguments, **keywords)
        status = answer[0] if type(answer) is tuple else answer
        if type(status) is highspy.HighsStatus and int(status) == _FAILED:
            state = highs.getModelStatus()
            if state == highspy.HighsModelStatus.kMemoryLimit:
                raise MemoryError
            detail = highs.modelStatusToString(state) if name == "run" else None
            if name == "setOptionValue":
                detail = " = ".join(map(str, arguments))
            raise HighsError(f"HiGHS failed in {name}" + (f" ({detail})" if detail else ""))
        return answer

    return call


# The base of highspy's class has the native methods.
for _name, _member in vars(highspy.Highs.__mro__[1]).items():
    _is_method = callable(_member) and not isinstance(_member, staticmethod)
    if _is_method and not _name.startswith("_") and _name != "run":
        setattr(Highs, _name, _checked(_name, getattr(highspy.Highs, _name)))
_run = cast(Callable[[Highs], highspy.HighsStatus], _checked("run", highspy.Highs.run))
