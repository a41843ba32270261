"""Figures and users' text in a form that is safe to show."""

import math
import unicodedata
from contextlib import suppress

UNKNOWN = "-"

# The signs of our own messages, for terminals that lack them.
_PLAIN_SIGNS = {
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "\N{EM DASH}": "-",
    "\N{MULTIPLICATION SIGN}": "x",
    "\N{MIDDLE DOT}": "|",
    "\N{PLUS-MINUS SIGN}": "+/-",
    "\N{HORIZONTAL ELLIPSIS}": "...",
    "\N{RIGHTWARDS ARROW}": "->",
    "\N{GREATER-THAN OR EQUAL TO}": ">=",
    "\N{LESS-THAN OR EQUAL TO}": "<=",
}

# These reorder the rest of a line. Other invisible characters, such as joiners, belong to scripts.
_DIRECTION_OVERRIDES = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: str, encoding: str = "utf-8") -> str:
    """The text on one line, with an escape for each control character and each one that the
    encoding lacks.
    """
    if text.isascii() and text.isprintable():
        return text
    return "".join(_printable_character(character, encoding) for character in text)


def _printable_character(character: str, encoding: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Zl", "Zp")
    if not is_control and unicodedata.bidirectional(character) not in _DIRECTION_OVERRIDES:
        with suppress(UnicodeEncodeError):
            character.encode(encoding)
            return character
    return _PLAIN_SIGNS.get(character) or character.encode("unicode_escape").decode("ascii")


def figure(value: float | None, decimals: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return UNKNOWN
    return f"{value:z.{decimals}f}"


def decimals_for(*values: float | None, digits: int = 4) -> int:
    """The decimals that show the largest of these values to `digits` significant digits."""
    largest = max((abs(v) for v in values if v and math.isfinite(v)), default=1.0)
    return min(12, max(0, digits - 1 - math.floor(math.log10(largest))))


def objective_figure(value: float | None) -> str:
    """Two decimals, as papers print them, and more where the unit makes the value small."""
    return figure(value, _objective_decimals(value))


def bound_figure(bound: float | None, objective: float | None) -> str:
    """A bound that is not yet reached is rounded down, so that the figure shown is a bound too."""
    if bound is None or bound == objective:
        return objective_figure(bound)
    decimals = _objective_decimals(bound)
    nearest = round(bound, decimals)
    return figure(nearest if nearest <= bound else nearest - 10**-decimals, decimals)


def _objective_decimals(value: float | None) -> int:
    return max(2, decimals_for(value, digits=3))


def percent(share: float | None) -> str:
    """A gap. One that is open never reads as 0."""
    if share is None:
        return UNKNOWN
    return "<0.01%" if 0 < share < 1e-4 else f"{share:.2%}"


def duration(seconds: float) -> str:
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"
