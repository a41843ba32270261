"""The pollution-routing files of Demir, Bektaş and Laporte (2012), in metres, seconds and kg."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.figure_rows import FigureRows, find_shape
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line, located, quoted
from evrp_exact.formats.text.numerals import Numerals, whole_number
from evrp_exact.problem import Customer, Depot, InputError, Instance, Travel, VehicleType
from evrp_exact.problem._checks import checked_number
from evrp_exact.problem.fuel import Truck, fuel_costs

_WAGE = 8 / 3600  # pounds a second
_COLUMNS = ("demand", "ready time", "due time", "service time")


class PollutionRouting(NamedTuple):
    """`instance` has what the file states: one vehicle type, at the highest speed."""

    instance: Instance
    truck: Truck
    lowest_speed: float  # m/s


def find_header(lines: Sequence[Line]) -> int | None:
    return find_shape(lines, 1, 2, 2)


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    """With the paper's truck, fuel and wage, which the files do not state."""
    instance, truck, lowest_speed = parse_stated(lines, header, name)
    vehicle = replace(
        instance.vehicle_types[0],
        **fuel_costs(truck),
        speed_range=(lowest_speed, instance.travel.speed),
        time_cost=_WAGE,
        departure="opening",
    )
    return replace(instance, vehicle_types=(vehicle,), objective="cost")


def parse_stated(lines: Sequence[Line], header: int, name: str) -> PollutionRouting:
    head = FigureRows(lines[header : header + 3])
    size = head.count("the number of customers") + 1
    require_few_locations(size)
    with head.take("curb weight", "payload") as (weight, payload):
        truck, vehicle = Truck(checked_number(weight, "curb weight")), VehicleType(capacity=payload)
    with head.take("lowest speed", "highest speed") as (lowest, highest):
        if not 0 < lowest <= highest:
            raise InputError(f"{lowest:g} to {highest:g} km/h is not a range of speeds")
    body = lines[header + 3 :]
    numerals, ids = Numerals.of(body), tuple(map(str, range(size)))
    distance = tuple(_distances(row, size, numerals) for row in body[:size])
    if len(body) != 2 * size:
        raise InputError(
            f"{lines[-1].place}: {size} rows of distances and {size} of places are expected, "
            f"but there are {len(body)} in all{'; is it cut short?' * (len(body) < 2 * size)}"
        )
    roster = Roster()
    for row in body[size:]:
        with located(row.place):
            _add_place(roster, row, size, numerals)
    travel = Travel(speed=highest / 3.6, ids=ids, distance=distance)
    instance = roster.instance(
        name=name, vehicle_types=(vehicle,), travel=travel, objective="distance"
    )
    return PollutionRouting(instance, truck, lowest / 3.6)


def _distances(row: Line, size: int, numerals: Numerals) -> tuple[float, ...]:
    with located(row.place):
        if len(words := row.text.split()) != size:
            raise InputError(f"expected {size} distances, but found {len(words)} values")
        return tuple(checked_number(numerals.value(w, "a distance"), "a distance") for w in words)


def _add_place(roster: Roster, row: Line, size: int, numerals: Numerals) -> None:
    """The town's name, which may have spaces in it, is not kept."""
    words = row.text.split()
    if len(words) < 2 + len(_COLUMNS):
        raise InputError(f"expected id, town, {', '.join(_COLUMNS)}, not {quoted(row.text)}")
    if (node := whole_number(words[0], "the id")) >= size:
        raise InputError(f"the id {node} is not between 0 and {size - 1}")
    demand, opens, closes, service = numerals.values(words[-len(_COLUMNS) :], _COLUMNS)
    if node == 0:
        roster.add_depot(Depot("0", window=(opens, closes)), demand, service)
    else:
        window = opens, closes
        roster.add_customer(Customer(str(node), demand=demand, service=service, window=window))
