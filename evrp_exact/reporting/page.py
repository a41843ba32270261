"""What a report says, apart from how a terminal or a notebook shows it. All text is plain."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Tone = Literal["plain", "good", "open", "bad", "charging"]


class Row(NamedTuple):
    cells: Sequence[str]
    tone: Tone = "plain"


# A row whose cells go by the names of their columns.
NamedRow = tuple[Mapping[str, str], Tone]


@dataclass(frozen=True)
class Table:
    """Rows in groups. The columns named in `words` hold text, and the others figures."""

    title: str
    columns: Sequence[str]
    groups: Sequence[Sequence[Row]]
    words: Collection[str] = ()

    @classmethod
    def of(cls, title: str, groups: Sequence[list[NamedRow]], words: Collection[str]) -> "Table":
        """The table of these rows, without the columns that are empty in all of them."""
        named = [cells for group in groups for cells, _ in group]
        columns = [name for name in named[0] if any(cells[name] for cells in named)]
        rows = [[Row([cells[c] for c in columns], tone) for cells, tone in g] for g in groups]
        return cls(title, columns, rows, words)


@dataclass(frozen=True, kw_only=True)
class Page:
    """A verdict, the `findings` that justify it, and the tables behind it."""

    verdict: str
    tone: Tone
    findings: Sequence[str] = ()
    facts: Sequence[tuple[str, str]] = ()
    notes: Sequence[str] = ()
    overview: Table | None = None
    details: Table | None = None
