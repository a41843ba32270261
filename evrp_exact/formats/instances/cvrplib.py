"""CVRPLIB files: the TSPLIB layout, with demands or shipments, and perhaps time windows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from evrp_exact.formats.instances import paired_section
from evrp_exact.formats.instances.paired_section import SECTION as _PAIRS
from evrp_exact.formats.instances.roster import Roster, stationed_at
from evrp_exact.formats.instances.tsplib import Dialect, NodeValues, Outline, outline_of
from evrp_exact.formats.text.lines import Line, located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import Customer, Depot, InputError, Instance, Shipment, Travel, VehicleType

_AMOUNTS = (
    "CAPACITY",
    "SERVICE_TIME",
    "DISTANCE",
    "VEHICLES_MAX_DISTANCE",
    "VEHICLES_MAX_DURATION",
)
_HOMES = "VEHICLES_DEPOT_SECTION"
_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "SERVICE_TIME_SECTION": ("service time",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
}
_DIALECT = Dialect(
    keys=("DEPOT_SECTION", "EDGE_WEIGHT_SECTION", _HOMES, _PAIRS, *_AMOUNTS, *_COLUMNS),
    choices={
        "TYPE": ("CVRP", "ACVRP", "DCVRP", "MDVRP", "VRPTW", "CVRPTW", "MDVRPTW", "PDPTW"),
        "EDGE_WEIGHT_TYPE": ("EUC_2D", "EXACT_2D", "EXPLICIT"),
        "EDGE_WEIGHT_FORMAT": ("LOWER_ROW", "FULL_MATRIX", "FUNCTION"),
        "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
    },
)


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    outline = outline_of(lines[header:], _DIALECT)
    _require_entries(outline)
    amounts = {key: outline.amount(key) for key in _AMOUNTS if key in outline.entries}
    tables = {k: outline.node_values(k, _COLUMNS[k]) for k in outline.sections if k in _COLUMNS}
    travel = _travel(outline)
    vehicle = _vehicle(outline, amounts)
    shipments: tuple[Shipment, ...] = ()
    if _PAIRS in outline.sections:
        tables |= paired_section.tables(outline)
        shipments = paired_section.shipments(outline)
        vehicle = replace(vehicle, count=paired_section.fleet(outline))
    return places_of(tables, outline.depots, amounts.get("SERVICE_TIME", 0.0)).instance(
        name=outline.value("NAME") or name,
        vehicle_types=_fleets(outline, vehicle) if _HOMES in outline.sections else (vehicle,),
        travel=travel,
        shipments=shipments,
        objective="distance",
    )


def _require_entries(outline: Outline) -> None:
    explicit = outline.require("EDGE_WEIGHT_TYPE").text.upper() == "EXPLICIT"
    outline.require("EDGE_WEIGHT_SECTION" if explicit else "NODE_COORD_SECTION")
    is_paired = outline.value("TYPE").upper() == "PDPTW" or _PAIRS in outline.sections
    for key in ("CAPACITY", _PAIRS if is_paired else "DEMAND_SECTION", "DEPOT_SECTION"):
        outline.require(key)
    if outline.value("TYPE").upper().endswith("TW") and not is_paired:
        outline.require("TIME_WINDOW_SECTION")
    if "SERVICE_TIME" in outline.entries and "SERVICE_TIME_SECTION" in outline.entries:
        raise InputError(f"{outline.entries['SERVICE_TIME'].place}: SERVICE_TIME is also a section")


def _vehicle(outline: Outline, amounts: dict[str, float]) -> VehicleType:
    """DISTANCE counts any service times, as in the CMT files. At 0 it is no limit."""
    has_service = outline.entries.keys() & {"SERVICE_TIME", "SERVICE_TIME_SECTION", _PAIRS}
    limits = dict(amounts)
    if length := amounts.get("DISTANCE"):
        key = "VEHICLES_MAX_DURATION" if has_service else "VEHICLES_MAX_DISTANCE"
        limits[key] = min(length, amounts.get(key, length))
    return VehicleType(
        capacity=amounts["CAPACITY"],
        max_distance=limits.get("VEHICLES_MAX_DISTANCE"),
        max_duration=limits.get("VEHICLES_MAX_DURATION"),
    )


def _fleets(outline: Outline, vehicle: VehicleType) -> tuple[VehicleType, ...]:
    """The vehicles of each depot, from a row for each vehicle."""
    homes: dict[int, int] = {}
    depots = outline.depots
    for row in outline.sections[_HOMES]:
        with located(row.place):
            names = ("the vehicle", "its depot")
            number, depot = map(whole_number, row.words(names), names)
            if depot not in depots:
                raise InputError(f"node {depot} is not in DEPOT_SECTION")
            if number in homes:
                raise InputError(f"duplicate vehicle {number} in {_HOMES}")
            homes[number] = depot
    stated = outline.require("VEHICLES")
    with located(stated.place):
        if whole_number(stated.text, "VEHICLES") != len(homes):
            raise InputError(f"VEHICLES is {stated.text}, but {_HOMES} has {len(homes)} rows")
    counts = sorted(Counter(homes.values()).items())
    return tuple(stationed_at(replace(vehicle, count=n), str(depot)) for depot, n in counts)


def _travel(outline: Outline) -> Travel:
    if "EDGE_WEIGHT_SECTION" not in outline.sections:
        is_exact = outline.value("EDGE_WEIGHT_TYPE").upper() == "EXACT_2D"
        return Travel(rounding="none" if is_exact else "nearest")
    weights, size = iter(_weights(outline)), outline.dimension
    if outline.value("EDGE_WEIGHT_FORMAT").upper() == "FULL_MATRIX":
        rows = [tuple(islice(weights, size)) for _ in range(size)]
    else:
        lower = [tuple(islice(weights, row)) for row in range(size)]
        rows = [(*lower[i], 0.0, *(below[i] for below in lower[i + 1 :])) for i in range(size)]
    return Travel(ids=tuple(str(node) for node in range(1, size + 1)), distance=tuple(rows))


def _weights(outline: Outline) -> list[float]:
    """All weights in one list, since a file may break its rows anywhere."""
    place, size = outline.entries["EDGE_WEIGHT_SECTION"].place, outline.dimension
    layout = outline.value("EDGE_WEIGHT_FORMAT").upper()
    expected = {"FULL_MATRIX": size * size, "LOWER_ROW": size * (size - 1) // 2}.get(layout)
    if expected is None or outline.value("EDGE_WEIGHT_TYPE").upper() != "EXPLICIT":
        raise InputError(
            f"{place}: EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, "
            "and EDGE_WEIGHT_FORMAT LOWER_ROW or FULL_MATRIX"
        )
    weights: list[float] = []
    for row in outline.sections["EDGE_WEIGHT_SECTION"]:
        with located(row.place):
            weights += [outline.numerals.value(word, "a distance") for word in row.text.split()]
    if len(weights) != expected or not weights:
        raise InputError(
            f"{place}: EDGE_WEIGHT_SECTION has {len(weights)} values, "
            f"but a {layout} of DIMENSION {size} has {expected}"
        )
    return weights


def places_of(
    tables: dict[str, NodeValues], depots: set[int], common_service: float = 0.0
) -> Roster:
    """The depots and the customers, from the values in each section."""
    points = tables.get("NODE_COORD_SECTION") or tables.get("DISPLAY_DATA_SECTION")
    windows, services = tables.get("TIME_WINDOW_SECTION"), tables.get("SERVICE_TIME_SECTION")
    roster = Roster()
    for node, (demand,) in tables["DEMAND_SECTION"].items():
        name = str(node)
        x, y = points[node] if points else (None, None)
        window = (windows[node][0], windows[node][1]) if windows else None
        if node in depots:
            # One service time for all does not hold for the depot.
            service = services[node][0] if services else 0.0
            roster.add_depot(Depot(name, x, y, window=window), demand, service)
        else:
            service = services[node][0] if services else common_service
            roster.add_customer(Customer(name, x, y, demand=demand, service=service, window=window))
    return roster
