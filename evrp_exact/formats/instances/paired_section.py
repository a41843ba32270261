"""The section in which a VRPLIB file of the type PDPTW has its shipments, as LKH-3 defines it."""

from evrp_exact.formats.instances.pairs import numbered_end, require_unpaired, shipments_of
from evrp_exact.formats.instances.tsplib import NodeValues, Outline
from evrp_exact.formats.text.lines import located
from evrp_exact.formats.text.numerals import whole_number
from evrp_exact.problem import InputError, Shipment

SECTION = "PICKUP_AND_DELIVERY_SECTION"
_COLUMNS = ("demand", "opens", "closes", "service time", "pickup", "delivery")
_REPLACED = ("DEMAND_SECTION", "TIME_WINDOW_SECTION", "SERVICE_TIME_SECTION", "SERVICE_TIME")


def tables(outline: Outline) -> dict[str, NodeValues]:
    """The sections that it stands for."""
    if outline.value("TYPE").upper() != "PDPTW":
        raise InputError(
            f"{outline.entries[SECTION].place}: {SECTION} needs TYPE : PDPTW, "
            "since under other types its last two columns are amounts"
        )
    for key in _REPLACED:
        if key in outline.entries:
            raise InputError(f"{outline.entries[key].place}: {key} repeats a part of {SECTION}")
    rows, depots = outline.node_values(SECTION, _COLUMNS), outline.depots
    return {
        "DEMAND_SECTION": {n: [row[0] if n in depots else 0.0] for n, row in rows.items()},
        "TIME_WINDOW_SECTION": {node: row[1:3] for node, row in rows.items()},
        "SERVICE_TIME_SECTION": {node: row[3:4] for node, row in rows.items()},
    }


def shipments(outline: Outline) -> tuple[Shipment, ...]:
    rows, depots, ends = outline.node_values(SECTION, _COLUMNS), outline.depots, []
    lines = {whole_number(row.text.split()[0], "node"): row for row in outline.sections[SECTION]}
    for node, (load, *_, pickup, delivery) in rows.items():
        with located(lines[node].place):
            if node in depots:
                require_unpaired(str(node), (pickup, delivery))
            else:
                ends.append(numbered_end(str(node), load, (pickup, delivery), lines[node].place))
    return shipments_of(ends)


def fleet(outline: Outline) -> int | None:
    """Unlike in CVRPLIB's files, VEHICLES is a limit."""
    if (line := outline.entries.get("VEHICLES")) is None:
        return None
    with located(line.place):
        return whole_number(line.text, "VEHICLES")
