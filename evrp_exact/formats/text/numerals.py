"""Numbers as people write them: with a decimal point or comma, and perhaps grouped."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from evrp_exact.formats.text.lines import Line, quoted
from evrp_exact.problem import InputError
from evrp_exact.problem._checks import checked_number

_PLAIN = re.compile(r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]{1,4})?")
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?P<mark>[.,'\u2019\s])[0-9]{3}(?:(?P=mark)[0-9]{3})*+"
    r"(?:(?!(?P=mark))[.,][0-9]++)?"
)
# Either a whole number with a thousands separator, or one with three decimals.
_AMBIGUOUS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")

# The typographer's minus, and the wide digits of East Asian keyboards.
_LOOKALIKES = {0x2212: "-"} | {0xFEE0 + ord(sign): sign for sign in "0123456789+-.,"}


def plain_numeral(word: str) -> str | None:
    """The word as Python writes numbers, or None. A single comma or point is a decimal mark."""
    word = word.translate(_LOOKALIKES)
    if not _PLAIN.fullmatch(word):
        grouped = _GROUPED.fullmatch(word)
        if grouped is None:
            return None
        word = word.replace(grouped["mark"], "")
    return word.replace(",", ".")


def whole_number(word: str, what: str) -> int:
    if not re.fullmatch(r"[0-9]{1,15}(?:[.,]0*)?", word):
        raise InputError(f"{what} must be a whole number, not {quoted(word)}")
    return int(re.split(r"[.,]", word)[0])


class Numerals:
    """The numbers of one file, which tell among themselves what `1,236` or `1.236` means."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = words

    @classmethod
    def of(cls, lines: Sequence[Line]) -> "Numerals":
        return cls(word for line in lines for word in line.text.replace("/", " ").split())

    def value(self, word: str, what: str) -> float:
        word = word.translate(_LOOKALIKES)
        numeral = plain_numeral(word)
        if numeral is None:
            raise InputError(f"{what} must be a number, not {quoted(word)}")
        if _AMBIGUOUS.fullmatch(word) and not self._is_decimal_mark(word[-4]):
            whole = numeral.replace(".", "")
            raise InputError(f"{what} {word!r} is ambiguous; write {whole} or {word}0")
        return checked_number(float(numeral), what, signed=True)

    def values(self, words: Sequence[str], names: Sequence[str]) -> list[float]:
        return [self.value(word, name) for word, name in zip(words, names, strict=True)]

    def _is_decimal_mark(self, mark: str) -> bool:
        return self._decimal_marks == {mark} or (mark == "." and not self._decimal_marks)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        telling = (
            word
            for word in (written.translate(_LOOKALIKES) for written in self._words)
            if "." in (plain_numeral(word) or "") and not _AMBIGUOUS.fullmatch(word)
        )
        return {max(".,", key=word.rfind) for word in telling}
