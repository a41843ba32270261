"""The VRPPC files of Bolduc, Renaud, Boctor and Laporte (2008)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from evrp_exact.formats.instances.roster import Roster
from evrp_exact.formats.text.limits import require_few_locations
from evrp_exact.formats.text.lines import (
    Line,
    find_heading,
    located,
    quoted,
    require_whole_last_row,
)
from evrp_exact.formats.text.numerals import Numerals, whole_number
from evrp_exact.problem import Customer, Depot, InputError, Instance, UnsupportedError, VehicleType

_NODE = ("node", "x", "y", "demand", "carrier cost")
_TRUCK = ("truck", "capacity", "fixed cost", "cost per distance")
_KEYS = ("NAME", "COMMENT", "CUSTOMERS", "VEHICLES")


def find_header(lines: Sequence[Line]) -> int | None:
    return find_heading(lines, r"NODE\s.*EXTERN_COST$")


def parse(lines: Sequence[Line], header: int, name: str) -> Instance:
    keys = _keys(lines[:header])
    body = lines[header + 1 :]
    end = next((i for i, row in enumerate(body) if row.text.upper().startswith("TRUCK")), len(body))
    nodes, trucks = body[:end], body[end + 1 :]
    require_few_locations(len(nodes))
    _require_count(keys, "CUSTOMERS", max(len(nodes) - 1, 0))
    _require_count(keys, "VEHICLES", len(trucks))
    numerals = Numerals.of(body)
    roster = Roster()
    for row in nodes:
        with located(row.place):
            _add_node(roster, row, numerals)
    return roster.instance(
        name=keys["NAME"].text or name if "NAME" in keys else name,
        vehicle_types=_fleet(trucks, numerals),
        objective="cost",
    )


def _keys(lines: Sequence[Line]) -> dict[str, Line]:
    """The line of each key, reduced to its value. What stands above the first is a title."""
    keys: dict[str, Line] = {}
    for line in lines:
        key, _, value = (part.strip() for part in line.text.partition(":"))
        if key.upper() in _KEYS:
            keys[key.upper()] = line._replace(text=value)
        elif keys:
            raise UnsupportedError(f"{line.place}: the entry {quoted(key)} is not supported")
    return keys


def _require_count(keys: dict[str, Line], key: str, found: int) -> None:
    if key not in keys:
        raise InputError(f"the entry {key} is missing")
    with located(keys[key].place):
        stated = whole_number(keys[key].text, key)
        if stated != found:
            cut = "; is it cut short?" if found < stated else ""
            raise InputError(f"{key} is {stated}, but the file lists {found}{cut}")


def _add_node(roster: Roster, row: Line, numerals: Numerals) -> None:
    word, *words = row.words(_NODE)
    node = str(whole_number(word, "the node's number"))
    x, y, demand, carrier_cost = numerals.values(words, _NODE[1:])
    if node == "0":
        roster.add_depot(Depot(node, x, y), demand)
    else:
        roster.add_customer(Customer(node, x, y, demand=demand, carrier_cost=carrier_cost))


def _fleet(rows: Sequence[Line], numerals: Numerals) -> tuple[VehicleType, ...]:
    """Identical trucks make one type, so that no search tells them apart."""
    if not rows:
        return (VehicleType("truck", count=0),)
    trucks: Counter[VehicleType] = Counter()
    for row in rows:
        with located(row.place):
            capacity, fixed, variable = numerals.values(row.words(_TRUCK)[1:], _TRUCK[1:])
            truck = VehicleType(
                "truck", capacity=capacity, fixed_cost=fixed, distance_cost=variable
            )
            trucks[truck] += 1
    require_whole_last_row(rows)
    return tuple(
        replace(truck, id="truck" if len(trucks) == 1 else f"truck-{number}", count=count)
        for number, (truck, count) in enumerate(trucks.items(), start=1)
    )
