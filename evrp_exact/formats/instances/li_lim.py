"""The PDPTW files of Li and Lim (2001)."""

from collections.abc import Sequence

from evrp_exact.formats.instances.pairs import numbered_end, require_unpaired, shipments_of
from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.figure_rows import FigureRows, find_shape, whole
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line
from evrp_exact.problem import Customer, Depot, Instance, UnsupportedError, VehicleType

_HEAD = ("number of vehicles", "capacity", "speed")
_COLUMNS = ("node", "x", "y", "demand", "ready", "due", "service time", "pickup", "delivery")


def find_header(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, len(_HEAD), len(_COLUMNS))


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    rows, body = FigureRows(lines[header:]), lines[header + 1 :]
    require_few_locations(len(body))
    with rows.take(*_HEAD) as (count, capacity, speed):
        # The published files have either, and their plans all drive at 1.
        if speed not in (0, 1):
            raise UnsupportedError(f"a speed of {speed:g} is not supported, only 1 (or 0 for 1)")
        vehicle = VehicleType(count=whole(count, "the number of vehicles"), capacity=capacity)
    roster, ends = Roster(), []
    for line in body:
        with rows.take(*_COLUMNS) as (number, x, y, load, opens, closes, service, *partners):
            node, window = str(whole(number, "the node's number")), (opens, closes)
            if number == 0:
                require_unpaired(node, partners)
                roster.add_depot(Depot(node, x, y, window=window), load, service)
            else:
                roster.add_customer(Customer(node, x, y, service=service, window=window))
                ends.append(numbered_end(node, load, partners, line.place))
    return roster.instance(
        name=name,
        vehicle_types=(vehicle,),
        shipments=shipments_of(ends),
        objective="vehicles-distance",
    )
