"""The Green VRP files of Erdoğan and Miller-Hooks (2012), in miles, minutes and gallons."""

from collections.abc import Sequence

from evrp_exact.formats.instances.parameters import rows_and_parameters
from evrp_exact.formats.instances.roster import ALWAYS, Roster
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
from evrp_exact.problem.travel import EARTH_RADIUS

_COLUMNS = ("ID", "Type", "Longitude", "Latitude")
_PARAMETERS = {
    "q": "Q (tank capacity)",
    "r": "r (consumption)",
    "tl": "TL (tour length)",
    "v": "v (speed)",
    "m": "m (vehicles)",
}
# The files state none of these. The radius is not the Earth's, but the published values need it.
_RADIUS = 4182.44949
_SERVICE = 30.0
_REFUELLING = 15.0


def find_header(lines: Sequence[Line]) -> int | None:
    # Four of the published files spell it Latitudeude.
    return find_heading(lines, r"ID\s+Type\s+Longitude\s+Latitude\w*$")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    """The fleet is free, since the published plans use more vehicles than `m`."""
    numerals = Numerals.of(lines[header + 1 :])
    rows, values = rows_and_parameters(lines, header, numerals, _PARAMETERS)
    roster = Roster()
    for row in rows:
        with located(row.place):
            _add_place(roster, row, numerals)
    # A tour begins with filling the tank.
    limit = 60 * values["tl"] - _REFUELLING
    vehicle = VehicleType(battery=Battery(values["q"], values["r"]), max_duration=limit)
    return roster.instance(
        name=name,
        vehicle_types=(vehicle,),
        travel=Travel(speed=values["v"] / 60, detour=_RADIUS / EARTH_RADIUS),
        objective="distance",
    )


def _add_place(roster: Roster, row: Line, numerals: Numerals) -> None:
    name, kind, *words = row.words(_COLUMNS)
    lon, lat = numerals.values(words, _COLUMNS[2:])
    if kind.lower() == "c":
        roster.add_customer(Customer(name, lat=lat, lon=lon, service=_SERVICE))
    elif kind.lower() == "f":
        pump = Station(name, lat=lat, lon=lon, time_per_energy=0.0, stop_time=_REFUELLING)
        roster.add_station(pump, 0.0, 0.0, ALWAYS, row.place)
    elif kind.lower() == "d":
        roster.add_depot(Depot(name, lat=lat, lon=lon))
    else:
        raise InputError(f"the type must be d, f or c, not {quoted(kind)}")
