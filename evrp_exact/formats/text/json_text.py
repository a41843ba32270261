"""JSON as text: strict to read, and laid out for people when written."""

import json
import re
from collections.abc import Callable
from itertools import accumulate
from typing import Any

from evrp_exact.formats.text.decoding import INVISIBLE
from evrp_exact.formats.text.limits import DEEPEST_NESTING
from evrp_exact.formats.text.lines import quoted
from evrp_exact.problem import InputError, UnsupportedError

FORMAT = 1

_ALL_BUT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^\[\]{}"]++')


def is_json(text: str) -> bool:
    """Whether the text opens like JSON, and not like a title in brackets."""
    return re.match(r'\s*+(?:\{|\[\s*+(?:[-\[\]{"0-9]|\Z))', text) is not None


def parse_json(text: str, fraction: Callable[[str], object] = float) -> object:
    steps = (1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    if any(depth > DEEPEST_NESTING for depth in accumulate(steps)):
        raise InputError(f"the JSON is nested deeper than the limit of {DEEPEST_NESTING} levels")
    try:
        return json.loads(text, object_pairs_hook=_object, parse_float=fraction)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if cut else error.msg.removesuffix(" at")
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("the JSON holds a number with too many digits") from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    members: dict[str, object] = {}
    for key, value in pairs:
        if key in members:
            owner = f" for {quoted(str(members['id']))}" if "id" in members else ""
            raise InputError(f"the key {quoted(key)} is given twice{owner}")
        members[key] = value
    return members


def with_lower_keys(document: object) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise InputError(f"expected an object in braces, not {described(document)}")
    return _object([(key.strip().lower(), value) for key, value in document.items()])


def require_list(value: object, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {described(value)}")
    return value


def described(value: object) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, str):
        return quoted(value)
    return json.dumps(value) if isinstance(value, bool | None) else str(value)


def require_known_format(document: dict[str, Any]) -> None:
    number = document.get("format", FORMAT)
    if isinstance(number, bool) or not isinstance(number, int | float) or not number >= FORMAT:
        raise InputError(f"format must be the number {FORMAT}, not {described(number)}")
    if number > FORMAT:
        raise UnsupportedError(
            f"the file has format {number}, but this release reads up to format {FORMAT}; "
            "upgrade evrp-exact"
        )


def json_text(document: dict[str, Any]) -> str:
    """One line for each customer, matrix row or visit."""
    text = _spread(document, "") + "\n"
    # Reading drops invisible marks, so one that is part of an id must be spelt out.
    return INVISIBLE.sub(lambda mark: json.dumps(mark[0])[1:-1], text)


def _spread(value: dict[str, Any] | list[Any], indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict):
        brackets, items = "{}", [f"{_flat(k)}: {_laid_out(v, inner)}" for k, v in value.items()]
    else:
        brackets, items = "[]", [_laid_out(item, inner) for item in value]
    body = ",\n".join(inner + item for item in items)
    return f"{brackets[0]}\n{body}\n{indent}{brackets[1]}"


def _laid_out(value: Any, indent: str) -> str:  # noqa: ANN401
    return _spread(value, indent) if _holds_rows(value) else _flat(value)


def _holds_rows(value: object) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_rows, value.values()))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)


def _flat(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
