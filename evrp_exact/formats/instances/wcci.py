"""The `.evrp` files of WCCI 2020 and CEC 2020, in which a stop swaps the battery at once."""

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
from evrp_exact.problem import Battery, EnergyModel, InputError, Instance, Station, VehicleType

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


def parse(
    lines: Sequence[Line], header: int, name: str, energy_model: EnergyModel | None = None
) -> Instance:
    """The file's name is the instance's, because all the WCCI files have the same NAME."""
    outline = outline_of(lines[header:], _DIALECT)
    for key in _SECTIONS:
        outline.require(key)
    capacity, battery, consumption = map(outline.amount, _AMOUNTS)
    stations = _station_nodes(outline)
    points = outline.node_values("NODE_COORD_SECTION", ("x", "y"), stations.stop - 1)
    demands = outline.node_values("DEMAND_SECTION", ("demand",), stations.start - 1)
    if (depot := max(outline.depots)) in stations:
        raise InputError(f"node {depot} is both a depot and a station")
    roster = places_of({"NODE_COORD_SECTION": points, "DEMAND_SECTION": demands}, outline.depots)
    roster.stations += [
        Station(str(n), points[n][0], points[n][1], time_per_energy=0.0) for n in stations
    ]
    is_cec = stations.start <= outline.dimension
    by_load = energy_model == "load" if energy_model else is_cec
    if by_load and not capacity:
        raise InputError("consumption grows by load / CAPACITY, so CAPACITY must be above 0")
    cells = Battery(battery, consumption, load_consumption=1 / capacity if by_load else 0.0)
    vehicle = VehicleType("ev", capacity=capacity, battery=cells)
    return roster.instance(name=name, vehicle_types=(vehicle,), objective="distance")


def _station_nodes(outline: Outline) -> range:
    """They come last. In the CEC files DIMENSION counts them, and in the WCCI files it does not."""
    stated, dimension = outline.require("STATIONS"), outline.dimension
    with located(stated.place):
        count = whole_number(stated.text, "STATIONS")
    with located(outline.entries["STATIONS_COORD_SECTION"].place):
        words = outline.words("STATIONS_COORD_SECTION")
        listed = sorted(node_number(word, dimension + count) for word in words)
        is_counted = count < dimension and listed[-1:] == [dimension]
        last = dimension if is_counted else dimension + count
        require_few_locations(last)
        nodes = range(last - count + 1, last + 1)
        if listed != list(nodes):
            raise InputError(
                f"STATIONS_COORD_SECTION must list just the {count} nodes from {nodes.start} on"
            )
    return nodes
