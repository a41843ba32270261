"""CVRPLIB files: the TSPLIB layout, with demands and perhaps time windows."""

from collections.abc import Sequence
from typing import Any

from evrp_exact.formats.cvrplib_outline import Outline, node_number, outline_of, tidy_text
from evrp_exact.formats.lines import Line, find_heading, located
from evrp_exact.formats.roster import Roster
from evrp_exact.problem import (
    Customer,
    Depot,
    InputError,
    Instance,
    Travel,
    UnsupportedError,
    VehicleType,
)


def find_header(lines: Sequence[Line]) -> int | None:
    if find_heading(lines, r"DIMENSION\s*:") is None:
        return None
    return find_heading(lines, r"(?:NAME|COMMENT|TYPE|DIMENSION|(?-i:[A-Z_]{5,})|CAPACITY)\s*:")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    outline = outline_of(lines[header:])
    _require_entries(outline)
    text = tidy_text(outline)

    from vrplib.parse import parse_vrplib

    data: dict[str, Any] = parse_vrplib(text, compute_edge_weights=False)
    ids = tuple(str(node) for node in range(1, outline.dimension + 1))
    roster = _places(data, ids, _depot_id(outline))
    return Instance(
        name=outline.value("NAME") or name,
        depot=roster.checked_depot(),
        customers=tuple(roster.customers),
        vehicle_types=(VehicleType(capacity=data["capacity"]),),
        travel=_travel(data, ids),
        objective="distance",
    )


def _require_entries(outline: Outline) -> None:
    explicit = outline.require("EDGE_WEIGHT_TYPE").text.upper() == "EXPLICIT"
    outline.require("EDGE_WEIGHT_SECTION" if explicit else "NODE_COORD_SECTION")
    for key in ("CAPACITY", "DEMAND_SECTION", "DEPOT_SECTION"):
        outline.require(key)
    if outline.value("TYPE").upper().endswith("TW"):
        outline.require("TIME_WINDOW_SECTION")


def _depot_id(outline: Outline) -> str:
    words = [word for row in outline.sections["DEPOT_SECTION"] for word in row.text.split()]
    depots = words[:-1] if words[-1:] == ["-1"] else words
    dimension = outline.dimension
    with located(outline.entries["DEPOT_SECTION"].place):
        nodes = [node_number(word, dimension) for word in depots]
        if not nodes:
            raise InputError("DEPOT_SECTION names no depot")
        if len(nodes) > 1:
            raise UnsupportedError(f"several depots are not supported: {', '.join(depots)}")
    return str(nodes[0])


def _places(data: dict[str, Any], ids: tuple[str, ...], depot: str) -> Roster:
    points = data.get("node_coord", data.get("display_data"))
    windows = data.get("time_window")
    services = data.get("service_time", 0.0)
    if isinstance(services, float):
        # One service time for all does not hold for the depot.
        services = [0.0 if node == depot else services for node in ids]
    roster = Roster()
    for index, node in enumerate(ids):
        x, y = (None, None) if points is None else points[index]
        window = None if windows is None else tuple(windows[index].tolist())
        demand, service = data["demand"][index], services[index]
        if node == depot:
            roster.add_depot(Depot(node, x, y, window=window), demand, service)
        else:
            roster.add_customer(Customer(node, x, y, demand=demand, service=service, window=window))
    return roster


def _travel(data: dict[str, Any], ids: tuple[str, ...]) -> Travel:
    if "edge_weight" not in data:
        return Travel(rounding="nearest")
    return Travel(ids=ids, distance=data["edge_weight"].reshape(len(ids), len(ids)).tolist())
