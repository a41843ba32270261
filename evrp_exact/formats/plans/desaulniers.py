"""The plans published with Desaulniers, Errico, Irnich and Schneider (2016)."""

import re
from collections.abc import Sequence

from evrp_exact.formats.plans.claims import minimises_distance
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.lines import Line, find_heading, located, quoted
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import ClaimedCost, InputError, Route, Solution

_TOTAL = r"(Cost|NoRecharges|NoVehicles)\s*+=\s*+([^;\s]*+)\s*+;$"
_ROUTE = re.compile(r"Route\s++[0-9]++\s++Cost\s++[0-9]++\s*+\{", re.IGNORECASE)
_VISIT = re.compile(r"_(\S+)[odn]\s*+;", re.IGNORECASE)


def matches(lines: Sequence[Line]) -> bool:
    return find_heading(lines, r"No(?:Recharges|Vehicles)\s*=") is not None


def parse(lines: Sequence[Line], names: Names) -> Solution:
    totals: dict[str, int] = {}
    routes: list[Route] = []
    stops: list[str] | None = None
    for line in lines[find_heading(lines, _TOTAL) or 0 :]:
        with located(line.place):
            if stops is None and (total := re.match(_TOTAL, line.text, re.IGNORECASE)):
                totals[total[1].lower()] = whole_number(total[2], total[1])
            elif stops is None and _ROUTE.fullmatch(line.text):
                stops = []
            elif stops is not None and (visit := _VISIT.fullmatch(line.text)):
                stops.append(names.stop(visit[1]))
            elif stops is not None and line.text == "}":
                routes.append(Route(tuple(stops)))
                stops = None
            else:
                raise InputError(f"expected a total, a route or a visit, not {quoted(line.text)}")
    if stops is not None or totals.get("novehicles") != len(routes):
        raise InputError(
            f"{lines[-1].place}: the file ends after {len(routes)} whole routes, "
            "which is not its NoVehicles; is it cut short?"
        )
    hundredths = totals.get("cost") if minimises_distance(names.instance) else None
    claim = None if hundredths is None else ClaimedCost(hundredths / 100, 2, legs_rounded_up=True)
    return Solution(tuple(routes), claimed_cost=claim)
