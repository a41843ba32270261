"""What each operator of the ALNS is worth: runs with one switched off at a time.

Each cell is the mean excess over the reference, in percent, of runs of equal CPU time; a vehicle
more than the best known counts as 5%. The change comes with its standard error over the runs.
The electric instances are from the tuning third.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass, fields
from pathlib import Path
from statistics import fmean, stdev

from harness.shared import CHECKOUT, Shared

from evrp_exact.formats import read
from evrp_exact.heuristics import Search, Settings
from evrp_exact.heuristics.kernel import Rank, problem_of
from evrp_exact.instances import generate
from evrp_exact.network.network import Network, build_network
from evrp_exact.network.route import IndexedRoute
from evrp_exact.problem import Instance, Recharge
from evrp_exact.runtime.budget import Budget

PERCENT_PER_VEHICLE = 5
CALIBRATION_ITERATIONS = 1500
SWITCHES = [field.name for field in fields(Settings)]
# These act on one family alone. All others are measured on the EVRPTW and the classic problems.
SPECIAL = {
    "carrier_noise": "carrier",
    "type_change": "carrier",
    "station_opening": "location",
    "station_closing": "location",
    "station_swap": "location",
    "fleet_change": "scenarios",
    "sequence_insertion": "rounded",
}

# Without a reference, the best plan of the whole table is taken.
Case = tuple[Instance, Rank | None]


@dataclass(frozen=True)
class Families:
    shared: Shared

    def evrptw(self) -> list[Case]:
        chosen: dict[str, Recharge] = {"c104": "full", "r105": "full", "r211": "full"}
        chosen |= {"r111": "partial", "rc103": "partial", "rc204": "partial"}
        cases: list[Case] = []
        for name, recharge in chosen.items():
            best = self.shared.best_known(recharge)[f"{name}_21"]
            instance = read(self.shared.schneider(f"{name}_21"), recharge=recharge)
            cases.append((instance, (best.vehicles or 0, best.value)))
        return cases

    def classic(self) -> list[Case]:
        cvrp = {n: read(self.shared.classic(n)) for n in ("A-n80-k10", "E-n76-k10", "P-n70-k10")}
        solomon = {
            name: read(self.shared.classic(name), rounding="truncate1", objective="distance")
            for name in ("R109", "R201", "RC102")
        }
        return [(i, (0, self.shared.classic_value(n))) for n, i in (cvrp | solomon).items()]

    def carrier(self) -> list[Case]:
        rows = {row["instance"]: row for row in self.shared.rows("reference/vrppc.csv")}
        folder = self.shared.folder / "benchmarks/vrppc-rebuilt"
        return [
            (read(folder / f"{name}.txt"), (0, float(rows[name]["best_known"])))
            for name in ("CE-07", "CE-H-06", "CE-H-11", "CE-H-12")
        ]

    def location(self) -> list[Case]:
        files = (self.shared.schneider(f"{name}_21") for name in ("c104", "r105", "rc106"))
        return [(read(f, locate=True, station_cost=30, vehicle_cost=100), None) for f in files]

    def scenarios(self) -> list[Case]:
        return [(generate("relrp", 60, seed=seed), None) for seed in range(3)]

    def rounded(self) -> list[Case]:
        files = (self.shared.schneider(f"{name}_21") for name in ("c104", "r105"))
        return [(read(file, rounding="nearest"), None) for file in files]


def timed_run(network: Network, settings: Settings, seed: int, count: int) -> tuple[Rank, float]:
    plans: list[list[IndexedRoute]] = []
    started = time.process_time()
    Search(network, seed, settings=settings).run(Budget(), plans.append, count)
    return problem_of(network).rank(plans[-1]), time.process_time() - started


def ranks_in(seconds: float, network: Network, off: str, seeds: int) -> list[Rank]:
    """A short run turns CPU time into iterations, so that a busy machine does not matter."""
    settings = Settings(**dict.fromkeys(off.split("+") if off else (), False))
    _, spent = timed_run(network, settings, 0, CALIBRATION_ITERATIONS)
    count = round(CALIBRATION_ITERATIONS * seconds / spent)
    return [timed_run(network, settings, seed, count)[0] for seed in range(seeds)]


def excess(rank: Rank, reference: Rank) -> float:
    if rank[0] != reference[0]:
        return PERCENT_PER_VEHICLE * (rank[0] - reference[0])
    return 100 * (rank[1] / reference[1] - 1)


def print_family(
    name: str, cases: list[Case], switches: list[str], seconds: float, seeds: int
) -> None:
    excesses: dict[str, list[float]] = {off: [] for off in ("", *switches)}
    for instance, reference in cases:
        network = build_network(instance)
        ranks = {off: ranks_in(seconds, network, off, seeds) for off in excesses}
        best = reference or min(map(min, ranks.values()))
        for off, found in ranks.items():
            excesses[off] += [excess(rank, best) for rank in found]
    for off, values in excesses.items():
        changes = [without - base for without, base in zip(values, excesses[""], strict=True)]
        change = (
            f"{fmean(changes):+.2f} ± {stdev(changes) / len(changes) ** 0.5:.2f}" if off else ""
        )
        print(f"| {name} | {off or 'nothing'} | {fmean(values):.2f} | {change} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "switches", nargs="*", metavar="SWITCH", help="or A+B; default: each in turn"
    )
    parser.add_argument("--family", action="append", help="only this one; may be repeated")
    parser.add_argument("--seconds", type=float, default=5, help="of CPU time a run; default: 5")
    parser.add_argument("--seeds", type=int, default=3, help="default: 3")
    parser.add_argument("--shared", type=Path, default=CHECKOUT.parent / "shared")
    options = parser.parse_args()
    if unknown := {name for group in options.switches for name in group.split("+")} - {*SWITCHES}:
        parser.error(f"no switch {min(unknown)}; there are {', '.join(SWITCHES)}")
    by_family: dict[str, list[str]] = {}
    for switch in options.switches or SWITCHES:
        for family in [SPECIAL[switch]] if switch in SPECIAL else ["evrptw", "classic"]:
            by_family.setdefault(family, []).append(switch)
    print("| Family | Switched off | Excess, % | Change |\n|---|---|--:|--:|")
    for family, switches in by_family.items():
        if family in (options.family or by_family):
            cases: Callable[[], list[Case]] = getattr(Families(Shared(options.shared)), family)
            print_family(family, cases(), switches, options.seconds, options.seeds)


if __name__ == "__main__":
    main()
