"""`evrp-exact export`"""

from pathlib import Path

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output, require_target
from evrp_exact.problem import InputError


@click.command(cls=options.Command)
@options.instance_argument
@click.argument("file", type=options.FILE)
@options.station_copies_option
@click.option("--solver", hidden=True, expose_value=False, help="Every solver reads these files.")
@options.reading_options
def export(source: str, file: Path, station_copies: int | None, reading: options.Reading) -> None:
    """Write the compact model, or the instance as JSON.

    A FILE that ends in .lp or .mps gets the compact model of INSTANCE, for any MILP solver.
    One that ends in .json gets the instance itself, with the convention chosen here.
    """
    from evrp_exact.formats import read, write

    suffix = file.suffix.lower()
    if suffix not in (".lp", ".mps", ".json"):
        raise InputError(f"{file}: the name must end in .lp or .mps (model), or .json (instance)")
    if suffix == ".json" and station_copies is not None:
        raise InputError("--station-copies applies to a model (.lp or .mps), not to an instance")
    require_target(file, source)
    instance = read(source, **reading)
    if suffix == ".json":
        write(instance, file)
    else:
        from evrp_exact import models

        models.export(instance, file, station_copies=station_copies)
    Output().tell(f"Wrote {file}")
