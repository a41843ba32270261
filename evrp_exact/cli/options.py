"""The options that several commands share. Each group reaches its command as one argument."""

# Click hands its types and options values of any kind.
# ruff: noqa: ANN401

import functools
import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, get_args

import click

from evrp_exact.problem import EnergyModel, Instance, Method, Objective, Recharge, Rounding

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]
Keywords = dict[str, Any]


class Number(click.types.FloatParamType):
    """A finite number that is not negative. Click's own ranges let "nan" through."""

    name = "number"

    def __init__(self, *, positive: bool = False) -> None:
        self._positive = positive

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            number = float(value)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or number < 0 or (self._positive and number == 0):
            wanted = "above 0" if self._positive else "of 0 or more"
            self.fail(f"{value!r} is not a number {wanted}.", param, ctx)
        return number


class Spread(click.types.FloatParamType):
    """A number of 0 or more, or a word for infinity."""

    name = "spread"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        if str(value).lower() in ("none", "unbounded", "inf"):
            return math.inf
        try:
            return Number().convert(value, param, ctx)
        except click.BadParameter:
            self.fail(f"{value!r} is neither a number of 0 or more nor 'none'.", param, ctx)


class Count(click.types.IntParamType):
    """A whole number from `least` on."""

    name = "whole number"

    def __init__(self, least: int = 0) -> None:
        self._least = least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number: int = super().convert(value, param, ctx)
        if number < self._least:
            self.fail(f"{number} is less than {self._least}.", param, ctx)
        return number


FILE = click.Path(dir_okay=False, readable=False, path_type=Path)


