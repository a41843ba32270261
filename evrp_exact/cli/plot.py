"""`evrp-exact plot`"""

from collections.abc import Sequence
from pathlib import Path

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.reporting.text import counted


@click.command(cls=options.Command)
@options.instance_argument
@click.argument("solution", type=options.FILE, required=False)
@click.option(
    "--output", "-o", "picture", type=options.FILE, required=True, help="A .png, .svg or .pdf file."
)
@click.option(
    "--kind",
    type=click.Choice(["routes", "charge", "progress"]),
    default="routes",
    help="The map (default), each route's charge over time, or bound and plan over time.",
)
@options.open_option
@options.reading_options
def plot(
    source: str,
    solution: Path | None,
    picture: Path,
    kind: str,
    opened: Sequence[str],
    reading: options.Reading,
) -> None:
    """Draw an instance, a plan or a search.

    SOLUTION is any file that `validate` takes; what is wrong with it is marked in the picture.
    For --kind progress it must be a result of `solve` or `bound`.
    """
    if solution is None and kind != "routes":
        raise click.UsageError(f"--kind {kind} needs a SOLUTION after the INSTANCE.")
    from evrp_exact.formats import read, read_result, read_solution
    from evrp_exact.reporting import plots
    from evrp_exact.validation import validate

    output = Output(picture=picture)
    output.check(source)
    instance = read(source, **reading)
    if solution is None:
        figure = plots.plot_routes(instance, None)
    elif kind == "progress":
        figure = plots.plot_progress(read_result(solution))
    else:
        plan = read_solution(solution, instance, encoding=reading["encoding"])
        report = validate(instance, plan, open_stations=options.station_ids(opened, instance))
        if not report.valid:
            violations = counted(len(report.violations), "violation")
            output.tell(f"The plan has {violations}; `evrp-exact validate` explains more.")
        figure = (plots.plot_routes if kind == "routes" else plots.plot_charge)(instance, report)
    plots.save_figure(figure, picture)
    output.tell(f"Wrote {picture}")
