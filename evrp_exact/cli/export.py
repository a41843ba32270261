"""`evrp-exact export`"""

from pathlib import Path

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.output import Output, require_target
from evrp_exact.problem import InputError


@click.command(cls=options.Command)
@options.instance_argument
@click.argument("file", type=options.FILE)
@options.station_copies_option
@click.option("--solver", hidden=True, expose_value=False, help="Every solver reads these files.")
@options.reading_options
def export(source: str, file: Path, choice: options.Keywords, reading: options.Keywords) -> None:
    """Write the compact model, or the instance as JSON.

    A FILE that ends in .lp or .mps gets the compact model of INSTANCE, for any MILP solver.
    One that ends in .json gets the instance itself, with the convention chosen here.
    """
    suffix = file.suffix.lower()
    if suffix not in (".lp", ".mps", ".json"):
        raise InputError(f"{file}: the name must end in .lp or .mps (model), or .json (instance)")
    if suffix == ".json" and choice["station_copies"] is not None:
        raise InputError("--station-copies applies to a model (.lp or .mps), not to an instance")
    require_target(file, source)
    instance = ee.read(source, **reading)
    if suffix == ".json":
        ee.write(instance, file)
    else:
        ee.models.export(instance, file, **choice)
    Output().tell(f"Wrote {file}")
