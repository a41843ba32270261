"""Reads a saved result back."""

import json
from typing import Any

from evrp_exact.formats.text.decoding import FilePath, path_name, read_text
from evrp_exact.formats.text.json_text import (
    is_json,
    parse_json,
    require_known_format,
    with_lower_keys,
)
from evrp_exact.formats.text.lines import located
from evrp_exact.problem import InputError, Result


def read_result(path: FilePath) -> Result:
    """The result that `write` or `--output` saved. Its claims are taken as they stand."""
    with located(path_name(path)):
        text = read_text(path)
        document = parse_json(text) if is_json(text) else None
        members = with_lower_keys(document) if isinstance(document, dict) else {}
        require_known_format(members)
        if "status" not in members:
            raise InputError("this is not a result: expected JSON with a status")
        return _validated(members)


def _validated(members: dict[str, Any]) -> Result:
    from pydantic import TypeAdapter, ValidationError

    has_plan = members.get("routes") or members.get("objective") is not None
    keys = ("routes", "open_stations", "open_depots", "outsourced", "litres", "co2_kg")
    # Where no depot is opened, the key is not written.
    plan = {"open_depots": (), **{key: members[key] for key in keys if key in members}}
    try:
        nested = json.dumps(members | {"solution": plan if has_plan else None}, allow_nan=False)
    except ValueError:
        raise InputError("a result must not hold NaN or Infinity") from None
    try:
        return TypeAdapter(Result).validate_json(nested, strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        steps = (f"[{step}]" if isinstance(step, int) else f".{step}" for step in first["loc"])
        field = "".join(steps).removeprefix(".solution").lstrip(".") or "the result"
        raise InputError(f"{field}: {first['msg']}") from None
