"""Numbers and lists as they stand in a sentence."""

import math
from collections.abc import Iterable

MAX_LISTED = 6


def number(value: float) -> str:
    """Two decimals at most, but three significant digits, so that no excess reads as 0."""
    if value == 0 or not math.isfinite(value):
        return f"{value:zg}"
    decimals = max(2, 2 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def listing(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    if len(words) > MAX_LISTED:
        words[MAX_LISTED - 1 :] = [f"{len(words) - MAX_LISTED + 1} more"]
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def named(noun: str, items: Iterable[object]) -> str:
    """Such as "route 2" or "routes 2 and 5"."""
    names = list(items)
    return f"{noun}{'' if len(names) == 1 else 's'} {listing(names)}"


def in_scenario(scenario: str | None) -> str:
    return "" if scenario is None else f" in scenario {scenario}"
