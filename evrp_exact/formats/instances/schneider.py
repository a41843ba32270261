"""The EVRPTW files of Schneider, Stenger and Goeke (2014)."""

from collections.abc import Sequence

from evrp_exact.formats.instances.parameters import rows_and_parameters
from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.lines import Line, find_heading, located, quoted
from evrp_exact.formats.text.numerals import Numerals
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    Travel,
    UnsupportedError,
    VehicleType,
)

_COLUMNS = ("StringID", "Type", "x", "y", "demand", "ReadyTime", "DueDate", "ServiceTime")
_PARAMETERS = {
    "q": "Q (battery capacity)",
    "c": "C (load capacity)",
    "r": "r (consumption)",
    "g": "g (recharging time)",
    "v": "v (speed)",
}


def find_header(lines: Sequence[Line]) -> int | None:
    return find_heading(lines, r"StringID\s+Type\s")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    with located(lines[header].place):
        _check_columns(lines[header].text.split())
    numerals = Numerals.of(lines[header + 1 :])
    rows, values = rows_and_parameters(lines, header, numerals, _PARAMETERS)
    roster = Roster()
    for row in rows:
        with located(row.place):
            _add_place(roster, row, numerals, values["g"])
    vehicle = VehicleType("ev", capacity=values["c"], battery=Battery(values["q"], values["r"]))
    return roster.instance(
        name=name,
        vehicle_types=(vehicle,),
        travel=Travel(speed=values["v"]),
        objective="vehicles-distance",
    )


def _check_columns(columns: list[str]) -> None:
    found = [column.lower() for column in columns]
    if "partnerid" in found:
        raise UnsupportedError("pickup and delivery (the column PartnerID) is not supported")
    if found != [column.lower() for column in _COLUMNS]:
        raise InputError(f"the columns must be {' '.join(_COLUMNS)}, not {' '.join(columns)}")


def _add_place(roster: Roster, row: Line, numerals: Numerals, time_per_energy: float) -> None:
    name, kind, *words = row.words(_COLUMNS)
    x, y, demand, opens, closes, service = numerals.values(words, _COLUMNS[2:])
    window = (opens, closes)
    match kind.lower():
        case "c":
            roster.add_customer(Customer(name, x, y, demand=demand, service=service, window=window))
        case "d":
            roster.add_depot(Depot(name, x, y, window=window), demand, service)
        case "f":
            station = Station(name, x, y, time_per_energy=time_per_energy)
            roster.add_station(station, demand, service, window, row.place)
        case "cp" | "cd":
            raise UnsupportedError(f"pickup and delivery (the type {kind}) is not supported")
        case _:
            raise InputError(f"the type must be d, f or c, not {quoted(kind)}")
