"""Checks a CVRPLIB file line by line, and tidies it for vrplib.

That library passes over unknown entries, drops the nodes' numbers and names no line in an error.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from evrp_exact.formats.limits import require_few_locations
from evrp_exact.formats.lines import Line, located, quoted
from evrp_exact.formats.numerals import Numerals, whole_number
from evrp_exact.problem import InputError, UnsupportedError
from evrp_exact.problem._checks import checked_number, suggestion

_CHOICES = {
    "TYPE": ("CVRP", "ACVRP", "VRPTW", "CVRPTW"),
    "EDGE_WEIGHT_TYPE": ("EUC_2D", "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": ("LOWER_ROW", "FULL_MATRIX", "FUNCTION"),
    "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
}
_AMOUNTS = ("CAPACITY", "SERVICE_TIME")
_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "SERVICE_TIME_SECTION": ("service time",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
}
_KNOWN = (
    *("NAME", "COMMENT", "DIMENSION", "VEHICLES", "DISPLAY_DATA_TYPE"),
    *("DEPOT_SECTION", "EDGE_WEIGHT_SECTION", *_CHOICES, *_AMOUNTS, *_COLUMNS),
)
_FEATURES = {
    "DISTANCE": "a limit on route length",
    "NUM_DAYS": "planning over several days",
    "ENERGY_CAPACITY": "battery swapping, as in .evrp files,",
    "BACKHAUL_SECTION": "pickup and delivery",
    "PICKUP_AND_DELIVERY_SECTION": "pickup and delivery",
}
_ENTRY = re.compile(r"(\w++)\s*+(?::(.*))?")


@dataclass
class Outline:
    """The entries of a file, each line reduced to its value, and the rows of its sections."""

    entries: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def value(self, key: str) -> str:
        return self.entries[key].text if key in self.entries else ""

    def require(self, key: str) -> Line:
        if key not in self.entries:
            raise InputError(f"{key} is missing")
        return self.entries[key]

    @property
    def dimension(self) -> int:
        line = self.require("DIMENSION")
        with located(line.place):
            count = whole_number(line.text, "DIMENSION")
            require_few_locations(count)
            if count == 0:
                raise InputError("DIMENSION must count the depot at least")
            return count


def outline_of(lines: Sequence[Line]) -> Outline:
    outline = Outline()
    rows: list[Line] | None = None
    for line in lines:
        match = None if line.text[0].isdigit() else _ENTRY.fullmatch(line.text)
        key = match[1].upper() if match else ""
        if key == "EOF":
            break
        if match and (match[2] is not None or key.endswith("_SECTION")):
            if key in outline.entries and key != "COMMENT":
                raise InputError(f"{line.place}: {key} is given twice")
            outline.entries[key] = line._replace(text=(match[2] or "").strip())
            rows = outline.sections.setdefault(key, []) if key.endswith("_SECTION") else None
        elif rows is not None:
            rows.append(line)
        else:
            raise InputError(f"{line.place}: expected KEY : value, not {quoted(line.text)}")
    _refuse_unsupported(outline)
    if key != "EOF" and lines[-1].text != "-1":
        raise InputError(f"{lines[-1].place}: the file ends without EOF; is it cut short?")
    return outline


def _refuse_unsupported(outline: Outline) -> None:
    if keys := [key for key in outline.entries if key in _FEATURES]:
        features = "; ".join(f"{_FEATURES[key]} is not supported ({key})" for key in keys)
        raise UnsupportedError(f"{outline.entries[keys[0]].place}: {features}")
    for key, line in outline.entries.items():
        if key not in _KNOWN:
            hint = suggestion(key, _KNOWN)
            raise UnsupportedError(f"{line.place}: the entry {quoted(key)} is not supported{hint}")
        if key in _CHOICES and line.text.upper() not in _CHOICES[key]:
            raise UnsupportedError(
                f"{line.place}: {key} {quoted(line.text)} is not supported, "
                f"only {', '.join(_CHOICES[key])}"
            )


def tidy_text(outline: Outline) -> str:
    """The file's figures in the strict layout, with the rows in the order of their nodes."""
    numerals = Numerals.of([row for rows in outline.sections.values() for row in rows])
    text = [f"{key}: {outline.value(key).upper()}" for key in _CHOICES if key in outline.entries]
    for key in _AMOUNTS:
        if key in outline.entries and f"{key}_SECTION" in outline.entries:
            raise InputError(f"{outline.entries[key].place}: {key} is also given as a section")
        if key in outline.entries:
            with located(outline.entries[key].place):
                text.append(
                    f"{key}: {checked_number(numerals.value(outline.value(key), key), key)}"
                )
    for key in outline.sections:
        if key in _COLUMNS:
            text += [key, *_node_rows(outline, key, numerals)]
        elif key == "EDGE_WEIGHT_SECTION":
            text += [key, _weights(outline, numerals)]
    return "\n".join(text)


def _node_rows(outline: Outline, key: str, numerals: Numerals) -> list[str]:
    dimension = outline.dimension
    rows: dict[int, str] = {}
    for row in outline.sections[key]:
        with located(row.place):
            word, *words = row.words(("node", *_COLUMNS[key]))
            node = node_number(word, dimension)
            if node in rows:
                raise InputError(f"duplicate node {node} in {key}")
            values = numerals.values(words, _COLUMNS[key])
            rows[node] = " ".join(map(str, (node, *values)))
    if len(rows) != dimension:
        place = outline.entries[key].place
        raise InputError(f"{place}: {key} has {len(rows)} rows, but DIMENSION is {dimension}")
    return [rows[node] for node in sorted(rows)]


def node_number(word: str, dimension: int) -> int:
    node = whole_number(word, "the node's number")
    if not 1 <= node <= dimension:
        raise InputError(f"node {node} is not between 1 and the DIMENSION of {dimension}")
    return node


def _weights(outline: Outline, numerals: Numerals) -> str:
    """All weights on one line, since a file may break its rows anywhere."""
    place, size = outline.entries["EDGE_WEIGHT_SECTION"].place, outline.dimension
    layout = outline.value("EDGE_WEIGHT_FORMAT").upper()
    expected = {"FULL_MATRIX": size * size, "LOWER_ROW": size * (size - 1) // 2}.get(layout)
    if expected is None or outline.value("EDGE_WEIGHT_TYPE").upper() != "EXPLICIT":
        raise InputError(
            f"{place}: EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, "
            "and EDGE_WEIGHT_FORMAT LOWER_ROW or FULL_MATRIX"
        )
    weights: list[float] = []
    for row in outline.sections["EDGE_WEIGHT_SECTION"]:
        with located(row.place):
            weights += [numerals.value(word, "a distance") for word in row.text.split()]
    if len(weights) != expected or not weights:
        raise InputError(
            f"{place}: EDGE_WEIGHT_SECTION has {len(weights)} values, "
            f"but a {layout} of DIMENSION {size} has {expected}"
        )
    return " ".join(map(str, weights))
