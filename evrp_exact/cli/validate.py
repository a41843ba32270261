"""`evrp-exact validate`"""

from collections.abc import Sequence
from pathlib import Path

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.cli.search import shown_progress, time_left


@click.command(cls=options.Command)
@options.instance_argument
@click.argument("solution", type=options.FILE)
@click.option("--gap", is_flag=True, help="Also prove how far from optimal the plan can be.")
@click.option(
    "--insert-stations", is_flag=True, help="Find the best stations for the customers' order."
)
@options.open_option
@options.output_options
@options.limit_options("For --gap and --insert-stations. Default: 60.")
@options.reading_options
def validate(
    source: str,
    solution: Path,
    gap: bool,
    insert_stations: bool,
    opened: Sequence[str],
    output: Output,
    limits: options.Limits,
    reading: options.Reading,
) -> None:
    """Check a plan, and explain every broken rule.

    SOLUTION is a result file of ours, one route a line ("D0, C52, S5, D0"), a CVRPLIB solution or
    a JSON list of routes. Exit status: 0 if the plan is valid, 1 if not, 2 for bad input.
    """
    from evrp_exact.formats import read, read_solution
    from evrp_exact.validate import validate as validate_plan

    output.check(source, solution)
    instance = read(source, **reading)
    plan = read_solution(solution, instance, encoding=reading["encoding"])
    with shown_progress(output, wanted=gap) as show:
        report = validate_plan(
            instance,
            plan,
            open_stations=options.station_ids(opened, instance),
            insert_stations=insert_stations,
            gap=gap,
            progress=show,
            **time_left(limits),
        )
    output.deliver(instance, report)
    click.get_current_context().exit(0 if report.valid else 1)
