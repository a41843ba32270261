"""`evrp-exact generate`"""

from collections.abc import Callable, Collection
from pathlib import Path

import click

import evrp_exact as ee
from evrp_exact.cli import options
from evrp_exact.cli.options import Keywords
from evrp_exact.cli.output import Output, require_target
from evrp_exact.problem import InputError, Instance

# For each kind that --from makes: its function in `instances`, and that one's keyword by option.
_FORMS = {
    "relrp": (
        "with_scenarios",
        {"seed": "seed", "scenarios": "scenarios", "degree": "degree", "battery_kwh": "battery"},
    ),
    "reload": (
        "with_facilities",
        {
            "battery_kwh": "battery",
            "payload": "capacity",
            "reload_time": "reload_time",
            "reload_cost": "reload_cost",
            "combined_cost": "combined_cost",
        },
    ),
    "swap": ("with_swaps", {"swap_time": "swap_time", "swap_cost": "opening_cost"}),
    "chargers": ("with_chargers", {"fast_factor": "fast_factor"}),
}
_RANDOM_OPTIONS = ("customers", "stations", "seed", "scenarios", "degree", "depots")
_FLEET_OPTIONS = ("objective", "battery_cost", "electric", "diesel", "seed", "encoding")
_fleet_option = options.section("For evrptwmf", into="form")


def _form_option(name: str, text: str) -> options.Decorator:
    return options.section("With --from", into="form")(
        name, type=options.Number(), metavar="X", help=text
    )


@click.command(cls=options.Command)
@click.argument("kind")
@click.option("--customers", type=options.Count(1), metavar="N", help="Default: 10.")
@click.option("--stations", type=options.Count(), metavar="N", help="Default: by the customers.")
@click.option(
    "--depots",
    type=options.Count(1),
    metavar="N",
    help="For mdvrp (default: 3), lrp and urban (4).",
)
@click.option("--seed", type=options.Count(), metavar="N", help="Default: 0.")
@click.option("--output", "-o", "file", type=options.FILE, help="Default: standard output.")
@click.option("--scenarios", type=options.Count(1), metavar="N", help="For relrp. Default: 5.")
@click.option(
    "--degree",
    type=options.Count(1),
    metavar="1|2|3",
    help="For relrp: days differ in who orders (1, default), also in how much (2), and when (3).",
)
@click.option("--from", "source", metavar="INSTANCE", help="Start from this EVRPTW instance.")
@_form_option("--battery-kwh", "relrp, reload: the battery. Default: in proportion to the map.")
@_form_option("--payload", "reload: the freight that a vehicle carries. Default: the file's.")
@_form_option("--reload-time", "reload: minutes to reload. Default: 30.")
@_form_option("--reload-cost", "reload: cost of a reloading point. Default: that of a charger.")
@_form_option("--combined-cost", "reload: cost of both at one site. Default: 3/4 of their sum.")
@_form_option("--swap-time", "swap: time of a swap. Default: a tenth of a full charge.")
@_form_option("--swap-cost", "swap: make the stations candidates, at this cost.")
@_form_option("--fast-factor", "chargers: the fast type's share of the slow time. Default: 0.18.")
@_fleet_option("--electric", type=options.Count(), metavar="N", help="Default: half of the fleet.")
@_fleet_option("--diesel", type=options.Count(), metavar="N", help="Default: the rest of it.")
@_fleet_option("--battery-cost", is_flag=True, help="Add the battery's wear to the cost.")
@options.reading_options
def generate(
    kind: str, file: Path | None, source: str | None, form: Keywords, reading: Keywords, **draw: int
) -> None:
    """Make an instance of any class.

    KIND is evrptw, elrp, relrp, vrppc, cvrp, vrptw, mixed, reload, swap, chargers, mdvrp, lrp,
    shifts, globe or urban. The same options give the same random instance, as JSON. With --from,
    an instance of yours gets scenarios (relrp), reloading points (reload), battery swaps (swap) or
    charger types (chargers). The KIND evrptwmf makes Goeke's electric and diesel fleet for the
    pollution-routing file named by --from, by --objective distance (default) or cost.
    """
    if file is not None:
        require_target(file, *([source] if source else []))
    if kind == "evrptwmf":
        if source is None:
            raise InputError("evrptwmf is made from a pollution-routing file, so it needs --from")
        given = _given(draw | form | reading, _FLEET_OPTIONS, "does not apply to evrptwmf")
        instance = ee.instances.mixed_fleet(source, **given)
    elif source is None:
        given = _given(draw | form | reading, _RANDOM_OPTIONS, "needs --from")
        instance = ee.instances.generate(kind, **{"customers": 10, **given})
    else:
        instance = _derived(kind, source, reading, draw | form)
    if file is None:
        Output().print_json(ee.to_document(instance))
    else:
        ee.write(instance, file)
        Output().tell(f"Wrote {file}")


def _derived(kind: str, source: str, reading: Keywords, settings: Keywords) -> Instance:
    if kind not in _FORMS:
        kinds = ", ".join([*_FORMS, "evrptwmf"])
        raise InputError(f"with --from, KIND must be one of {kinds}, not {kind!r}")
    function, keywords = _FORMS[kind]
    given = _given(settings, keywords, f"does not apply to {kind} with --from")
    derive: Callable[..., Instance] = getattr(ee.instances, function)
    return derive(ee.read(source, **reading), **{keywords[name]: given[name] for name in given})


def _given(values: Keywords, allowed: Collection[str], cause: str) -> Keywords:
    """The options that were given. One that is not allowed is refused for this cause."""
    given = {name: v for name, v in values.items() if v is not None and v is not False}
    for name in given:
        if name not in allowed:
            raise InputError(f"--{name.replace('_', '-')} {cause}")
    return given
