"""`evrp-exact bench`"""

import io
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from evrp_exact.cli import options
from evrp_exact.cli.options import Keywords
from evrp_exact.cli.output import Output, require_target
from evrp_exact.problem import InputError

if TYPE_CHECKING:
    from evrp_exact.batch.lines import Line

FOLDER = click.Path(file_okay=False, readable=False, path_type=Path)


@click.command(cls=options.Command)
@click.argument("sources", metavar="INSTANCES...", nargs=-1, required=True)
@click.option(
    "--output",
    "-o",
    "tables",
    type=options.FILE,
    multiple=True,
    help="Write the table to a .csv, .md or .tex file. May be repeated.",
)
@click.option(
    "--format",
    "style",
    type=click.Choice(["terminal", "csv", "markdown", "latex"]),
    help="How to print the table. Default: terminal.",
)
@click.option("--solutions", type=FOLDER, help="Your plans, in files named after the instances.")
@click.option("--values", type=options.FILE, help="Your values: a CSV table of instance, value.")
@click.option("--bound-only", is_flag=True, help="Run `bound` in place of `solve`.")
@click.option(
    "--results",
    type=FOLDER,
    default="bench-results",
    help="Where results are saved as they arrive. Default: bench-results.",
)
@click.option("--fresh", is_flag=True, help="Run again what has a saved result.")
@click.option(
    "--workers", type=options.Count(1), metavar="N", help="Instances at once. Default: 1."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.json_option
@options.quiet_option
@options.method_options
@options.limit_options("Wall clock for each instance.")
@options.reading_options
def bench(
    sources: Sequence[str],
    tables: Sequence[Path],
    style: str | None,
    solutions: Path | None,
    values: Path | None,
    bound_only: bool,
    results: Path,
    fresh: bool,
    workers: int | None,
    scheduler: str | None,
    shown: Keywords,
    choice: Keywords,
    limits: Keywords,
    reading: Keywords,
) -> None:
    """Solve or bound a set of instances, and make its table.

    INSTANCES are folders, patterns such as 'data/*_21.txt', files or example names. After a kill
    or Ctrl-C, the same command goes on where it stopped.
    Exit status: 0 if every instance ran, 1 if any failed, 2 for bad input.
    """
    from evrp_exact.batch import Outcome, Settings, SolveJob, run_batch
    from evrp_exact.batch.lines import line_of
    from evrp_exact.batch.own_plans import own_solutions, own_values
    from evrp_exact.batch.progress import batch_display
    from evrp_exact.batch.sources import find_instances, read_instances
    from evrp_exact.batch.table_formats import format_of

    output = Output(**shown)
    _refuse_together({"--solutions": solutions, "--values": values})
    _refuse_together({"--workers": workers, "--scheduler": scheduler})
    _refuse_together({"--json": output.as_json, "--format": style})
    settings = Settings(bound_only=bound_only, **choice, **limits)
    inputs = [values] if values else []
    paths = find_instances(sources, ignored=[results, *tables, *inputs])
    for table in tables:
        format_of(table)  # refuses an unknown ending before any run
        require_target(table, *paths.values(), *inputs)
    instances, outcomes = read_instances(paths, reading)
    own = own_values(values, paths) if values else {}
    own = own_solutions(solutions, paths, instances) if solutions else own
    jobs = [SolveJob(name, instance, settings) for name, instance in instances.items()]

    def deliver() -> None:
        lines = [line_of(outcomes[name], own.get(name)) for name in paths if name in outcomes]
        _deliver(lines, style, tables if len(lines) == len(paths) else (), output)

    def record(outcome: Outcome) -> None:
        outcomes[outcome.name] = outcome
        show(outcome)

    try:
        with batch_display(io.StringIO() if output.quiet else output.stderr, len(paths)) as show:
            for unreadable in outcomes.values():
                show(unreadable)
            run_batch(
                jobs,
                results,
                workers=workers or 1,
                scheduler=scheduler,
                fresh=fresh,
                progress=record,
            )
    except KeyboardInterrupt:
        deliver()
        output.tell(f"{len(outcomes)} of {len(paths)} are done. Run it again to do the rest.")
        raise
    deliver()
    click.get_current_context().exit(1 if any(o.error for o in outcomes.values()) else 0)


def _refuse_together(given: Mapping[str, object]) -> None:
    if all(given.values()):
        raise InputError(f"give either {' or '.join(given)}, not both")


def _deliver(
    lines: Sequence["Line"], style: str | None, tables: Sequence[Path], output: Output
) -> None:
    from evrp_exact.batch.table import print_results
    from evrp_exact.batch.table_formats import FORMATS, format_of
    from evrp_exact.formats import write_atomically

    try:
        for table in tables:
            write_atomically(table, FORMATS[format_of(table)](lines))
    finally:
        if output.as_json:
            output.print_json({"format": 1, "instances": [asdict(line) for line in lines]})
        elif style in FORMATS:
            output.stdout.write(FORMATS[style](lines))
        elif lines:
            print_results(lines, output.stdout)
