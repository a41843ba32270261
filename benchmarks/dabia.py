"""The time-dependent instances of Dabia et al. (2013), built from Solomon's files."""

import math
from dataclasses import replace
from typing import TypeVar

from harness import Reference
from harness.shared import BESIDE_CHECKOUT, Shared

from evrp_exact.formats import read
from evrp_exact.problem import Customer, Depot, Instance, Period, Travel

FOLDER = "benchmarks/tdvrptw-dabia"
SCALE = 10
# Where each period begins, as a share of the horizon, and its speeds on the three classes of arc.
SPEEDS = {
    0.0: (1, 1.16667, 1.5),
    0.2: (0.333333, 0.666667, 1),
    0.3: (0.666667, 1.33333, 1.66667),
    0.7: (0.5, 0.833333, 1.16667),
    0.8: (0.833333, 1, 1.33333),
}

_Place = TypeVar("_Place", Depot, Customer)


def instance(name: str, size: int, shared: Shared = BESIDE_CHECKOUT) -> Instance:
    """The first customers of a file such as "R101". The objective is the routes' duration."""
    solomon = read(shared.classic(name))
    depot = _scaled(solomon.all_depots[0])
    customers = [_scaled(replace(c, service=SCALE * c.service)) for c in solomon.customers[:size]]
    places: list[Depot | Customer] = [depot, *customers]
    points = [(place.x or 0.0, place.y or 0.0) for place in places]
    rows = (shared.folder / FOLDER / f"arc-classes-{size}.txt").read_text().split()[: size + 1]
    # The last column is for the way back to the depot.
    classes = [[int(digit) for digit in row[-1] + row[1:-1]] for row in rows]
    horizon = depot.window[1] if depot.window else 0.0
    travel = Travel(
        ids=tuple(place.id for place in places),
        distance=tuple(tuple(math.floor(SCALE * math.dist(a, b)) for b in points) for a in points),
        periods=tuple(
            Period(share * horizon, tuple(tuple(speeds[k] for k in row) for row in classes))
            for share, speeds in SPEEDS.items()
        ),
    )
    vehicle = replace(solomon.vehicle_types[0], count=None, distance_cost=0, time_cost=1)
    return Instance(
        name=f"{name}_{size}",
        depot=depot,
        customers=tuple(customers),
        vehicle_types=(vehicle,),
        travel=travel,
    )


def optima(size: int, shared: Shared = BESIDE_CHECKOUT) -> dict[str, Reference]:
    """Those of Lera-Romero et al. (2020), by the name of Solomon's file."""
    return {
        row["instance"].partition("_")[0]: Reference.printed("published", row["duration"])
        for row in shared.rows(f"{FOLDER}/values.csv")
        if row["instance"].endswith(f"_{size}") and "OPT" in row["tags"]
    }


def _scaled(place: _Place) -> _Place:
    opens, closes = place.window or (0.0, math.inf)
    return replace(place, window=(SCALE * opens, SCALE * closes))
