"""The `.evrp` files of the WCCI-2020 competition, in which a stop swaps the battery at once."""

from collections.abc import Sequence

from evrp_exact.formats.instances.cvrplib import places_of
from evrp_exact.formats.instances.tsplib import (
    Dialect,
    Outline,
    find_start,
    node_number,
    outline_of,
)
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import Line, find_heading, located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import Battery, InputError, Instance, Station, VehicleType

_AMOUNTS = ("CAPACITY", "ENERGY_CAPACITY", "ENERGY_CONSUMPTION")
_SECTIONS = ("NODE_COORD_SECTION", "DEMAND_SECTION", "STATIONS_COORD_SECTION", "DEPOT_SECTION")
_DIALECT = Dialect(
    keys=("OPTIMAL_VALUE", "STATIONS", *_AMOUNTS, *_SECTIONS),
    choices={
        "TYPE": ("EVRP",),
        "EDGE_WEIGHT_FORMAT": ("EUC_2D",),
        "EDGE_WEIGHT_TYPE": ("EUC_2D",),
    },
)


def find_header(lines: Sequence[Line]) -> int | None:
    is_electric = find_heading(lines, r"ENERGY_CAPACITY\s*:|TYPE\s*:\s*EVRP$") is not None
    return find_start(lines) if is_electric else None


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    """The file's name is the instance's, because all the published files have the same NAME."""
    outline = outline_of(lines[header:], _DIALECT)
    for key in _SECTIONS:
        outline.require(key)
    capacity, battery, consumption = map(outline.amount, _AMOUNTS)
    stations = _station_nodes(outline)
    points = outline.node_values("NODE_COORD_SECTION", ("x", "y"), extra=len(stations))
    demands = outline.node_values("DEMAND_SECTION", ("demand",))
    roster = places_of({"NODE_COORD_SECTION": points, "DEMAND_SECTION": demands}, outline.depots)
    roster.stations += [
        Station(str(n), points[n][0], points[n][1], time_per_energy=0.0) for n in stations
    ]
    vehicle = VehicleType("ev", capacity=capacity, battery=Battery(battery, consumption))
    return roster.instance(name=name, vehicle_types=(vehicle,), objective="distance")


def _station_nodes(outline: Outline) -> range:
    """DIMENSION counts the depot and the customers, and the stations come after them."""
    stated, first = outline.require("STATIONS"), outline.dimension + 1
    with located(stated.place):
        nodes = range(first, first + whole_number(stated.text, "STATIONS"))
        require_few_locations(nodes.stop - 1)
    with located(outline.entries["STATIONS_COORD_SECTION"].place):
        words = outline.words("STATIONS_COORD_SECTION")
        if sorted(node_number(word, nodes.stop - 1) for word in words) != list(nodes):
            raise InputError(
                f"STATIONS_COORD_SECTION must list just the {len(nodes)} nodes from {first} on"
            )
    return nodes