class SectionOption(click.Option):
    """An option that the help lists under a heading of its own."""

    def __init__(self, *args: Any, section: str, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.section = section


class Command(click.Command):
    """A command whose help has its options in sections."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                sections.setdefault(getattr(param, "section", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)


def section(heading: str, *, into: str) -> Callable[..., Decorator]:
    """Makes options under one heading. The command gets their values as the keywords `into`."""

    def gather(context: click.Context, option: click.Parameter, value: object) -> None:
        context.params.setdefault(into, {})[option.name] = value

    return functools.partial(
        click.option, cls=SectionOption, section=heading, callback=gather, expose_value=False
    )


def _together(*options: Decorator) -> Decorator:
    """One decorator that adds all these options, in this order."""

    def decorate(callback: Callback) -> Callback:
        for option in reversed(options):
            callback = option(callback)
        return callback

    return decorate


_convention = section("Convention (overrides the file's)", into="reading")
_location = section("Choosing stations in a Schneider file", into="reading")
_table = section("Vehicle data for a CSV table", into="reading")
_limit = section("Limits", into="limits")
_method = section("Method", into="choice")
_shown = section("Options", into="shown")

# The keywords of `read`.
reading_options = _together(
    _convention(
        "--recharge",
        type=click.Choice(get_args(Recharge)),
        help="Fill the battery at every station, or charge any amount.",
    ),
    _convention(
        "--objective",
        type=click.Choice(get_args(Objective)),
        metavar="NAME",
        help=f"What to minimise: {', '.join(get_args(Objective))}.",
    ),
    _convention(
        "--rounding",
        type=click.Choice(get_args(Rounding)),
        help="Distances: exact, whole, or cut to one decimal.",
    ),
    _convention("--max-vehicles", type=Count(), metavar="N", help="Use at most N vehicles."),
    _convention("--reserve", type=Number(), metavar="X", help="Charge that must always remain."),
    _convention("--stop-time", type=Number(), metavar="X", help="Fixed time at every station."),
    _convention(
        "--speed-profile",
        metavar="A1..D3",
        help="Speeds by time of day, in five equal parts of the depot's window.",
    ),
    _convention(
        "--energy-model",
        type=click.Choice(get_args(EnergyModel)),
        help="For .evrp files: a constant consumption, or load / capacity on top of it.",
    ),
    _convention(
        "--arrival-spread",
        type=Spread(),
        metavar="X|none",
        help="Each customer keeps its vehicle on all days, and its times differ by at most X.",
    ),
    _convention("--encoding", metavar="NAME", help="The file's text encoding, such as cp1252."),
    _location("--locate", is_flag=True, help="Make every station and customer site a candidate."),
    _location("--station-cost", type=Number(), metavar="X", help="Cost of opening a station."),
    _location("--vehicle-cost", type=Number(), metavar="Y", help="Cost of using a vehicle."),
    _table("--capacity", type=Number(), metavar="X", help="Freight that a vehicle carries."),
    _table("--battery", type=Number(), metavar="X", help="Energy in a full battery."),
    _table("--consumption", type=Number(), metavar="X", help="Energy per unit of distance."),
    _table("--time-per-energy", type=Number(), metavar="X", help="Time to charge one unit."),
    _table("--speed", type=Number(positive=True), metavar="X", help="Distance per unit of time."),
)


def limit_options(time_help: str = "Wall clock for the whole command.") -> Decorator:
    """The keywords that every search takes."""
    return _together(
        _limit("--time-limit", type=Number(positive=True), metavar="SECONDS", help=time_help),
        _limit(
            "--memory-limit",
            type=Number(positive=True),
            metavar="MB",
            help="Default: a safe share of this machine.",
        ),
        _limit("--threads", type=Count(1), default=1, metavar="N", help="Default: 1."),
        _limit("--seed", type=Count(), default=0, metavar="N", help="Default: 0."),
    )


def time_left(limits: Keywords) -> Keywords:
    """The limits, less the time that this command has spent on starting and reading."""
    if limits["time_limit"] is None:
        return limits
    spent = time.monotonic() - click.get_current_context().obj
    return {**limits, "time_limit": max(0.0, limits["time_limit"] - spent)}


station_copies_option = _method(
    "--station-copies",
    type=Count(),
    metavar="N",
    help="The papers' compact model, with N copies of each station. It may miss the optimum.",
)

# The keywords of `solve` that choose the method and set it up.
method_options = _together(
    _method(
        "--method",
        type=click.Choice(get_args(Method)),
        default="bpc",
        help="Branch-price-and-cut (default), a compact model, or the heuristic alone.",
    ),
    _method(
        "--iterations",
        type=Count(),
        metavar="N",
        help="Length of the heuristic search; 0 leaves it out of a proof.",
    ),
    _method(
        "--solver",
        default="highs",
        metavar="NAME",
        help="For milp: highs (default), scip, or another solver that Pyomo drives.",
    ),
    station_copies_option,
)

instance_argument = click.argument("source", metavar="INSTANCE")
initial_option = click.option(
    "--initial", type=FILE, metavar="SOLUTION", help="Start from this plan, which must be valid."
)
open_options = _together(
    click.option(
        "--open",
        "opened",
        multiple=True,
        metavar="ID,...",
        help="The opened stations. Default: those that the plan lists, or else visits.",
    ),
    click.option(
        "--open-depots",
        multiple=True,
        metavar="ID,...",
        help="The opened depots. Default: those that the plan lists, or else starts from.",
    ),
)
json_option = _shown(
    "--json", "as_json", is_flag=True, help="Print one JSON document, and nothing else."
)
quiet_option = _shown("--quiet", "-q", is_flag=True, help="Show no progress.")

# The fields of `Output`.
output_options = _together(
    _shown("--output", "-o", "file", type=FILE, help="Save the answer as JSON."),
    _shown("--plot", "picture", type=FILE, help="Draw the routes to .png, .svg or .pdf."),
    json_option,
    _shown(
        "--schedules/--no-schedules",
        default=None,
        help="List times and charge at every stop. Default: if the plan is short.",
    ),
    quiet_option,
)


def place_ids(opened: Sequence[str], instance: Instance) -> list[str] | None:
    """The ids given to --open or --open-depots. One with a comma in it must stand alone."""
    if not opened:
        return None
    ids = []
    for text in opened:
        ids += [text] if text in instance.places else [part.strip() for part in text.split(",")]
    return [name for name in ids if name]
