"""The Markdown table of a suite."""

import math
from collections.abc import Callable, Mapping, Sequence

from evrp_exact.batch.lines import line_of
from evrp_exact.batch.table import COLUMNS
from evrp_exact.batch.table_formats import markdown_table
from evrp_exact.reporting.page import Row, Table
from evrp_exact.reporting.text import UNKNOWN, figure, objective_figure, percent
from harness.runs import Run

Column = Callable[[Run], str]


def _from_bench(name: str) -> Column:
    return lambda run: COLUMNS[name](line_of(run.outcome))


def _reference(run: Run) -> str:
    if run.reference is None:
        return UNKNOWN
    if run.reference.value == math.inf:
        return "infeasible"
    fleet_first = run.result and run.result.convention.fleet_first
    fleet = f"{run.reference.vehicles} / " if fleet_first else ""
    return fleet + objective_figure(run.reference.value)


def _check(run: Run) -> str:
    if run.contradiction:
        return f"{'WRONG' if run.is_wrong else 'DOUBT'}: {run.contradiction}"
    return run.outcome.error or UNKNOWN


_COLUMNS: dict[str, Column] = {
    "Instance": lambda run: run.instance,
    "Run": lambda run: run.variant or UNKNOWN,
    **{n: _from_bench(n) for n in ("Status", "Vehicles", "At least", "Plan", "Bound", "Gap")},
    "Reference": _reference,
    "Above it": lambda run: percent(run.excess),
    "Nodes": lambda run: figure(run.result.statistics.nodes or None if run.result else None, 0),
    "Seconds": lambda run: figure(run.seconds),
    "MB": lambda run: figure(run.outcome.peak_memory, 0),
}


def table_of(runs: Sequence[Run], extra: Mapping[str, Column]) -> str:
    """Columns with nothing to say are left out."""
    columns = {**_COLUMNS, **extra, "Check": _check}
    shown = {n: cell for n, cell in columns.items() if any(cell(r) != UNKNOWN for r in runs)}
    rows = [Row([cell(run) for cell in shown.values()]) for run in runs]
    return markdown_table(Table("", list(shown), [rows], ("Instance", "Run", "Status", "Check")))
