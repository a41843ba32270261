"""The instances that come with the package."""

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
)


def example_names() -> tuple[str, ...]:
    """The names that `read` and the commands take in place of a path."""
    return _NAMES


def example_path(name: str) -> Path:
    """The JSON file of a bundled example."""
    if name not in _NAMES:
        hint = suggestion(str(name), _NAMES)
        raise InputError(f"the examples are {', '.join(_NAMES)}, not {name!r}{hint}")
    return Path(__file__).with_name(f"{name}.json")
