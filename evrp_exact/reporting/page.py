"""What a report says, apart from how a terminal or a notebook shows it. All text is plain."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Tone = Literal["plain", "good", "open", "bad", "charging"]


class Row(NamedTuple):
    cells: Sequence[str]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Table:
    """Rows in groups. The columns named in `words` hold text, and the others figures."""

    title: str
    columns: Sequence[str]
    groups: Sequence[Sequence[Row]]
    words: Collection[str] = ()

    def without_empty_columns(self) -> "Table":
        rows = [row for group in self.groups for row in group]
        kept = [i for i in range(len(self.columns)) if any(row.cells[i] for row in rows)]
        groups = [[Row([r.cells[i] for i in kept], r.tone) for r in g] for g in self.groups]
        return Table(self.title, [self.columns[i] for i in kept], groups, self.words)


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
