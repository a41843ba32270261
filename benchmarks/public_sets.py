"""The public sets with several depots, mixed fleets or refuelling, and their best known values."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from harness import Reference
from harness.shared import BESIDE_CHECKOUT, Shared

from evrp_exact.problem import Instance

# The folder, the pattern of its files, the column of its values, and their decimals.
_SETS = {
    "mdvrp": ("mdvrp-cordeau", "*.txt", "best_known", 2),
    "mdvrptw": ("mdvrptw-cordeau", "*.txt", "best_known", 2),
    "prodhon": ("lrp", "prodhon/*.dat", "best_known", 0),
    "barreto": ("lrp", "barreto/*.dat", "best_known", 1),
    "hfvrp": ("hfvrp-golden-taillard", "*/*.txt", "value", 2),
    "gvrp": ("gvrp-erdogan", "*.txt", "distance", 2),
}


class Entry(NamedTuple):
    file: Path
    reference: Reference


def entries(name: str, shared: Shared = BESIDE_CHECKOUT) -> dict[str, Entry]:
    """The instances of a set that have a value. None of the sets comes with routes to replay."""
    folder, pattern, column, decimals = _SETS[name]
    files = {file.stem: file for file in (shared.folder / "benchmarks" / folder).glob(pattern)}
    return {
        row["instance"]: Entry(
            files[row["instance"]],
            Reference("published", float(row[column]), precision=0.5 * 10**-decimals),
        )
        for row in shared.rows(f"benchmarks/{folder}/values.csv")
        if row["instance"] in files and row[column]
    }


def within_one_refuelling(instance: Instance) -> Instance:
    """The G-VRP's values leave out the customers whose own round trip needs more than one stop."""
    (depot,), (vehicle,) = instance.all_depots, instance.vehicle_types
    assert vehicle.battery and vehicle.max_duration
    reach, limit = vehicle.battery.capacity / vehicle.battery.consumption, vehicle.max_duration

    def length(*stops: str) -> float:
        legs = (instance.leg(*pair) for pair in pairwise(stops))
        return sum(leg.distance if leg else math.inf for leg in legs)

    def fits(idle: float, *stretches: float) -> bool:
        return max(stretches) <= reach and idle + sum(stretches) / instance.travel.speed <= limit

    served = tuple(
        c
        for c in instance.customers
        if fits(c.service, length(depot.id, c.id, depot.id))
        or any(
            fits(c.service + s.stop_time, length(depot.id, c.id, s.id), length(s.id, depot.id))
            for s in instance.stations
        )
    )
    return replace(instance, customers=served)
