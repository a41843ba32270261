"""Numbered lines, numbers as people write them, and errors that say where they arose."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from evrp_exact.problem import InputError

NUMBER = r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(NUMBER)


class Line(NamedTuple):
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"line {self.number}"


def numbered_lines(text: str) -> list[Line]:
    """The lines that hold something, trimmed."""
    lines = enumerate(text.split("\n"), start=1)
    return [Line(number, line.strip()) for number, line in lines if line.strip()]


@contextmanager
def located(place: str) -> Iterator[None]:
    """Puts `place` before the message of an input error."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:60] + "…")


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def parse_number(word: str, what: str) -> float:
    if not is_number(word):
        raise InputError(f"{what} must be a number, not {quoted(word)}")
    return float(word.replace(",", "."))
