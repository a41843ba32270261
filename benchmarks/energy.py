"""Charging that tapers (Montoya's E-VRP-NL), and energy by load (Goeke's mixed fleets)."""

from collections.abc import Container
from itertools import product

from harness import Bench, Case, Reference, gaps, main, proofs, times
from harness.figures import spread
from harness.runs import by_variant

from evrp_exact.instances import mixed_fleet
from evrp_exact.problem import Method, Objective

MONTOYA = "benchmarks/evrp-nl-montoya"
# Of the 20 instances of each size, in the order of their names.
ALNS_SAMPLE = slice(1, None, 7)
OBJECTIVES: tuple[Objective, ...] = ("distance", "cost")
WITHOUT_A_PLAN = ("UK15_05",)  # for the default fleet and seed


def taper_small(bench: Bench) -> None:
    """E-VRP-NL, 10 and 20 customers."""
    _prove(bench, _montoya(bench, (10, 20), 60), 60, "all 40")


def taper_40(bench: Bench) -> None:
    """E-VRP-NL, 40 customers."""
    _prove(bench, _montoya(bench, (40,), 300), 300, "at least 10 of 20")


def taper_alns(bench: Bench) -> None:
    """E-VRP-NL, the ALNS alone on 40 to 160 customers."""
    runs = bench.run(
        case for size in (40, 80, 160) for case in _montoya(bench, (size,), 60, "alns")[ALNS_SAMPLE]
    )
    excess = spread(run.excess for run in runs)
    bench.show(runs, f"above the best known: {excess} (target: mean at most 1%)")


def mixed(bench: Bench) -> None:
    """Mixed fleets from the pollution-routing files, 10 to 25 customers."""
    runs = bench.run(_mixed(bench, (10, 15, 20, 25), 5))
    bench.show(
        runs,
        *(
            f"by {objective}: {proofs(part, 120)}; {times(part)} (target: all 20)"
            for objective, part in by_variant(runs).items()
        ),
    )


def mixed_50(bench: Bench) -> None:
    """Mixed fleets from the pollution-routing files, 50 customers."""
    runs = bench.run(_mixed(bench, (50,), 3))
    bench.show(
        runs,
        *(
            f"by {objective}: {proofs(part)}; {gaps(part)} (target: each at most 2%)"
            for objective, part in by_variant(runs).items()
        ),
    )


def _montoya(
    bench: Bench, sizes: Container[int], seconds: float, method: Method = "bpc"
) -> list[Case]:
    return [
        bench.command(
            row["instance"],
            bench.shared.folder / MONTOYA / f"instances/{row['instance']}.xml",
            Reference.printed("plan", row["hours_driving_and_charging"]),
            seconds,
            method=method,
        )
        for row in sorted(bench.shared.rows(f"{MONTOYA}/values.csv"), key=lambda r: r["instance"])
        if int(row["customers"]) in sizes
    ]


def _prove(bench: Bench, cases: list[Case], seconds: float, target: str) -> None:
    runs = bench.run(cases)
    bench.show(
        runs,
        f"{proofs(runs, seconds)}; {times(runs)} (target: {target}); {gaps(runs)}",
        f"plans below the best known: {sum(run.beats_reference for run in runs)}",
    )


def _mixed(bench: Bench, sizes: tuple[int, ...], count: int) -> list[Case]:
    cases = []
    for objective, size in product(OBJECTIVES, sizes):
        files = sorted((bench.shared.folder / "benchmarks/prp-uk").glob(f"UK{size}_*.txt"))
        for file in [file for file in files if file.stem not in WITHOUT_A_PLAN][:count]:
            instance = mixed_fleet(file, objective=objective)
            cases.append(bench.solve(f"{file.stem} {objective}", instance, None, 120))
    return cases


if __name__ == "__main__":
    main(taper_small, taper_40, taper_alns, mixed, mixed_50)
