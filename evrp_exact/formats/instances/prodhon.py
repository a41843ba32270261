"""The location-routing files of Prins, Prodhon and Wolfler Calvo (2006), and Barreto's."""

import math
from collections.abc import Sequence

from evrp_exact.formats.text.figure_rows import FigureRows, find_shape
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line
from evrp_exact.problem import Customer, Depot, InputError, Instance, Travel, VehicleType
from evrp_exact.problem.travel import TRUNCATION_GUARD

Points = dict[str, tuple[float, float]]


def find_header(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, 1, 1, 2)


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    rows = FigureRows(lines[header:])
    customer_count = rows.count("the number of customers")
    depot_count = rows.count("the number of depots", least=1)
    require_few_locations(customer_count + depot_count)
    depots, customers = _points(rows, "D", depot_count), _points(rows, "C", customer_count)
    payload = rows.amount("the vehicle's capacity")
    capacity = {key: rows.amount(f"the capacity of {key}") for key in depots}
    demand = {key: rows.amount(f"the demand of {key}") for key in customers}
    cost = {key: rows.amount(f"the opening cost of {key}") for key in depots}
    vehicle = VehicleType(capacity=payload, fixed_cost=rows.amount("the cost of a route"))
    with rows.take("the flag for real distances") as (is_real,):
        if is_real not in (0, 1):
            raise InputError(f"the flag for real distances must be 0 or 1, not {is_real:g}")
    rows.require_end()
    return Instance(
        name=name,
        depots=tuple(
            Depot(key, x, y, capacity=capacity[key], opening_cost=cost[key])
            for key, (x, y) in depots.items()
        ),
        customers=tuple(
            Customer(key, x, y, demand=demand[key]) for key, (x, y) in customers.items()
        ),
        vehicle_types=(vehicle,),
        travel=Travel() if is_real else _hundredths(depots | customers),
    )


def _points(rows: FigureRows, letter: str, count: int) -> Points:
    points = {}
    for key in (f"{letter}{number}" for number in range(1, count + 1)):
        with rows.take(f"x of {key}", f"y of {key}") as (x, y):
            points[key] = x, y
    return points


def _hundredths(points: Points) -> Travel:
    """The published values round up, although the format's own note says to truncate."""
    distance = tuple(
        tuple(float(math.ceil(100 * math.dist(a, b) - TRUNCATION_GUARD)) for b in points.values())
        for a in points.values()
    )
    return Travel(ids=tuple(points), distance=distance)
