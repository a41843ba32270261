"""The ConVRP files of Groër et al. and Kovacs et al.: the TSPLIB layout, with a column a day."""

from collections.abc import Sequence

from evrp_exact.formats.instances.tsplib import Dialect, Outline, find_start, outline_of
from evrp_exact.formats.text.lines import Line, find_heading, located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import (
    Consistency,
    Customer,
    Depot,
    InputError,
    Instance,
    Order,
    Scenario,
    VehicleType,
)

_SERVICE = "SVC_TIME_SECTION"
_SECTIONS = ("NODE_COORD_SECTION", "DEMAND_SECTION", _SERVICE, "DEPOT_SECTION")
_DIALECT = Dialect(
    keys=("NUM_DAYS", "CAPACITY", "DISTANCE", *_SECTIONS),
    choices={
        "TYPE": ("CVRP", "CONVRP"),
        "EDGE_WEIGHT_TYPE": ("FUNCTION", "EUC_2D"),
        "EDGE_WEIGHT_FORMAT": ("EUC_2D", "FUNCTION"),
        "NODE_COORD_TYPE": ("TWOD_COORDS",),
    },
)
_NO_LIMIT = 9_999_999  # from this DISTANCE on
_NO_ORDER = (-1, 0)
_MAX_DAYS = 1000


def find_header(lines: Sequence[Line]) -> int | None:
    has_days = find_heading(lines, r"NUM_DAYS\s*:") is not None
    return find_start(lines) if has_days else None


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    """The file's name is the instance's, because the published files share their NAME."""
    outline = outline_of(lines[header:], _DIALECT)
    for key in _SECTIONS:
        outline.require(key)
    depot, count = _depot(outline), outline.dimension - 1
    if not count:
        raise InputError("DIMENSION counts the depot, so it leaves no customer")
    points = outline.node_values("NODE_COORD_SECTION", ("x", "y"), count)
    limit = outline.amount("DISTANCE") if "DISTANCE" in outline.entries else _NO_LIMIT
    vehicle = VehicleType(
        capacity=outline.amount("CAPACITY"),
        count=_fleet(outline),
        max_duration=limit if 0 < limit < _NO_LIMIT else None,
        distance_cost=0.0,
        time_cost=1.0,
    )
    return Instance(
        name=name,
        depot=depot,
        customers=tuple(Customer(str(node), x, y) for node, (x, y) in points.items()),
        vehicle_types=(vehicle,),
        scenarios=_scenarios(outline, count),
        consistency=Consistency(),
    )


def _depot(outline: Outline) -> Depot:
    words = outline.words("DEPOT_SECTION")
    with located(outline.entries["DEPOT_SECTION"].place):
        if len(words) != 3 or words[2] != "-1":
            raise InputError("with NUM_DAYS, DEPOT_SECTION must hold the depot's x and y, and -1")
        x, y = outline.numerals.values(words[:2], ("x", "y"))
        return Depot("0", x, y)


def _fleet(outline: Outline) -> int | None:
    if (line := outline.entries.get("VEHICLES")) is None:
        return None
    with located(line.place):
        return whole_number(line.text, "VEHICLES")


def _scenarios(outline: Outline, count: int) -> tuple[Scenario, ...]:
    stated = outline.require("NUM_DAYS")
    with located(stated.place):
        if not 1 <= (length := whole_number(stated.text, "NUM_DAYS")) <= _MAX_DAYS:
            raise InputError(f"NUM_DAYS must be from 1 to {_MAX_DAYS}, not {length}")
    days = [f"day-{number}" for number in range(1, length + 1)]
    demands = outline.node_values("DEMAND_SECTION", [f"demand on {day}" for day in days], count)
    services = outline.node_values(_SERVICE, [f"service on {day}" for day in days], count)
    scenarios = []
    for column, day in enumerate(days):
        with located(day):
            orders = tuple(
                Order(str(node), demand=row[column], service=services[node][column])
                for node, row in demands.items()
                if row[column] not in _NO_ORDER
            )
        scenarios.append(Scenario(day, orders))
    return tuple(scenarios)
