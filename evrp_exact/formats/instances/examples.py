"""The instances that come with the package."""

from importlib.util import find_spec
from pathlib import Path

from evrp_exact.problem import InputError
from evrp_exact.problem._checks import suggestion

_NAMES = (
    "village",
    "town",
    "city",
    "new-chargers",
    "week",
    "carrier",
    "mixed-fleet",
    "reloading",
    "swap",
    "chargers",
    "total-time",
    "reserve",
    "depots",
    "shifts",
    "roads",
    "globe",
    "taper",
    "hills",
    "rush-hour",
    "shipments",
    "speeds",
    "drivers",
)


def example_names() -> tuple[str, ...]:
    """The names that `read` and the commands take in place of a path."""
    return _NAMES


def example_path(name: str) -> Path:
    """The JSON file of a bundled example."""
    if name not in _NAMES:
        hint = suggestion(str(name), _NAMES)
        raise InputError(f"the examples are {', '.join(_NAMES)}, not {name!r}{hint}")
    # They lie with the generators, which need not be loaded for this.
    package = find_spec("evrp_exact.instances")
    assert package and package.origin
    return Path(package.origin).with_name(f"{name}.json")
