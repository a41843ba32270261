"""`evrp-exact generate`"""

from pathlib import Path

import click

from evrp_exact.cli import options
from evrp_exact.cli.output import Output, require_target
from evrp_exact.problem import InputError


@click.command(cls=options.Command)
@click.argument("kind")
@click.option("--customers", type=options.Count(1), metavar="N", help="Default: 10.")
@click.option("--stations", type=options.Count(), metavar="N", help="Default: by the customers.")
@click.option("--seed", type=options.Count(), default=0, metavar="N", help="Default: 0.")
@click.option("--output", "-o", "file", type=options.FILE, help="Default: standard output.")
@click.option("--scenarios", type=options.Count(1), metavar="N", help="For relrp. Default: 5.")
@click.option(
    "--degree",
    type=options.Count(1),
    metavar="1|2|3",
    help="For relrp: days differ in who orders (1, default), also in how much (2), and when (3).",
)
@click.option(
    "--from",
    "source",
    metavar="INSTANCE",
    help="For relrp: make scenarios of this EVRPTW instance.",
)
@click.option(
    "--battery-kwh",
    type=options.Number(positive=True),
    metavar="X",
    help="With --from: the battery. Default: the range keeps its proportion to the map.",
)
@options.reading_options
def generate(
    kind: str,
    customers: int | None,
    stations: int | None,
    seed: int,
    file: Path | None,
    scenarios: int | None,
    degree: int | None,
    source: str | None,
    battery_kwh: float | None,
    reading: options.Reading,
) -> None:
    """Make a random instance of any class.

    KIND is evrptw, elrp, relrp, vrppc, cvrp, vrptw or mixed. The same options give the same
    instance, as JSON. The options for reading a file apply to the one given with --from.
    """
    from evrp_exact import instances
    from evrp_exact.formats import read, to_document, write

    if file is not None:
        require_target(file, *([source] if source else []))
    if source is None:
        _refuse("needs --from", battery_kwh=battery_kwh, **reading)
        instance = instances.generate(
            kind, customers or 10, seed=seed, stations=stations, scenarios=scenarios, degree=degree
        )
    else:
        if kind != "relrp":
            raise InputError(f"--from makes scenarios, so KIND must be relrp, not {kind!r}")
        _refuse("cannot be used with --from", customers=customers, stations=stations)
        instance = instances.with_scenarios(
            read(source, **reading),
            degree or 1,
            seed=seed,
            scenarios=scenarios or 5,
            battery=battery_kwh,
        )
    if file is None:
        Output().print_json(to_document(instance))
    else:
        write(instance, file)
        Output().tell(f"Wrote {file}")


def _refuse(cause: str, **values: object) -> None:
    for name, value in values.items():
        if value is not None and value is not False:
            raise InputError(f"--{name.replace('_', '-')} {cause}")
