"""The EVRPTW files of Schneider, Stenger and Goeke (2014)."""

import re
from collections.abc import Sequence

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.limits import require_few_locations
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
_PARAMETER = re.compile(r"(\S++)[^/]*+/([^/]*+)/")


def find_header(lines: Sequence[Line]) -> int | None:
    return find_heading(lines, r"StringID\s+Type\s")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    with located(lines[header].place):
        _check_columns(lines[header].text.split())
    body = lines[header + 1 :]
    end = next((i for i, line in enumerate(body) if _is_parameter(line)), len(body))
    require_few_locations(end)
    numerals = Numerals.of(body)
    values = _parameters(body[end:], numerals, lines[-1])
    roster = Roster()
    for row in body[:end]:
        with located(row.place):
            _add_place(roster, row, numerals, values["g"])
    vehicle = VehicleType("ev", capacity=values["c"], battery=Battery(values["q"], values["r"]))
    return roster.instance(
        name=name,
        vehicle_types=(vehicle,),
        travel=Travel(speed=values["v"]),
        objective="vehicles-distance",
    )


def _is_parameter(line: Line) -> bool:
    return line.text.endswith("/") or (line.text[:2].lower().split() == ["q"] and "/" in line.text)


def _check_columns(columns: list[str]) -> None:
    found = [column.lower() for column in columns]
    if "partnerid" in found:
        raise UnsupportedError("pickup and delivery (the column PartnerID) is not supported")
    if found != [column.lower() for column in _COLUMNS]:
        raise InputError(f"the columns must be {' '.join(_COLUMNS)}, not {' '.join(columns)}")


def _parameters(lines: Sequence[Line], numerals: Numerals, last: Line) -> dict[str, float]:
    values: dict[str, float] = {}
    for line in lines:
        with located(line.place):
            key, word = _parameter(line)
            if key in values:
                raise InputError(f"{_PARAMETERS[key]} is given twice")
            values[key] = numerals.value(word, _PARAMETERS[key])
            if values[key] < 0 or (key == "v" and values[key] == 0):
                raise InputError(f"{_PARAMETERS[key]} must be above 0, but is {word}")
    if missing := [what for key, what in _PARAMETERS.items() if key not in values]:
        raise InputError(f"{last.place}: the file ends without {', '.join(missing)}; cut short?")
    return values


def _parameter(line: Line) -> tuple[str, str]:
    match = _PARAMETER.fullmatch(line.text)
    if match is None:
        cut = "" if line.ended else "; the file seems cut short"
        raise InputError(f"expected a value between slashes, not {quoted(line.text)}{cut}")
    if match[1].lower() not in _PARAMETERS:
        typed = "vehicle type" in line.text.lower()
        feature = "an appendix of vehicle types" if typed else "this vehicle parameter"
        raise UnsupportedError(f"{feature} is not supported: {quoted(line.text)}")
    return match[1].lower(), match[2].strip()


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
