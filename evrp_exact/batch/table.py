"""The table of a batch as a reader sees it: rounded figures, and a summary under them."""

from collections import Counter
from collections.abc import Callable, Sequence
from statistics import fmean
from typing import TextIO

from evrp_exact.batch.lines import Line
from evrp_exact.problem.wording import counted
from evrp_exact.reporting.page import Row, Table, Tone
from evrp_exact.reporting.terminal import open_console, print_table
from evrp_exact.reporting.text import (
    UNKNOWN,
    bound_figure,
    duration,
    figure,
    objective_figure,
    percent,
    printable,
)
from evrp_exact.reporting.verdicts import describe_convention

_TONES: dict[str, Tone] = {"optimal": "good", "failed": "bad"}
_ALWAYS_SHOWN = ("Instance", "Plan", "Bound", "Gap", "Status", "Seconds")


def _fleet_bound(line: Line) -> str:
    fleet_first = line.convention is not None and line.convention.fleet_first
    return figure(line.vehicles_lower_bound if fleet_first else None, 0)


COLUMNS: dict[str, Callable[[Line], str]] = {
    "Instance": lambda line: line.instance,
    "Vehicles": lambda line: figure(line.vehicles, 0),
    "At least": _fleet_bound,
    "Plan": lambda line: objective_figure(line.objective),
    "Bound": lambda line: bound_figure(line.lower_bound, line.objective),
    "Gap": lambda line: percent(line.gap),
    "Status": lambda line: line.status,
    "Seconds": lambda line: figure(line.seconds, 1),
    "Your vehicles": lambda line: figure(line.your_vehicles, 0),
    "Your plan": lambda line: objective_figure(line.your_objective),
    "Your gap": lambda line: percent(line.your_gap),
}


def print_results(lines: Sequence[Line], stream: TextIO) -> None:
    console = open_console(stream)
    print_table(table_of(lines), console)
    console.line()
    for sentence in summary_of(lines):
        console.print(printable(sentence, console.encoding))


def table_of(lines: Sequence[Line]) -> Table:
    """Columns with nothing to say are left out."""
    columns = [
        name
        for name, cell in COLUMNS.items()
        if name in _ALWAYS_SHOWN or any(cell(line) != UNKNOWN for line in lines)
    ]
    rows = [
        Row([COLUMNS[name](line) for name in columns], _TONES.get(line.status, "plain"))
        for line in lines
    ]
    return Table("Results", columns, [rows], words=("Instance", "Status"))


def summary_of(lines: Sequence[Line]) -> list[str]:
    """It starts with the rows' notes, which in a column would push the table off the page."""
    sentences = [f"Note on {line.instance}: {line.note}" for line in lines if line.note]
    statuses = Counter(line.status for line in lines)
    counts = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
    total = duration(sum(line.seconds or 0 for line in lines))
    sentences.append(f"{counted(len(lines), 'instance')}: {counts}; {total} in all.")
    for whose, gaps in (
        ("Gap", [line.gap for line in lines if line.gap is not None]),
        ("Your gap", [line.your_gap for line in lines if line.your_gap is not None]),
    ):
        if gaps:
            spread = f"mean {percent(fmean(gaps))}, largest {percent(max(gaps))}"
            sentences.append(f"{whose}: {spread}, over {counted(len(gaps), 'instance')}.")
    return sentences + _conventions(lines)


def _conventions(lines: Sequence[Line]) -> list[str]:
    conventions = Counter(line.convention for line in lines if line.convention is not None)
    sentences = [
        f"Convention of {counted(count, 'instance')}: {describe_convention(convention)}."
        for convention, count in conventions.items()
    ]
    if any(convention.fleet_first for convention in conventions):
        sentences.append("With fewest vehicles first, a bound holds for fleets up to the plan's.")
    return sentences
