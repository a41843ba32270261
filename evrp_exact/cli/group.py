"""The group of commands, and the exit status and message of each way to end."""

import sys
import traceback
from collections.abc import Sequence

import click

import evrp_exact as ee
from evrp_exact.cli.bench import bench
from evrp_exact.cli.compare_plans import compare_plans
from evrp_exact.cli.examples import examples
from evrp_exact.cli.export import export
from evrp_exact.cli.generate import generate
from evrp_exact.cli.log import shown_log
from evrp_exact.cli.plot import plot
from evrp_exact.cli.search import bound, solve
from evrp_exact.cli.validate import validate
from evrp_exact.problem import InputError
from evrp_exact.problem._checks import suggestion
from evrp_exact.reporting.text import printable

NO_ANSWER = 1
BAD_INPUT = 2
FAULT = 3
INTERRUPTED = 130
READER_GONE = 141  # as a shell reports a command that wrote to a closed pipe

_DISTRIBUTIONS = {"HiGHS (highspy)": "highspy", "OR-Tools": "ortools", "Pyomo": "pyomo"}


class _Group(click.Group):
    """Lists its commands in the order given, and suggests one for a mistyped name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        known = self.commands
        if cmd_name not in known:
            hint = suggestion(cmd_name, known) or f"; the commands are {', '.join(known)}."
            ctx.fail(f"No such command {cmd_name!r}{hint}")
        return known[cmd_name]


def _show_versions(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    import platform
    from importlib import metadata

    click.echo(f"evrp-exact {ee.__version__}")
    for title, distribution in _DISTRIBUTIONS.items():
        try:
            click.echo(f"{title} {metadata.version(distribution)}")
        except metadata.PackageNotFoundError:
            click.echo(f"{title} is not installed")
    click.echo(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    context.exit()


@click.group(
    cls=_Group,
    commands=[solve, bound, validate, bench, plot, export, generate, compare_plans, examples],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Start with: evrp-exact solve town",
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_versions,
    help="Show the versions of the package and its solvers.",
)
@click.option("--debug", is_flag=True, help="Show the search's log, and tracebacks of errors.")
def group(debug: bool) -> None:
    """Prove, bound and check plans for electric vehicle routing and location-routing."""
    click.get_current_context().with_resource(shown_log(sys.stderr, debug=debug))


def run(arguments: Sequence[str], started: float) -> int:
    """Runs one command line and returns its exit status. Time limits count from `started`."""
    # A solver interface may still be holding `sys.stderr` when something goes wrong.
    stderr = sys.stderr
    try:
        with group.make_context("evrp-exact", list(arguments), obj=started) as context:
            group.invoke(context)
    except click.exceptions.Exit as ending:
        return ending.exit_code
    except click.ClickException as error:
        error.show(stderr)
        return error.exit_code
    except (KeyboardInterrupt, click.Abort):
        print("Interrupted.", file=stderr)
        return INTERRUPTED
    except BrokenPipeError:
        return READER_GONE
    except Exception as error:
        if "--debug" in arguments:
            traceback.print_exc(file=stderr)
        status, message = _explain(error)
        print(f"Error: {printable(message, stderr.encoding)}", file=stderr)
        return status
    return 0


def _explain(error: Exception) -> tuple[int, str]:
    if isinstance(error, InputError):
        return BAD_INPUT, str(error)
    if isinstance(error, OSError) and error.strerror:
        where = f"{error.filename}: " if error.filename else ""
        return BAD_INPUT, where + error.strerror
    if isinstance(error, MemoryError):
        return NO_ANSWER, "out of memory"
    return FAULT, (
        f"{type(error).__name__}: {error}. This is a fault of evrp-exact or its installation; "
        "put --debug before the command to see where it happened."
    )
