"""`evrp-exact validate`"""

from collections.abc import Sequence
from pathlib import Path

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.options import Keywords, time_left
from evrp_exact.cli.output import Output


@click.command(cls=options.Command)
@options.instance_argument
@click.argument("solution", type=options.FILE)
@click.option("--gap", is_flag=True, help="Also prove how far from optimal the plan can be.")
@click.option(
    "--insert-stations", is_flag=True, help="Find the best stations for the customers' order."
)
@options.open_options
@options.output_options
@options.limit_options("For --gap and --insert-stations. Default: 60.")
@options.reading_options
def validate(
    source: str,
    solution: Path,
    gap: bool,
    insert_stations: bool,
    opened: Sequence[str],
    open_depots: Sequence[str],
    shown: Keywords,
    limits: Keywords,
    reading: Keywords,
) -> None:
    """Check a plan, and explain every broken rule.

    SOLUTION is a result file of ours, one route a line ("D0, C52, S5, D0"), a CVRPLIB or VRP-REP
    solution or a JSON list of routes.
    Exit status: 0 if the plan is valid, 1 if not, 2 for bad input.
    """
    output = Output(**shown)
    output.check(source, solution)
    instance = ee.read(source, **reading)
    plan = ee.read_solution(solution, instance, encoding=reading["encoding"])
    with output.progress(wanted=gap) as show:
        report = ee.validate(
            instance,
            plan,
            open_stations=options.place_ids(opened, instance),
            open_depots=options.place_ids(open_depots, instance),
            insert_stations=insert_stations,
            gap=gap,
            progress=show,
            **time_left(limits),
        )
    output.deliver(instance, report)
    click.get_current_context().exit(0 if report.valid else 1)
