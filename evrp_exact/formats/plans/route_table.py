"""A table with a row for each instance, and all of its routes in one cell."""

from collections.abc import Iterator
from itertools import pairwise

from evrp_exact.formats.plans.claims import claimed_cost, minimises_distance
from evrp_exact.formats.plans.names import Names
from evrp_exact.formats.text.cells import Row, column_key, find_table, require_width
from evrp_exact.formats.text.lines import located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import InputError, Route, Solution


def find_rows(text: str) -> Iterator[Row] | None:
    return find_table(text, lambda keys: len(keys) > 1 and "instance" in keys)


def parse(table: Iterator[Row], names: Names) -> Solution:
    header, *rows = table
    keys = [column_key(heading) for heading in header.cells]
    if "configuration" not in keys or "instance" not in keys:
        raise InputError(f"{header.place}: the table has no routes (no column CONFIGURATION)")
    row = _row_of(names.instance.name, rows, keys.index("instance"))
    with located(row.place):
        require_width(row, header)
        cells = dict(zip(keys, row.cells, strict=False))
        routes = _routes(names.stops(cells["configuration"]), names.depots)
        stated = cells.get("numvehicles")
        if stated and whole_number(stated, "NUM_VEHICLES") != len(routes):
            raise InputError(f"NUM_VEHICLES is {stated}, but the row lists {len(routes)} routes")
        distance = cells.get("totaldistance") if minimises_distance(names.instance) else None
        return Solution(routes, claimed_cost=claimed_cost(distance) if distance else None)


def _row_of(name: str, rows: list[Row], column: int) -> Row:
    # Schneider's c101_21, with its 21 stations, goes by C101 in the papers.
    for wanted in (name.casefold(), name.casefold().removesuffix("_21")):
        found = [row for row in rows if "".join(row.cells[column:][:1]).casefold() == wanted]
        if len(found) > 1:
            raise InputError(f"{found[1].place}: a second row for the instance {name!r}")
        if found:
            return found[0]
    raise InputError(f"the table has no row for the instance {name!r}")


def _routes(stops: tuple[str, ...], depots: list[str]) -> tuple[Route, ...]:
    ends = [index for index, stop in enumerate(stops) if stop in depots]
    if ends[:1] != [0] or ends[-1] != len(stops) - 1:
        homes = " or ".join(map(repr, depots))
        raise InputError(f"the routes must start and end at {homes}; is the row cut short?")
    return tuple(Route(stops[start : end + 1]) for start, end in pairwise(ends) if end > start + 1)
