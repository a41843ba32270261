"""The VRPTW files of Solomon (1987), and those of Gehring and Homberger."""

from collections.abc import Sequence

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line, find_heading, located, require_whole_last_row
from evrp_exact.formats.text.numerals import Numerals, whole_number
from evrp_exact.problem import Customer, Depot, InputError, Instance, Travel, VehicleType

_COLUMNS = ("number", "x", "y", "demand", "ready time", "due date", "service time")


def find_header(lines: Sequence[Line]) -> int | None:
    return find_heading(lines, r"NUMBER\s+CAPACITY$")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    """Not left to vrplib, whose reader takes whole numbers only and drops the nodes' numbers."""
    body = lines[header + 1 :]
    columns = find_heading(body, r"CUST\.?\s+NO")
    if columns not in (1, 2) or columns is None or not body[columns + 1 :]:
        raise InputError(
            f"{lines[header].place}: expected the fleet, the header CUST NO. and the depot's row "
            "to follow; is the file cut short?"
        )
    rows = body[columns + 1 :]
    require_few_locations(len(rows))
    numerals = Numerals.of(body)
    with located(body[0].place):
        count, capacity = body[0].words(("number", "capacity"))
        vehicle = VehicleType(
            count=whole_number(count, "the number of vehicles"),
            capacity=numerals.value(capacity, "the capacity"),
        )
    roster = _places(rows, numerals)
    return roster.instance(
        name=lines[header - 2].text if header >= 2 else name,
        vehicle_types=(vehicle,),
        travel=Travel(rounding="truncate1"),
        objective="distance",
    )


def _places(rows: Sequence[Line], numerals: Numerals) -> Roster:
    roster = Roster()
    # Some copies count from 1, and rows may have been sorted, so the lowest number is the depot.
    numbers = []
    for row in rows:
        with located(row.place):
            numbers.append(whole_number(row.words(_COLUMNS)[0], "the node's number"))
    lowest = min(numbers)
    for row, number in zip(rows, numbers, strict=True):
        with located(row.place):
            x, y, demand, opens, closes, service = numerals.values(
                row.text.split()[1:], _COLUMNS[1:]
            )
            node, window = str(number), (opens, closes)
            if number == lowest:
                roster.add_depot(Depot(node, x, y, window=window), demand, service)
            else:
                roster.add_customer(
                    Customer(node, x, y, demand=demand, service=service, window=window)
                )
    require_whole_last_row(rows)
    return roster
