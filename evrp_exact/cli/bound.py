"""`evrp-exact bound`"""

from pathlib import Path

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output
from evrp_exact.cli.search import run_search


@click.command(cls=options.Command)
@options.instance_argument
@options.initial_option
@options.output_options
@options.limit_options()
@options.reading_options
def bound(
    source: str,
    initial: Path | None,
    output: Output,
    limits: options.Limits,
    reading: options.Reading,
) -> None:
    """Prove a value that no plan can beat.

    INSTANCE is a file, or a name from `evrp-exact examples`. Without --time-limit this stops at
    the root of the search tree; with it, the bound rises for as long as the time allows.
    Exit status: 0 with a bound, 1 without, 2 for bad input.
    """
    from evrp_exact.solve import bound as bound_instance

    result = run_search(bound_instance, "bpc", source, initial, reading, limits, output)
    click.get_current_context().exit(1 if result.lower_bound is None else 0)
