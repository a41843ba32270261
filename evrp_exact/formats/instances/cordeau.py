"""The MDVRP and MDVRPTW files of Cordeau et al. (1997, 2001)."""

from collections.abc import Sequence

from evrp_exact.formats.instances.roster import Roster, stationed_at
from evrp_exact.formats.text.figure_rows import FigureRows, find_shape, whole
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line
from evrp_exact.problem import Customer, Depot, InputError, Instance, UnsupportedError, VehicleType

_MDVRP, _MDVRPTW = 2, 6
_OTHER_PROBLEMS = {
    0: "VRP",
    1: "periodic VRP",
    3: "site-dependent VRP",
    4: "VRPTW",
    5: "periodic VRPTW",
    7: "site-dependent VRPTW",
}
_HEAD = ("problem type", "vehicles per depot", "number of customers", "number of depots")
_NODE = ("node", "x", "y", "service time", "demand", "visits", "number of codes")


def find_header(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, len(_HEAD), 2)


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    rows = FigureRows(lines[header:])
    with rows.take(*_HEAD) as head:
        problem, vehicles, customers, depots = map(whole, head, _HEAD, (0, 0, 0, 1))
        _require_several_depots(problem)
        require_few_locations(customers + depots)
    fleets = [_fleet(rows, vehicles) for _ in range(depots)]
    roster = Roster()
    window = ("opens", "closes") if problem == _MDVRPTW else ()
    for index in range(customers + depots):
        codes = ["depot code"] * (rows.width - len(_NODE) - len(window))
        with rows.take(*_NODE, *codes, *window) as figures:
            number, x, y, service, demand, visits, stated = figures[: len(_NODE)]
            _check_pattern(visits, stated, len(codes), depots)
            node = str(whole(number, "the node's number"))
            hours = (figures[-2], figures[-1]) if window else None
            if index < customers:
                roster.add_customer(
                    Customer(node, x, y, demand=demand, service=service, window=hours)
                )
            else:
                roster.add_depot(Depot(node, x, y, window=hours), demand, service)
    rows.require_end()
    kinds = tuple(map(stationed_at, fleets, (depot.id for depot in roster.depots)))
    return roster.instance(name=name, vehicle_types=kinds, objective="distance")


def _require_several_depots(problem: int) -> None:
    if problem not in (_MDVRP, _MDVRPTW):
        raise UnsupportedError(
            f"Cordeau's problem type {problem} ({_OTHER_PROBLEMS.get(problem, 'unknown')}) is not "
            f"supported, only {_MDVRP} (MDVRP) and {_MDVRPTW} (MDVRPTW)"
        )


def _fleet(rows: FigureRows, vehicles: int) -> VehicleType:
    with rows.take("duration limit", "capacity") as (limit, capacity):
        return VehicleType(count=vehicles, capacity=capacity, max_duration=limit or None)


def _check_pattern(visits: float, stated: float, codes: int, depots: int) -> None:
    """The format is that of periodic routing, with a depot in the place of each day."""
    if stated != codes:
        raise InputError(f"the row states {stated:g} depot codes, but has room for {codes}")
    if visits > 1 or 0 < codes < depots:
        raise UnsupportedError(
            "a customer with several visits, or with only some of the depots, is not supported"
        )
