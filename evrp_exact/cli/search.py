"""What the commands that search have in common: the clock, progress, and saving as they go."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from evrp_exact.cli.options import Limits, Reading
from evrp_exact.cli.output import Output
from evrp_exact.problem import (
    Convention,
    InputError,
    Instance,
    Interrupted,
    Method,
    Progress,
    Result,
    Statistics,
)
from evrp_exact.reporting.progress import progress_display

OnProgress = Callable[[Progress], None]

_BOUND_SAVED_EVERY = 5.0


def time_left(limits: Limits) -> Limits:
    """The limits, less the time that this command has spent on starting and reading."""
    if limits["time_limit"] is None:
        return limits
    spent = time.monotonic() - click.get_current_context().obj
    return {**limits, "time_limit": max(0.0, limits["time_limit"] - spent)}


@contextmanager
def shown_progress(output: Output, *, wanted: bool = True) -> Iterator[OnProgress]:
    if output.quiet or not wanted:
        yield lambda _: None
    else:
        with progress_display(output.stderr) as show:
            yield show


def run_search(
    search: Callable[..., Result],
    method: Method,
    source: str,
    initial: Path | None,
    reading: Reading,
    limits: Limits,
    output: Output,
) -> Result:
    """Reads the files, calls `search`, which is `solve` or `bound`, and delivers what it found."""
    from evrp_exact.formats import read, read_solution

    output.check(source)
    instance = read(source, **reading)
    plan = initial and read_solution(initial, instance, encoding=reading["encoding"])
    checkpoint = Checkpoint(instance, method, output)
    with shown_progress(output) as show:

        def on_progress(progress: Progress) -> None:
            checkpoint.update(progress)
            show(progress)

        try:
            result = search(instance, initial=plan, progress=on_progress, **time_left(limits))
        except Interrupted as interruption:
            result = interruption.result
    output.deliver(instance, result)
    return result


class Checkpoint:
    """Keeps the output file up to date, so that a run that is killed leaves its best behind."""

    def __init__(self, instance: Instance, method: Method, output: Output) -> None:
        self._instance, self._method, self._output = instance, method, output
        self._saved: Progress | None = None
        self._has_warned = False

    def update(self, progress: Progress) -> None:
        if self._output.file is None or not self._is_due(progress):
            return
        from evrp_exact.formats import write

        try:
            write(self._result_so_far(progress), self._output.file)
        except (InputError, OSError) as error:
            # The search goes on, and the end of the command tries again.
            if not self._has_warned:
                self._output.tell(f"Warning: {error}")
            self._has_warned = True
        else:
            self._saved = progress

    def _is_due(self, progress: Progress) -> bool:
        saved = self._saved
        if saved is None:
            return progress.solution is not None
        if (progress.vehicles, progress.objective) != (saved.vehicles, saved.objective):
            return True
        has_new_bound = progress.lower_bound != saved.lower_bound
        return has_new_bound and progress.seconds >= saved.seconds + _BOUND_SAVED_EVERY

    def _result_so_far(self, progress: Progress) -> Result:
        return Result(
            instance=self._instance.name,
            method=self._method,
            status="feasible",
            stopped_by=None,
            objective=progress.objective,
            lower_bound=progress.lower_bound,
            vehicles=progress.vehicles,
            vehicles_lower_bound=progress.vehicles_lower_bound,
            convention=Convention.of(self._instance),
            statistics=Statistics(seconds=progress.seconds, nodes=progress.nodes),
            solution=progress.solution,
            notes=("Saved while the search was still running.",),
        )
