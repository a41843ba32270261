"""Pages in a terminal. The verdict comes last, where the eye is when the output ends."""

from collections.abc import Sequence
from typing import TextIO

import rich.table
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.segment import Segment, Segments
from rich.text import Text

from evrp_exact.reporting.page import Page, Row, Table, Tone
from evrp_exact.reporting.text import printable

STYLES: dict[Tone, str] = {
    "plain": "",
    "good": "green",
    "open": "yellow",
    "bad": "red",
    "charging": "cyan",
}

# A file or a pipe has no edge, and a line that is not wrapped can be searched for.
_NO_EDGE = 1_000_000
# Fitting a table to the screen takes milliseconds a row, so longer ones are only aligned.
_MAX_FITTED_ROWS = 300


def open_console(stream: TextIO) -> Console:
    """A console that shows text as it is: no markup, emoji codes or highlighting."""
    width = None if stream.isatty() else _NO_EDGE
    return Console(
        file=stream, width=width, markup=False, emoji=False, highlight=False, force_jupyter=False
    )


def print_page(page: Page, stream: TextIO) -> None:
    console = open_console(stream)
    for table in (page.details, page.overview):
        if table is not None:
            print_table(table, console)
            console.line()
    _print(console, _text(console, page.verdict, f"bold {STYLES[page.tone]}"))
    _print_pairs(console, [("-", finding) for finding in page.findings])
    if page.findings and page.facts:
        console.line()
    _print_pairs(console, [*page.facts, *(("Note", note) for note in page.notes)])


def print_table(table: Table, console: Console) -> None:
    if sum(map(len, table.groups)) > _MAX_FITTED_ROWS:
        blank = Row([""] * len(table.columns))
        rows = [row for group in table.groups for row in (blank, *group)][1:]
        lines = [(table.columns, "bold"), *((row.cells, STYLES[row.tone]) for row in rows)]
        _print_aligned(console, lines, [column in table.words for column in table.columns])
        return
    grid = rich.table.Table(box=None, pad_edge=False, header_style="bold")
    for column in table.columns:
        is_words = column in table.words
        grid.add_column(
            _text(console, column), justify="left" if is_words else "right", overflow="fold"
        )
    for index, group in enumerate(table.groups):
        if index:
            grid.add_row()
        for row in group:
            grid.add_row(*(_text(console, cell) for cell in row.cells), style=STYLES[row.tone])
    _print(console, grid)


def _print_pairs(console: Console, pairs: Sequence[tuple[str, str]]) -> None:
    if len(pairs) > _MAX_FITTED_ROWS:
        _print_aligned(console, [(("", *pair), "") for pair in pairs], [True] * 3)
        return
    grid = rich.table.Table(box=None, show_header=False, padding=(0, 0, 0, 2))
    grid.add_column(style="dim", no_wrap=True)
    grid.add_column(overflow="fold")
    for label, value in pairs:
        grid.add_row(_text(console, label), _text(console, value))
    if grid.row_count:
        _print(console, grid)


def _print_aligned(
    console: Console, lines: Sequence[tuple[Sequence[str], str]], is_words: Sequence[bool]
) -> None:
    """Each line has its cells and its style."""
    rows = [[printable(cell, console.encoding) for cell in cells] for cells, _ in lines]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    segments = []
    for row, (_, style) in zip(rows, lines, strict=True):
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        cells = (
            cell + gap if left else gap + cell
            for cell, gap, left in zip(row, gaps, is_words, strict=True)
        )
        segments += [Segment("  ".join(cells).rstrip(), console.get_style(style)), Segment.line()]
    console.print(Segments(segments), crop=False)


def _text(console: Console, text: str, style: str = "") -> Text:
    return Text(printable(text, console.encoding), style)


def _print(console: Console, renderable: RenderableType) -> None:
    if console.is_terminal:
        console.print(renderable)
        return
    with console.capture() as capture:
        console.print(renderable)
    console.file.writelines(f"{line.rstrip()}\n" for line in capture.get().splitlines())
