"""`evrp-exact solve` and `evrp-exact bound`, which show their progress and save as they go."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.options import Keywords, time_left
from evrp_exact.cli.output import Output
from evrp_exact.problem import Convention, Instance, Method, Progress, Result, Statistics

_BOUND_SAVED_EVERY = 5.0


@click.command(cls=options.Command)
@options.instance_argument
@options.initial_option
@options.output_options
@options.limit_options()
@options.method_options
@options.reading_options
def solve(choice: Keywords, **request: Any) -> None:  # noqa: ANN401
    """Find the best plan, and prove that it is.

    INSTANCE is a file, or a name from `evrp-exact examples`. Ctrl-C or a limit ends the search
    with the best plan so far and a valid lower bound. The --output file is rewritten at each
    better plan. Exit status: 0 with a plan, 1 without, 2 for bad input.
    """
    result = _run(partial(ee.solve, **choice), choice["method"], **request)
    click.get_current_context().exit(1 if result.solution is None else 0)


@click.command(cls=options.Command)
@options.instance_argument
@options.initial_option
@options.output_options
@options.limit_options()
@options.reading_options
def bound(**request: Any) -> None:  # noqa: ANN401
    """Prove a value that no plan can beat.

    INSTANCE is a file, or a name from `evrp-exact examples`. Without --time-limit this stops at
    the root of the search tree; with it, the bound rises for as long as the time allows.
    Exit status: 0 with a bound, 1 without, 2 for bad input.
    """
    result = _run(ee.bound, "bpc", **request)
    click.get_current_context().exit(1 if result.lower_bound is None else 0)


def _run(
    search: Callable[..., Result],
    method: Method,
    source: str,
    initial: Path | None,
    reading: Keywords,
    limits: Keywords,
    shown: Keywords,
) -> Result:
    """Reads the files, calls `search`, which is `solve` or `bound`, and delivers what it found."""
    output = Output(**shown)
    output.check(source)
    instance = ee.read(source, **reading)
    plan = initial and ee.read_solution(initial, instance, encoding=reading["encoding"])
    checkpoint = Checkpoint(instance, method, output)
    with output.progress() as show:

        def on_progress(progress: Progress) -> None:
            checkpoint.update(progress)
            show(progress)

        try:
            result = search(instance, initial=plan, progress=on_progress, **time_left(limits))
        except ee.Interrupted as interruption:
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
        try:
            ee.write(self._result_so_far(progress), self._output.file)
        except (ee.InputError, OSError) as error:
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
