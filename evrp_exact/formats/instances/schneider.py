"""The EVRPTW files of Schneider, Stenger and Goeke (2014)."""

from collections.abc import Mapping, Sequence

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
    VehicleType,
)

COLUMNS = ("StringID", "Type", "x", "y", "demand", "ReadyTime", "DueDate", "ServiceTime")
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
    check_columns(lines[header], COLUMNS)
    numerals = Numerals.of(lines[header + 1 :])
    rows, values = rows_and_parameters(lines, header, numerals, _PARAMETERS)
    roster = Roster()
    for row in rows:
        with located(row.place):
            node, kind, *words = row.words(COLUMNS)
            figures = numerals.values(words, COLUMNS[2:])
            add_place(roster, node, kind, figures, values["g"], row.place)
    return roster.instance(name=name, **settings(values))


def check_columns(header: Line, expected: Sequence[str]) -> None:
    found, names = " ".join(header.text.split()), " ".join(expected)
    with located(header.place):
        if found.lower() != names.lower():
            raise InputError(f"the columns must be {names}, not {found}")


def settings(values: Mapping[str, float]) -> dict[str, object]:
    """The fields of the instance that are not places."""
    vehicle = VehicleType("ev", capacity=values["c"], battery=Battery(values["q"], values["r"]))
    travel = Travel(speed=values["v"])
    return {"vehicle_types": (vehicle,), "travel": travel, "objective": "vehicles-distance"}


def add_place(
    roster: Roster, name: str, kind: str, figures: Sequence[float], rate: float, line: str
) -> None:
    x, y, demand, opens, closes, service = figures
    window = (opens, closes)
    match kind.lower():
        case "c":
            roster.add_customer(Customer(name, x, y, demand=demand, service=service, window=window))
        case "d":
            roster.add_depot(Depot(name, x, y, window=window), demand, service)
        case "f":
            station = Station(name, x, y, time_per_energy=rate)
            roster.add_station(station, demand, service, window, line)
        case "cp" | "cd":
            raise InputError(f"the type {kind} needs the column PartnerID")
        case _:
            raise InputError(f"the type must be d, f or c, not {quoted(kind)}")
