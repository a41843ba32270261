"""The instances of Koç (2015), built from Solomon's files and Liu and Shen's vehicles."""

import math
import re
from dataclasses import replace
from string import ascii_uppercase
from typing import Literal, NamedTuple

from harness import Reference
from harness.shared import BESIDE_CHECKOUT, Shared

from evrp_exact.formats import read
from evrp_exact.problem import Depot, Instance, Travel, VehicleType

Variant = Literal["FT", "FD"]  # a route costs its time without service, or its distance

_TABLES = "literature/tables/koc-2015"
_LOCATION_SIZES = (10, 15, 20, 25, 30, 50, 75, 100)  # of Tables C.2 to C.9
_COST_DIVISORS = {"A": 1, "B": 5, "C": 10}


class LocationValue(NamedTuple):
    """An unsound value conflicts with the thesis's own depots or bound."""

    reference: Reference
    is_sound: bool
    is_proved: bool


def location_instance(name: str, customers: int, shared: Shared = BESIDE_CHECKOUT) -> Instance:
    """The FSMLRPTW on the first customers of a Solomon instance, such as `RC101`.

    Koç does not time the return, so the depots never close.
    """
    capacity = f"capacity_n{customers}"
    depots = tuple(
        Depot(
            f"D{row['depot']}",
            float(row["x"]),
            float(row["y"]),
            opening_cost=float(row["opening_cost"]),
            capacity=float(row[capacity]),
        )
        for row in shared.rows(f"{_TABLES}/table_C1_fsmlrptw_depots.csv")
        if row["family"] == _family(name) and row[capacity]
    )
    return Instance(
        name=f"{name}-{customers}",
        depots=depots,
        customers=read(shared.classic(name)).customers[:customers],
        vehicle_types=vehicle_types(_family(name), "A", shared),
    )


def location_values(customers: int, shared: Shared = BESIDE_CHECKOUT) -> dict[str, LocationValue]:
    """By the name of the Solomon instance."""
    table = f"table_C{2 + _LOCATION_SIZES.index(customers)}_fsmlrptw_n{customers}.csv"
    return {
        row["instance"]: LocationValue(
            _location_reference(row),
            is_sound=row["consistent_with_table_C1"] == "true",
            is_proved=row["proved_optimal"] == "true",
        )
        for row in shared.rows(f"{_TABLES}/{table}")
    }


def fleet_instance(name: str, variant: Variant, shared: Shared = BESIDE_CHECKOUT) -> Instance:
    """Fleet size and mix on a Solomon instance with its cost class, such as `R101A`."""
    solomon, cost_class = name[:-1], name[-1]
    kinds = vehicle_types(_family(solomon), cost_class, shared)
    if variant == "FT":
        kinds = tuple(replace(k, distance_cost=0, time_cost=1, unpaid_service=True) for k in kinds)
    return replace(
        read(shared.classic(solomon), objective="cost"),
        name=f"{name}-{variant}",
        vehicle_types=kinds,
        travel=Travel(),
    )


def fleet_value(name: str, variant: Variant, shared: Shared = BESIDE_CHECKOUT) -> Reference:
    """The best of the heuristics that Tables B.4 to B.9 compare."""
    number = {"FT": 4, "FD": 7}[variant] + list(_COST_DIVISORS).index(name[-1])
    rows = shared.rows(f"{_TABLES}/table_B{number}_fsmtw_{variant}_{name[-1]}.csv")
    return Reference.printed("published", {r["instance"]: r["best_in_table"] for r in rows}[name])


def vehicle_types(
    family: str, cost_class: str, shared: Shared = BESIDE_CHECKOUT
) -> tuple[VehicleType, ...]:
    """Liu and Shen's types A, B, … for a family such as `RC1`, in any number."""
    notes = (shared.folder / "literature/koc-2015-fsmtw-hftw.md").read_text(encoding="utf-8")
    (row,) = re.findall(rf"(?m)^\| {family} \|([\d, ]+)\|([\d, ]+)\|$", notes)
    capacities, costs = (map(float, cell.split(",")) for cell in row)
    return tuple(
        VehicleType(letter, capacity=capacity, fixed_cost=cost / _COST_DIVISORS[cost_class])
        for letter, capacity, cost in zip(ascii_uppercase, capacities, costs, strict=False)
    )


def _family(name: str) -> str:
    return name[:-2]


def _location_reference(row: dict[str, str]) -> Reference:
    reference = Reference.printed("published", row["objective"])
    value = reference.value
    # Many of the heuristic's values have only six significant digits, padded with zeros.
    if row["objective"] != row["cplex_objective"] and float(f"{value:.6g}") == value:
        return replace(reference, precision=0.5 * 10 ** (math.floor(math.log10(value)) - 5))
    return reference
