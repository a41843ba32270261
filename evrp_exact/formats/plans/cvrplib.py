"""CVRPLIB's two layouts for plans, which count customers instead of naming them."""

import re
from collections.abc import Sequence

from evrp_exact.formats.plans.claims import claimed_cost, labelled_cost, only_claim
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.lines import Line, find_heading, located, quoted
from evrp_exact.formats.text.numerals import plain_numeral, whole_number
from evrp_exact.problem import InputError, Route, Solution

# Two of the published files have lost their first letter.
_ROUTE = r"R?oute\s*+#\s*+([0-9]{1,9})\s*+:(.*)"
_REMARK = re.compile(r"(?!route)[^\W\d][\w ]*+[:=]?\s*+\S*+", re.IGNORECASE)
_HEAD_LINES = 4
_ROUTE_FIGURES = 6


def has_route_labels(lines: Sequence[Line]) -> bool:
    return find_heading(lines, _ROUTE) is not None


def parse_labelled(lines: Sequence[Line], names: Names) -> Solution:
    """`Route #1: 21 31 19` lines and a cost. Remarks, such as a run time, are passed over."""
    claim = None
    routes: dict[int, Route] = {}
    for line in lines:
        with located(line.place):
            if match := re.match(_ROUTE, line.text, re.IGNORECASE):
                if int(match[1]) in routes:
                    raise InputError(f"a second route #{match[1]}; keep one plan in the file")
                routes[int(match[1])] = Route(tuple(map(names.numbered, names.stops(match[2]))))
            elif stated := labelled_cost(line.text):
                claim = only_claim(claim, stated)
            elif "#" in line.text or (routes and not _REMARK.fullmatch(line.text)):
                raise InputError(f"expected Route #k: or the cost, not {quoted(line.text)}")
    return Solution(_from_own_depots(routes, names), claimed_cost=claim)


def _from_own_depots(routes: dict[int, Route], names: Names) -> tuple[Route, ...]:
    """PyVRP names no depots. It writes a line for every vehicle, used or not, depot by depot."""
    fleet = names.instance.vehicle_types
    fleets = [(k.depots[0], k.count) for k in fleet if k.count and k.depots and not k.depots[1:]]
    if (
        len(names.depots) == 1
        or len(fleets) < len(fleet)
        or sum(count for _, count in fleets) != len(routes)
        or any(stop in names.depots for route in routes.values() for stop in route.stops)
    ):
        return tuple(routes.values())
    homes = (depot for depot, count in fleets for _ in range(count))
    pairs = zip(homes, sorted(routes), strict=True)
    return tuple(Route((depot, *routes[number].stops, depot)) for depot, number in pairs)


def has_route_figures(lines: Sequence[Line]) -> bool:
    head, rest = lines[:_HEAD_LINES], lines[_HEAD_LINES : _HEAD_LINES + 1]
    return (
        all(plain_numeral(line.text) for line in head)
        and bool(rest)
        and rest[0].text.split()[:3] == ["0", "1", "1"]
    )


def parse_figures(lines: Sequence[Line], names: Names) -> Solution:
    """The CMT and Golden files: cost, number of routes, two more lines, then a row a route."""
    rows = lines[_HEAD_LINES:]
    with located(lines[0].place):
        claim = claimed_cost(lines[0].text)
    with located(lines[1].place):
        if (stated := whole_number(lines[1].text, "the number of routes")) != len(rows):
            raise InputError(f"the file states {stated} routes, but lists {len(rows)}")
    return Solution(tuple(_route(row, names) for row in rows), claimed_cost=claim)


def _route(row: Line, names: Names) -> Route:
    words = row.text.split()
    figures, stops = words[:_ROUTE_FIGURES], words[_ROUTE_FIGURES:]
    if not stops or figures[-1] != str(len(stops)):
        raise InputError(f"{row.place}: the route has not as many stops as it states; cut short?")
    return Route(tuple(map(names.numbered, stops)))
