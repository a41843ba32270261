"""Shows a running batch: a line for each outcome and, in a terminal, a bar under them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

import rich.progress

from evrp_exact.batch.job import Outcome
from evrp_exact.reporting.terminal import open_console
from evrp_exact.reporting.text import duration, objective_figure, percent, printable


@contextmanager
def batch_display(stream: TextIO, total: int) -> Iterator[Callable[[Outcome], None]]:
    console = open_console(stream)
    bar = rich.progress.Progress(
        rich.progress.BarColumn(),
        rich.progress.MofNCompleteColumn(),
        rich.progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        refresh_per_second=1,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not console.is_interactive,
    )
    task = bar.add_task("", total=total)

    def show(outcome: Outcome) -> None:
        bar.advance(task)
        count = f"[{bar.tasks[task].completed:.0f}/{total}]"
        console.print(printable(f"{count} {outcome.name}: {_news(outcome)}", console.encoding))

    with bar:
        yield show


def _news(outcome: Outcome) -> str:
    result = outcome.result
    if result is None:
        return f"failed: {outcome.error}"
    parts: list[str] = [result.status]
    if result.objective is not None:
        parts.append(objective_figure(result.objective))
    if result.gap:
        parts.append(f"gap {percent(result.gap)}")
    parts.append("saved earlier" if outcome.reused else duration(result.statistics.seconds))
    return ", ".join(parts)
