"""Files that hold only figures, whose meaning follows from their order."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from evrp_exact.formats.text.lines import Line, located, quoted
from evrp_exact.formats.text.numerals import Numerals, plain_numeral
from evrp_exact.problem import InputError
from evrp_exact.problem._checks import checked_number


def figures_per_line(lines: Sequence[Line]) -> list[int]:
    """0 for a line that holds anything else."""
    rows = [line.text.split(maxsplit=10) for line in lines]
    return [len(words) if all(map(plain_numeral, words)) else 0 for words in rows]


def find_shape(lines: Sequence[Line], *shape: int) -> int | None:
    """The index of the first line of figures, if the lines from there have so many each."""
    counts = figures_per_line(lines)
    start = next((index for index, count in enumerate(counts) if count), 0)
    return start if tuple(counts[start : start + len(shape)]) == shape else None


def whole(value: float, what: str, least: int = 0) -> int:
    if value != int(value) or value < least:
        raise InputError(f"{what} must be a whole number from {least} up, not {value:g}")
    return int(value)


class FigureRows:
    """Hands out the rows one by one."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self._waiting = list(reversed(lines))
        self._last = lines[-1]
        self._numerals = Numerals.of(lines)

    @property
    def width(self) -> int:
        """Of the next row."""
        return len(self._waiting[-1].text.split()) if self._waiting else 0

    @contextmanager
    def take(self, *names: str) -> Iterator[list[float]]:
        """The next row, with a figure for each name. Errors in the block name its line."""
        if not self._waiting:
            raise InputError(
                f"{self._last.place}: the file ends where a row ({', '.join(names)}) "
                "should follow; is it cut short?"
            )
        line = self._waiting.pop()
        with located(line.place):
            yield self._numerals.values(line.words(names), names)

    def amount(self, name: str) -> float:
        with self.take(name) as (value,):
            return checked_number(value, name)

    def count(self, name: str, least: int = 0) -> int:
        with self.take(name) as (value,):
            return whole(value, name, least)

    def require_end(self) -> None:
        if self._waiting:
            line = self._waiting[-1]
            raise InputError(
                f"{line.place}: {quoted(line.text)} is a row more than the file's counts allow"
            )
