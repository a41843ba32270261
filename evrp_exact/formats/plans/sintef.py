"""SINTEF's best known plans: a few labelled lines, and then `Route 1 : 81 78 104` lines."""

from collections.abc import Sequence

from evrp_exact.formats.text.lines import Line, find_heading


def without_credits(lines: Sequence[Line]) -> Sequence[Line]:
    """The name, authors, date and reference hold numbers that are no stops."""
    end = find_heading(lines, r"Solution\s*:?$")
    has_credits = end is not None and find_heading(lines[:end], r"Instance\s+name\s*:") is not None
    return lines[end + 1 :] if end is not None and has_credits else lines
