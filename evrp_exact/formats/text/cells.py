"""Delimited text, as spreadsheets save it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from evrp_exact.problem import InputError

_DELIMITERS = ",;\t|"
_TITLE_LINES = 50


class Row(NamedTuple):
    place: str
    cells: list[str]


def column_key(heading: str) -> str:
    """A heading without its case, punctuation and unit: `Service time (min)` is `servicetime`."""
    words = re.split(r"[(\[]", unicodedata.normalize("NFKC", heading))[0]
    return re.sub(r"[\W_]+", "", words).casefold()


def find_table(text: str, is_header: Callable[[list[str]], bool]) -> Iterator[Row] | None:
    """The header and the filled rows below it, split by the delimiter that gives such a header."""
    stream = io.StringIO(text)
    for skipped, line in enumerate(islice(stream, _TITLE_LINES)):
        for delimiter in _DELIMITERS:
            if is_header([column_key(cell) for cell in line[:2000].split(delimiter)]):
                stream.seek(0)
                return _rows(islice(stream, skipped, None), delimiter, skipped)
    return None


def _rows(lines: Iterator[str], delimiter: str, skipped: int) -> Iterator[Row]:
    trimmed = (line.rstrip(" \n") + "\n" for line in lines)
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield Row(f"line {skipped + reader.line_num}", [cell.strip() for cell in cells])
    except csv.Error as error:
        raise InputError(f"line {skipped + reader.line_num}: not valid CSV: {error}") from None


def require_width(row: Row, header: Row) -> None:
    """A cell too few or too many shifts the rest into the wrong columns."""
    width = max(index for index, cell in enumerate(header.cells, start=1) if cell)
    if len(row.cells) < width:
        raise InputError(f"{len(row.cells)} cells for {width} columns; is the row cut short?")
    if any(row.cells[width:]):
        raise InputError(
            f"{len(row.cells)} cells for {width} columns; quote a value that holds the delimiter"
        )
