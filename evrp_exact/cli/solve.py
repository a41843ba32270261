"""`evrp-exact solve`"""

from functools import partial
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
@options.method_options
@options.reading_options
def solve(
    source: str,
    initial: Path | None,
    output: Output,
    limits: options.Limits,
    choice: options.MethodChoice,
    reading: options.Reading,
) -> None:
    """Find the best plan, and prove that it is.

    INSTANCE is a file, or a name from `evrp-exact examples`. Ctrl-C or a limit ends the search
    with the best plan so far and a valid lower bound. The --output file is rewritten at each
    better plan. Exit status: 0 with a plan, 1 without, 2 for bad input.
    """
    from evrp_exact.solve import solve as solve_instance

    search = partial(solve_instance, **choice)
    result = run_search(search, choice["method"], source, initial, reading, limits, output)
    click.get_current_context().exit(1 if result.solution is None else 0)
