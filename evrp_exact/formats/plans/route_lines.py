"""One route a line, such as `D0, C52, S5, D0`, after an optional cost."""

import re
from collections.abc import Sequence

from evrp_exact.formats.plans.claims import claimed_cost, labelled_cost, only_claim
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.foreign import XML_START
from evrp_exact.formats.text.lines import Line, located, quoted
from evrp_exact.formats.text.numerals import plain_numeral
from evrp_exact.problem import InputError, Route, Solution

_LABEL = re.compile(r"^(?:route|tour|vehicle)\s*+[0-9]*+\s*+:", re.IGNORECASE)
_INSTANCE = re.compile(r"StringID\s|DIMENSION\s*:|CUST\.?\s+NO|CUSTOMERS\s*:", re.IGNORECASE)


def parse(lines: Sequence[Line], names: Names) -> Solution:
    _refuse_other_files(lines[:20])
    claim, routes = None, []
    if (index := _cost_line(lines, names)) is not None:
        with located(lines[index].place):
            claim = claimed_cost(_bare(lines[index]))
        lines = lines[index + 1 :]
    for line in lines:
        with located(line.place):
            if not _names_a_place(line, names) and (stated := labelled_cost(line.text)):
                claim = only_claim(claim, stated)
            elif stops := _stops(line, names):
                routes.append(Route(stops))
    known = [any(map(names.knows, route.stops)) for route in routes]
    if not any(known):
        found = f"{lines[0].place}: {quoted(lines[0].text)} is not a route: " if routes else ""
        raise InputError(f"{found}the file names no place of the instance {names.instance.name!r}")
    # Above routes that all start at a depot, a line without a place is a title.
    below_title = routes[known.index(True) :]
    if all(route.stops[0] in names.depots for route in below_title):
        routes = below_title
    return Solution(tuple(routes), claimed_cost=claim)


def _refuse_other_files(lines: Sequence[Line]) -> None:
    for line in lines:
        if _INSTANCE.match(line.text):
            raise InputError("this looks like an instance, but a plan is expected here")
        if line.text.startswith("{") or re.match(XML_START, line.text):
            kind = "JSON" if line.text.startswith("{") else "XML"
            raise InputError(f"{line.place}: {kind} starts here, so remove what stands above it")


def _cost_line(lines: Sequence[Line], names: Names) -> int | None:
    """The index of a bare number before the routes. What stands above it is a title."""
    for index, line in enumerate(lines):
        if plain_numeral(_bare(line)) is not None and not _is_route(line, lines, names):
            return index
        if _names_a_place(line, names):
            break
    return None


def _is_route(line: Line, lines: Sequence[Line], names: Names) -> bool:
    """Where ids are numbers, `7` is a route if that customer is on no other."""
    stops = set(_stops(line, names))
    if not all(map(names.knows, stops)):
        return False
    elsewhere = {stop for other in lines if other is not line for stop in _stops(other, names)}
    return not (stops - set(names.depots)) & elsewhere


def _names_a_place(line: Line, names: Names) -> bool:
    """Whether the line opens with a place, or names several. `Cost 7` does neither."""
    known = [names.knows(stop) for stop in _stops(line, names)]
    return any(known[:1]) or sum(known) > 1


def _stops(line: Line, names: Names) -> tuple[str, ...]:
    return names.stops(_LABEL.sub("", line.text))


def _bare(line: Line) -> str:
    """A spreadsheet pads the short line with delimiters."""
    return line.text.rstrip(",; \t").strip('"')
