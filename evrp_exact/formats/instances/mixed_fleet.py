"""The mixed fleets of Golden et al. (1984) and Taillard (1999), in their two layouts."""

from collections.abc import Sequence

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.figure_rows import FigureRows, find_shape, whole
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line
from evrp_exact.problem import Customer, Depot, Instance, UnsupportedError, VehicleType

_NODE = ("node", "x", "y", "demand")
_VEHICLE = ("capacity", "fixed cost", "cost per distance")
_GOLDEN_HEAD = ("customers", "vehicle types", "range", "service time", "bound", "best known")
_NO_RANGE = 999_999


def find_taillard(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, 1, len(_NODE))


def find_golden(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, len(_GOLDEN_HEAD), 1 + len(_VEHICLE))


def parse_taillard(lines: Sequence[Line], header: int, name: str) -> Instance:
    rows, roster, fleet = FigureRows(lines[header:]), Roster(), []
    customers = rows.count("the number of customers")
    require_few_locations(1 + customers)
    for index in range(1 + customers):
        with rows.take(*_NODE) as (number, x, y, demand):
            node = str(whole(number, "the node's number"))
            if index == 0:
                roster.add_depot(Depot(node, x, y), demand)
            else:
                roster.add_customer(Customer(node, x, y, demand=demand))
    for index in range(rows.count("the number of vehicle types", least=1)):
        with rows.take(*_VEHICLE, "least number", "greatest number") as (*figures, least, most):
            if whole(least, "the least number"):
                raise UnsupportedError(f"a least number of vehicles ({least:g}) is not supported")
            fleet.append(_vehicle_type(index, figures, most, customers))
    rows.require_end()
    return roster.instance(name=name, vehicle_types=tuple(fleet))


def parse_golden(lines: Sequence[Line], header: int, name: str) -> Instance:
    rows, roster, fleet = FigureRows(lines[header:]), Roster(), []
    with rows.take(*_GOLDEN_HEAD) as (size, types, reach, service, _, _):
        customers = whole(size, "the number of customers")
        type_count = whole(types, "the number of vehicle types", least=1)
        require_few_locations(1 + customers)
    limit = None if reach == _NO_RANGE else reach
    for index in range(type_count):
        with rows.take("number", *_VEHICLE) as (most, *figures):
            fleet.append(_vehicle_type(index, figures, most, customers, limit))
    with rows.take("the depot's x", "the depot's y") as (x, y):
        roster.add_depot(Depot("0", x, y))
    for node in range(1, customers + 1):
        with rows.take(*_NODE[1:]) as (x, y, demand):
            roster.add_customer(Customer(str(node), x, y, demand=demand, service=service))
    rows.require_end()
    return roster.instance(name=name, vehicle_types=tuple(fleet))


def _vehicle_type(
    index: int, figures: list[float], most: float, customers: int, limit: float | None = None
) -> VehicleType:
    """The files write a free fleet as a vehicle for each customer."""
    capacity, fixed_cost, distance_cost = figures
    count = whole(most, "the number of vehicles")
    return VehicleType(
        f"type-{index + 1}",
        count=count if count < customers else None,
        capacity=capacity,
        fixed_cost=fixed_cost,
        distance_cost=distance_cost,
        max_duration=limit,
    )
