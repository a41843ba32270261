"""The TSPLIB layout of `KEY : value` entries and sections, checked line by line."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from evrp_exact.formats.text.limits import MAX_ROWS, require_few_locations
from evrp_exact.formats.text.lines import Line, find_heading, located, quoted
from evrp_exact.formats.text.numerals import Numerals, whole_number
from evrp_exact.problem import InputError, UnsupportedError
from evrp_exact.problem._checks import checked_number, suggestion

NodeValues = dict[int, list[float]]  # by the node's number

_COMMON_KEYS = ("NAME", "COMMENT", "DIMENSION", "VEHICLES", "DISPLAY_DATA_TYPE")
_FEATURES = {"BACKHAUL_SECTION": "pickup and delivery with backhauls"}
_OTHER_TYPES = {
    **dict.fromkeys(("VRPB", "VRPBTW"), "backhauls"),
    **dict.fromkeys(("VRPMPD", "VRPMPDTW"), "mixed pickups and deliveries"),
    **dict.fromkeys(("VRPSPD", "VRPSPDTW"), "simultaneous pickup and delivery"),
}
_ENTRY = re.compile(r"(\w++)\s*+(?::(.*))?")


class Dialect(NamedTuple):
    """The keys that a family of files may have: with any value, or with one of a few."""

    keys: tuple[str, ...]
    choices: Mapping[str, tuple[str, ...]]


@dataclass
class Outline:
    """The entries of a file, each line reduced to its value, and the rows of its sections."""

    entries: dict[str, Line] = field(default_factory=dict)
    sections: dict[str, list[Line]] = field(default_factory=dict)

    def value(self, key: str) -> str:
        return self.entries[key].text if key in self.entries else ""

    def words(self, section: str) -> list[str]:
        return [word for row in self.sections[section] for word in row.text.split()]

    def require(self, key: str) -> Line:
        if key not in self.entries:
            raise InputError(f"{key} is missing")
        return self.entries[key]

    def amount(self, key: str) -> float:
        line = self.require(key)
        with located(line.place):
            return checked_number(self.numerals.value(line.text, key), key)

    @cached_property
    def numerals(self) -> Numerals:
        return Numerals.of([row for rows in self.sections.values() for row in rows])

    @property
    def dimension(self) -> int:
        line = self.require("DIMENSION")
        with located(line.place):
            count = whole_number(line.text, "DIMENSION")
            require_few_locations(count)
            if count == 0:
                raise InputError("DIMENSION must count the depot at least")
            return count

    @property
    def depots(self) -> set[int]:
        words, dimension = self.words("DEPOT_SECTION"), self.dimension
        depots = words[:-1] if words[-1:] == ["-1"] else words
        with located(self.entries["DEPOT_SECTION"].place):
            nodes = [node_number(word, dimension) for word in depots]
            if not nodes:
                raise InputError("DEPOT_SECTION names no depot")
            if len(set(nodes)) < len(nodes):
                raise InputError("DEPOT_SECTION names a depot twice")
        return set(nodes)

    def node_values(self, section: str, columns: Sequence[str], count: int = 0) -> NodeValues:
        """The row of each node, in the order of their numbers. `count` is DIMENSION by default."""
        count = count or self.dimension
        rows: NodeValues = {}
        for row in self.sections[section]:
            with located(row.place):
                word, *words = row.words(("node", *columns))
                node = node_number(word, count)
                if node in rows:
                    raise InputError(f"duplicate node {node} in {section}")
                rows[node] = self.numerals.values(words, columns)
        if len(rows) != count:
            place = self.entries[section].place
            raise InputError(f"{place}: {section} has {len(rows)} rows for {count} nodes")
        return dict(sorted(rows.items()))


def find_start(lines: Sequence[Line]) -> int | None:
    """The index of the first entry. What stands above it is a title."""
    if find_heading(lines, r"DIMENSION\s*:") is None:
        return None
    return find_heading(lines, r"(?:NAME|COMMENT|TYPE|DIMENSION|CAPACITY|(?-i:[A-Z_]{5,}))\s*:")


def max_rows(head: Sequence[Line]) -> int:
    """Of the file that starts so. A matrix may have a row for each of its numbers."""
    index = find_heading(head, r"DIMENSION\s*:\s*[0-9]+$")
    if index is None:
        return MAX_ROWS
    line = head[index]
    size = Outline({"DIMENSION": line._replace(text=line.text.partition(":")[2].strip())}).dimension
    has_no_matrix = find_heading(head, r"EDGE_WEIGHT_TYPE\s*:\s*\w+_2D") is not None
    return MAX_ROWS if has_no_matrix else MAX_ROWS + size**2


def node_number(word: str, count: int) -> int:
    node = whole_number(word, "the node's number")
    if not 1 <= node <= count:
        raise InputError(f"node {node} is not between 1 and {count}")
    return node


def outline_of(lines: Sequence[Line], dialect: Dialect) -> Outline:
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
    _refuse_unsupported(outline, dialect)
    if key != "EOF" and lines[-1].text != "-1":
        raise InputError(f"{lines[-1].place}: the file ends without EOF; is it cut short?")
    return outline


def _refuse_unsupported(outline: Outline, dialect: Dialect) -> None:
    if keys := [key for key in outline.entries if key in _FEATURES]:
        features = "; ".join(f"{_FEATURES[key]} is not supported ({key})" for key in keys)
        raise UnsupportedError(f"{outline.entries[keys[0]].place}: {features}")
    known = (*_COMMON_KEYS, *dialect.keys, *dialect.choices)
    for key, line in outline.entries.items():
        if key not in known:
            hint = suggestion(key, known)
            raise UnsupportedError(f"{line.place}: the entry {quoted(key)} is not supported{hint}")
        if key in dialect.choices and line.text.upper() not in dialect.choices[key]:
            meaning = _OTHER_TYPES.get(line.text.upper())
            value = quoted(line.text) + (f" ({meaning})" if meaning else "")
            raise UnsupportedError(
                f"{line.place}: {key} {value} is not supported, "
                f"only {', '.join(dialect.choices[key])}"
            )
