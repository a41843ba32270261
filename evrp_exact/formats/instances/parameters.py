"""The lines such as `Q tank capacity /60/` that end Schneider's, Erdoğan's and Goeke's files."""

import re
from collections.abc import Callable, Mapping, Sequence

from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line, located, quoted
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.problem import InputError, UnsupportedError

_PARAMETER = re.compile(r"(\S++)[^/]*+/([^/]*+)/")


def rows_and_parameters(
    lines: Sequence[Line], header: int, numerals: Numerals, names: Mapping[str, str]
) -> tuple[Sequence[Line], dict[str, float]]:
    """The rows of places below the header, and the value for each key of `names`."""
    return _split(lines, header, numerals, names, _is_parameter, _parameter)


def rows_and_named_parameters(
    lines: Sequence[Line], header: int, numerals: Numerals, names: Mapping[str, str]
) -> tuple[Sequence[Line], dict[str, float]]:
    """The same for lines such as `average velocity : 1.0`, which spell out one of `names`."""
    return _split(lines, header, numerals, names, lambda line: ":" in line.text, _named_parameter)


def _split(
    lines: Sequence[Line],
    header: int,
    numerals: Numerals,
    names: Mapping[str, str],
    is_parameter: Callable[[Line], bool],
    parameter: Callable[[Line, Mapping[str, str]], tuple[str, str]],
) -> tuple[Sequence[Line], dict[str, float]]:
    body = lines[header + 1 :]
    end = next((i for i, line in enumerate(body) if is_parameter(line)), len(body))
    require_few_locations(end)
    values: dict[str, float] = {}
    for line in body[end:]:
        with located(line.place):
            key, word = parameter(line, names)
            if key in values:
                raise InputError(f"{names[key]} is given twice")
            values[key] = numerals.value(word, names[key])
            if values[key] < 0 or (key == "v" and values[key] == 0):
                raise InputError(f"{names[key]} must be above 0, but is {word}")
    if missing := ", ".join(what for key, what in names.items() if key not in values):
        raise InputError(f"{lines[-1].place}: the file ends without {missing}; cut short?")
    return body[:end], values


def _is_parameter(line: Line) -> bool:
    return line.text.endswith("/") or (line.text[:2].lower().split() == ["q"] and "/" in line.text)


def _parameter(line: Line, names: Mapping[str, str]) -> tuple[str, str]:
    match = _PARAMETER.fullmatch(line.text)
    if match is None:
        cut = "" if line.ended else "; the file seems cut short"
        raise InputError(f"expected a value between slashes, not {quoted(line.text)}{cut}")
    if match[1].lower() not in names:
        typed = "vehicle type" in line.text.lower()
        feature = "an appendix of vehicle types" if typed else "this vehicle parameter"
        raise UnsupportedError(f"{feature} is not supported: {quoted(line.text)}")
    return match[1].lower(), match[2].strip()


def _named_parameter(line: Line, names: Mapping[str, str]) -> tuple[str, str]:
    label, _, word = line.text.partition(":")
    if not word.strip():
        raise InputError(f"expected name : value, not {quoted(line.text)}; is the file cut short?")
    keys = {name: key for key, name in names.items()}
    if (key := keys.get(" ".join(label.lower().split()))) is None:
        raise UnsupportedError(f"this vehicle parameter is not supported: {quoted(line.text)}")
    return key, word.strip()
