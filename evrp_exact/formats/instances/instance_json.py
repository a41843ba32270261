"""Our own instance format. Its keys are the fields of the dataclasses, which check the values."""

import re
from dataclasses import MISSING, Field, fields, is_dataclass
from itertools import islice
from typing import Any, get_args, get_origin

from evrp_exact.formats.text.json_text import require_known_format, require_list, with_lower_keys
from evrp_exact.formats.text.limits import MAX_ROWS, require_few_locations
from evrp_exact.formats.text.lines import located, quoted
from evrp_exact.problem import InputError, Instance
from evrp_exact.problem._checks import suggestion
from evrp_exact.problem.instance import MAX_LOCATIONS

_CHOICES = ("objective", "recharge", "rounding", "departure")


def require_few_points(text: str) -> None:
    """Refuses far too many locations by counting their coordinates, without parsing."""
    if any(islice(re.finditer(r'"(?i:x|lat)"\s*+:', text), MAX_ROWS, None)):
        raise InputError(f"the file has more locations than the limit of {MAX_LOCATIONS}")


def parse(document: object, name: str) -> Instance:
    members = {} if isinstance(document, list) else with_lower_keys(document)
    require_known_format(members)
    if isinstance(document, list) or (
        "customers" not in members and members.keys() & {"routes", "solution"}
    ):
        raise InputError("this looks like a plan or a result, but an instance is expected here")
    members.pop("format", None)
    places = [members.get(key) for key in ("depots", "customers", "stations")]
    listed = sum(len(part) for part in places if isinstance(part, list))
    require_few_locations(listed + (not members.get("depots")))
    return Instance(**_arguments(Instance, {"name": name} | members))


def _arguments(kind: type, document: object) -> dict[str, Any]:
    members = with_lower_keys(document)
    known = {field.name.removesuffix("_"): field for field in fields(kind)}
    for key in members:
        if key not in known:
            hint = suggestion(key, known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {quoted(key)}{hint}")
    for key, field in known.items():
        if key not in members and field.default is field.default_factory is MISSING:
            raise InputError(f"the key {key!r} is missing")
    return {known[key].name: _argument(known[key], value) for key, value in members.items()}


def _argument(field: Field[Any], value: object) -> object:
    """A field whose type names a dataclass takes one such object or, as a tuple, a list of them."""
    key = field.name
    kind: Any = next(filter(is_dataclass, (field.type, *get_args(field.type))), None)
    if kind and get_origin(field.type) is tuple:
        items = enumerate(require_list(value, key))
        return [_built(kind, item, f"{key}[{index}]") for index, item in items]
    if kind and value is not None:
        return _built(kind, value, key)
    if key in _CHOICES and isinstance(value, str):
        return value.strip().lower()
    if key in ("ids", "depots") and isinstance(value, list):
        return [_as_id(item) for item in value]
    return _as_id(value) if key in ("id", "at", "site", "pickup", "delivery") else value


def _built(kind: type, document: object, place: str) -> object:
    with located(place):
        arguments = _arguments(kind, document)
    if not place.endswith("]"):
        # The only one of its kind, which names itself in its errors.
        return kind(**arguments)
    with located(place):
        return kind(**arguments)


def _as_id(value: object) -> object:
    return str(value) if type(value) is int else value
