"""Numbered lines, and errors that say where they arose."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

from evrp_exact.formats.text.limits import MAX_LINES, MAX_ROWS
from evrp_exact.problem import InputError
from evrp_exact.problem.instance import MAX_LOCATIONS

_LONGEST_MESSAGE = 600
_TITLE_LINES = 50


class Line(NamedTuple):
    """A trimmed line. `width` includes its indentation; `ended` is whether a break follows."""

    number: int
    text: str
    width: int
    ended: bool

    @property
    def place(self) -> str:
        return f"line {self.number}"

    def words(self, names: Sequence[str]) -> list[str]:
        """One word for each of the names."""
        words = self.text.split()
        if len(words) != len(names):
            cut = "" if self.ended or len(words) > len(names) else "; the file seems cut short"
            raise InputError(
                f"expected {len(names)} values ({', '.join(names)}), "
                f"but found {len(words)} in {quoted(self.text)}{cut}"
            )
        return words


def numbered_lines(text: str, most: int = MAX_ROWS) -> list[Line]:
    """The lines that hold something and are no `#` comment."""
    lines = list(islice(_filled_lines(text), most + 1))
    if len(lines) > most:
        raise InputError(
            f"the file has more than {most} rows, "
            f"which is too many for the limit of {MAX_LOCATIONS} locations"
        )
    return lines


def first_lines(text: str) -> list[Line]:
    """Those of them among which `find_heading` looks."""
    return list(islice(_filled_lines(text), _TITLE_LINES))


def _filled_lines(text: str) -> Iterator[Line]:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_LINES}")
    for number, match in enumerate(re.finditer(r"(.*)(\n?)", text), start=1):
        if (trimmed := match[1].strip()) and not trimmed.startswith("#"):
            yield Line(number, trimmed, len(match[1].rstrip()), bool(match[2]))


def find_heading(lines: Sequence[Line], pattern: str) -> int | None:
    """The index of the first line that starts with the pattern, below a title at most."""
    heading = re.compile(pattern, re.IGNORECASE)
    return next(
        (i for i, line in enumerate(lines[:_TITLE_LINES]) if heading.match(line.text)), None
    )


def require_whole_last_row(rows: Sequence[Line]) -> None:
    """In aligned columns, a last row that stops early has lost digits of its last number."""
    *others, last = rows
    widths = {row.width for row in others}
    aligned = len(widths) == 1 and "  " in last.text
    if aligned and not last.ended and last.width < widths.pop():
        raise InputError(
            f"{last.place}: the file seems cut short; if it is whole, end it with a line break"
        )


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts `place` before the message of an input error."""
    try:
        yield
    except InputError as error:
        cause, half = str(error), _LONGEST_MESSAGE // 2
        if len(cause) > _LONGEST_MESSAGE:
            cause = f"{cause[:half]}…{cause[-half:]}"
        raise type(error)(f"{place}: {cause}") from None


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:60] + "…")
