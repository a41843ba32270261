"""`evrp-exact plot`"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.problem import InputError, Report, Result
from evrp_exact.problem.wording import counted


def _numbers(_: click.Context, __: click.Parameter, text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(number) for number in text.split(",")]
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a list of numbers such as 1,4,5.") from None


def _with_surcharges(report: Report, file: Path) -> Report | Result:
    """Only the saved result knows what its plan costs under a route_rule."""
    with suppress(InputError):
        if report.valid and (result := ee.read_result(file)).convention.route_rule:
            return replace(result, solution=report.solution)
    return report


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
@click.option(
    "--routes", callback=_numbers, metavar="N,...", help="For --kind charge: the routes to draw."
)
@options.open_options
@options.reading_options
def plot(
    source: str,
    solution: Path | None,
    picture: Path,
    kind: str,
    routes: list[int] | None,
    opened: Sequence[str],
    open_depots: Sequence[str],
    reading: options.Keywords,
) -> None:
    """Draw an instance, a plan or a search.

    SOLUTION is any file that `validate` takes; what is wrong with it is marked in the picture.
    For --kind progress it must be a result of `solve` or `bound`.
    """
    if solution is None and kind != "routes":
        raise click.UsageError(f"--kind {kind} needs a SOLUTION after the INSTANCE.")
    if routes is not None and kind != "charge":
        raise click.UsageError("--routes needs --kind charge.")
    from evrp_exact.reporting import plots
    from evrp_exact.validation import check_plan

    output = Output(picture=picture)
    output.check(source)
    instance = ee.read(source, **reading)
    if solution is None:
        figure = plots.plot_routes(instance, None)
    elif kind == "progress":
        figure = plots.plot_progress(ee.read_result(solution))
    else:
        plan = ee.read_solution(solution, instance, encoding=reading["encoding"])
        report = check_plan(
            instance,
            plan,
            open_stations=options.place_ids(opened, instance),
            open_depots=options.place_ids(open_depots, instance),
        )
        if not report.valid:
            violations = counted(len(report.violations), "violation")
            output.tell(f"The plan has {violations}; `evrp-exact validate` explains more.")
        drawn = report if opened or open_depots else _with_surcharges(report, solution)
        if kind == "charge":
            figure = plots.plot_charge(instance, drawn, routes=routes)
        else:
            figure = plots.plot_routes(instance, drawn)
    plots.save_figure(figure, picture)
    output.tell(f"Wrote {picture}")
