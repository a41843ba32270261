"""CVRPLIB files: the TSPLIB layout, with demands and perhaps time windows."""

from collections.abc import Sequence
from typing import Any

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.instances.tsplib import Dialect, Outline, outline_of
from evrp_exact.formats.text.lines import Line, located
from evrp_exact.problem import Customer, Depot, InputError, Instance, Travel, VehicleType

_AMOUNTS = ("CAPACITY", "SERVICE_TIME")
_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "SERVICE_TIME_SECTION": ("service time",),
    "TIME_WINDOW_SECTION": ("opens", "closes"),
}
_DIALECT = Dialect(
    keys=("DEPOT_SECTION", "EDGE_WEIGHT_SECTION", *_AMOUNTS, *_COLUMNS),
    choices={
        "TYPE": ("CVRP", "ACVRP", "VRPTW", "CVRPTW"),
        "EDGE_WEIGHT_TYPE": ("EUC_2D", "EXPLICIT"),
        "EDGE_WEIGHT_FORMAT": ("LOWER_ROW", "FULL_MATRIX", "FUNCTION"),
        "NODE_COORD_TYPE": ("TWOD_COORDS", "NO_COORDS"),
    },
)


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    outline = outline_of(lines[header:], _DIALECT)
    _require_entries(outline)
    text = _tidy_text(outline)

    from vrplib.parse import parse_vrplib

    data: dict[str, Any] = parse_vrplib(text, compute_edge_weights=False)
    ids = tuple(str(node) for node in range(1, outline.dimension + 1))
    roster = _places(data, ids, str(outline.depot))
    return roster.instance(
        name=outline.value("NAME") or name,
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


def _tidy_text(outline: Outline) -> str:
    """The file's figures, checked and in the order of their nodes.

    vrplib passes over unknown entries, drops the nodes' numbers and names no line in an error.
    """
    present = outline.entries
    if "SERVICE_TIME" in present and "SERVICE_TIME_SECTION" in present:
        raise InputError(f"{present['SERVICE_TIME'].place}: SERVICE_TIME is also a section")
    text = [f"{key}: {outline.value(key).upper()}" for key in _DIALECT.choices if key in present]
    text += [f"{key}: {outline.amount(key)}" for key in _AMOUNTS if key in present]
    for key in outline.sections:
        if key in _COLUMNS:
            rows = outline.node_values(key, _COLUMNS[key]).items()
            text += [key, *(" ".join(map(str, (node, *values))) for node, values in rows)]
        elif key == "EDGE_WEIGHT_SECTION":
            text += [key, _weights(outline)]
    return "\n".join(text)


def _weights(outline: Outline) -> str:
    """All weights on one line, since a file may break its rows anywhere."""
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
    return " ".join(map(str, weights))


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
