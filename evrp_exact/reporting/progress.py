"""A running search: a live table in a terminal, and a plain line now and then in a log."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TextIO

from evrp_exact.problem import Progress
from evrp_exact.problem.result import OnProgress
from evrp_exact.reporting.text import (
    UNKNOWN,
    bound_figure,
    duration,
    objective_figure,
    percent,
    printable,
)

# A search that ends sooner than this shows nothing but its result.
_FIRST_SHOWN_AFTER = 0.3
_HINT = "Ctrl-C stops the search and keeps what it has found."

_FIRST_LINE_AFTER = 1.0
_LONGEST_SILENCE = 60.0


def progress_display(stream: TextIO) -> AbstractContextManager[OnProgress]:
    """Gives the callback that shows progress, and clears the live table afterwards."""
    is_live = stream.isatty() and os.environ.get("TERM") != "dumb"
    return _live_table(stream) if is_live else nullcontext(_Log(stream).show)


@contextmanager
def _live_table(stream: TextIO) -> Iterator[OnProgress]:
    from rich.console import Group
    from rich.live import Live
    from rich.table import Table
    from rich.text import Text

    from evrp_exact.reporting.terminal import open_console

    console = open_console(stream)
    live = Live(
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )

    def show(progress: Progress) -> None:
        if progress.seconds < _FIRST_SHOWN_AFTER and not live.is_started:
            return
        figures = _figures(progress)
        table = Table(box=None, pad_edge=False, header_style="dim")
        for name in figures:
            table.add_column(name.capitalize(), justify="right", no_wrap=True)
        table.add_column("Phase", style="cyan", overflow="fold")
        table.add_row(*figures.values(), printable(progress.phase, console.encoding))
        live.start()
        live.update(Group(table, Text(_HINT, "dim")), refresh=True)

    try:
        yield show
    finally:
        live.stop()


class _Log:
    """Prints news ever less often as the run gets longer, and a sign of life every minute."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._printed_at = 0.0
        self._printed: tuple[str, ...] = ()

    def show(self, progress: Progress) -> None:
        figures = _figures(progress)
        news = (figures["plan"], figures["bound"], figures["vehicles"])
        pause = max(_FIRST_LINE_AFTER, self._printed_at / 4)
        if news == self._printed or pause > _LONGEST_SILENCE:
            pause = _LONGEST_SILENCE
        if progress.seconds < self._printed_at + pause:
            return
        self._printed_at, self._printed = progress.seconds, news
        known = ", ".join(f"{name} {text}" for name, text in figures.items() if text != UNKNOWN)
        phase = printable(progress.phase, self._stream.encoding or "utf-8")
        print(f"{known}: {phase}", file=self._stream, flush=True)


def _figures(progress: Progress) -> dict[str, str]:
    vehicles = UNKNOWN if progress.vehicles is None else str(progress.vehicles)
    if (least := progress.vehicles_lower_bound) and least != progress.vehicles:
        vehicles += f" (>={least})"
    return {
        "time": duration(progress.seconds),
        "vehicles": vehicles,
        "plan": objective_figure(progress.objective),
        "bound": bound_figure(progress.lower_bound, progress.objective),
        "gap": percent(progress.gap),
        "nodes": str(progress.nodes),
    }
