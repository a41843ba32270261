"""A batch's table as CSV, Markdown and LaTeX. In each, users' text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, fields
from pathlib import Path

from evrp_exact.batch.lines import Line
from evrp_exact.batch.table import summary_of, table_of
from evrp_exact.problem import Convention, InputError
from evrp_exact.reporting.page import Table
from evrp_exact.reporting.text import printable

_LATEX_ESCAPES = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "#$%&_{}"},
        # In braces, these cannot be taken for an argument of the \\ before them.
        **{sign: f"{{{sign}}}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
    }
)

# An underscore inside a word, as in c101_21, has no meaning in Markdown.
_MARKDOWN_SIGNS = re.compile(r"[\\`*\[\]<>|$~&]|(?<![^\W_])_|_(?![^\W_])")


def as_csv(lines: Sequence[Line]) -> str:
    """Every field in full precision, with gaps as fractions."""
    columns = [field.name for field in fields(Line) if field.name != "convention"]
    rules = [field.name for field in fields(Convention)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*columns, *(f"convention_{rule}" for rule in rules)])
    for line in lines:
        convention = asdict(line.convention) if line.convention else {}
        cells = [*(getattr(line, column) for column in columns), *map(convention.get, rules)]
        writer.writerow([_csv_text(cell) if isinstance(cell, str) else cell for cell in cells])
    return text.getvalue()


def as_markdown(lines: Sequence[Line]) -> str:
    summary = _joined(f"- {_markdown_text(sentence)}" for sentence in summary_of(lines))
    return f"{markdown_table(table_of(lines))}\n{summary}"


def as_latex(lines: Sequence[Line]) -> str:
    """A booktabs table, with the summary as comments."""
    table = table_of(lines)
    header, *body = (" & ".join(row) + r" \\" for row in _aligned(table, _latex_text))
    alignment = "".join("l" if column in table.words else "r" for column in table.columns)
    return _joined(
        [
            r"% Needs \usepackage{booktabs}.",
            *(f"% {printable(sentence)}" for sentence in summary_of(lines)),
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\toprule",
            header,
            r"\midrule",
            *body,
            r"\bottomrule",
            r"\end{tabular}",
        ]
    )


FORMATS = {"csv": as_csv, "markdown": as_markdown, "latex": as_latex}
_FORMAT_OF_SUFFIX = {".csv": "csv", ".md": "markdown", ".tex": "latex"}


def format_of(path: Path) -> str:
    if path.suffix.lower() not in _FORMAT_OF_SUFFIX:
        raise InputError(f"{path}: a table's name must end in .csv, .md or .tex")
    return _FORMAT_OF_SUFFIX[path.suffix.lower()]


def markdown_table(table: Table) -> str:
    header, *body = _aligned(table, _markdown_text)
    rule = [
        "-" * (len(title) - 1) + ("-" if column in table.words else ":")
        for column, title in zip(table.columns, header, strict=True)
    ]
    return _joined(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def _aligned(table: Table, escape: Callable[[str], str]) -> list[list[str]]:
    """The header and the rows, escaped and padded so that the source reads as a table too."""
    rows = [table.columns, *(row.cells for group in table.groups for row in group)]
    columns = []
    for name, cells in zip(table.columns, zip(*rows, strict=True), strict=True):
        texts = [escape(cell) for cell in cells]
        pad = str.ljust if name in table.words else str.rjust
        width = max(3, *map(len, texts))
        columns.append([pad(text, width) for text in texts])
    return [list(row) for row in zip(*columns, strict=True)]


def _joined(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _csv_text(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, but not after an apostrophe."""
    shown = printable(text)
    return f"'{shown}" if shown.lstrip().startswith(("=", "+", "-", "@")) else shown


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", printable(text))


def _latex_text(text: str) -> str:
    return printable(text).translate(_LATEX_ESCAPES).replace("--", "-{}-")
