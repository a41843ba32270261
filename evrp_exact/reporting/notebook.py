"""Results and reports as HTML, for notebooks. The colours suit light and dark themes."""

import html
from collections.abc import Iterable

from evrp_exact.problem import Report, Result
from evrp_exact.reporting.page import Row, Table, Tone
from evrp_exact.reporting.text import printable
from evrp_exact.reporting.verdicts import outcome_page

_COLOURS: dict[Tone, str] = {
    "plain": "inherit",
    "good": "#2a9146",
    "open": "#b57b00",
    "bad": "#dc3d3d",
    "charging": "#1d8fb3",
}


def outcome_html(outcome: Result | Report) -> str:
    page = outcome_page(outcome)
    parts = [f'<p style="color:{_COLOURS[page.tone]}"><b>{_escaped(page.verdict)}</b></p>']
    if page.findings:
        parts.append(_tag("ul", (f"<li>{_escaped(line)}</li>" for line in page.findings)))
    facts = [*page.facts, *(("Note", note) for note in page.notes)]
    parts.append(_tag("table", (_tag("tr", [_cell("th", k), _cell("td", v)]) for k, v in facts)))
    if page.overview:
        parts.append(_table(page.overview))
    if page.details:
        summary = f"<summary>{_escaped(page.details.title)}</summary>"
        parts.append(_tag("details", [summary, _table(page.details)]))
    # These classes keep MathJax from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(table: Table) -> str:
    sides = ["left" if column in table.words else "right" for column in table.columns]

    def line(tag: str, row: Row) -> str:
        cells = (_cell(tag, text, side) for text, side in zip(row.cells, sides, strict=True))
        return f'<tr style="color:{_COLOURS[row.tone]}">{"".join(cells)}</tr>'

    head = _tag("thead", [line("th", Row(table.columns))])
    bodies = (_tag("tbody", (line("td", row) for row in group)) for group in table.groups)
    return _tag("table", [head, *bodies])


def _cell(tag: str, text: str, side: str = "left") -> str:
    return f'<{tag} style="text-align:{side}">{_escaped(text)}</{tag}>'


def _tag(name: str, children: Iterable[str]) -> str:
    return f"<{name}>{''.join(children)}</{name}>"


def _escaped(text: str) -> str:
    return html.escape(printable(text))
