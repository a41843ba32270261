"""Several and candidate depots, mixed fleets and shifts, against published values."""

import math
from collections.abc import Iterable, Sequence

import koc
from harness import Bench, Case, Run, gaps, main, proofs, times
from harness.figures import spread
from harness.runs import by_variant
from public_sets import entries, within_one_refuelling

from evrp_exact.formats import read
from evrp_exact.instances import generate
from evrp_exact.problem import Method

# Each family has each cost class, and windows from narrow to wide.
FLEET_SAMPLE = ("R101A", "R107B", "R110C", "C109A", "C101B", "C103C")
VARIANTS: tuple[koc.Variant, ...] = ("FT", "FD")
ALNS_SAMPLES = {
    "mdvrp": ("p01", "p06", "p16", "pr04"),
    "mdvrptw": ("pr01", "pr02", "pr08", "pr13"),
    "prodhon": ("coord50-5-1", "coord50-5-3b", "coord100-5-2", "coord100-10-2b"),
    "barreto": ("coordChrist50", "coordChrist100", "coordDas88", "coordMin134"),
    "hfvrp": ("vfmpfv05", "c50_13hvrp", "c75_17fsmf", "c100_20fsmd"),
    "gvrp": ("AS1_20c3sU1", "AS2_20c3sC6", "AS4_S1_4i6s", "LargeVAInput_111c_21s"),
}


def koc_10(bench: Bench) -> None:
    """FSMLRPTW with 10 customers."""
    _koc(bench, 10, "all 56")


def koc_15(bench: Bench) -> None:
    """FSMLRPTW with 15 customers."""
    _koc(bench, 15, "all 56")


def koc_25(bench: Bench) -> None:
    """FSMLRPTW with 25 customers."""
    _koc(bench, 25, "at least 52 of 56")


def cordeau(bench: Bench) -> None:
    """Cordeau's MDVRP up to 100 customers, and the MDVRPTW pr01 and pr07."""
    small = _sized(bench, "mdvrp", range(101))
    _prove(bench, small + _cases(bench, "mdvrptw", ("pr01", "pr07"), 120))


def lrp_small(bench: Bench) -> None:
    """Location-routing: Prodhon's instances with 20 customers, and Barreto's with up to 36."""
    _prove(bench, _sized(bench, "prodhon", [20]) + _sized(bench, "barreto", range(37)))


def lrp_50(bench: Bench) -> None:
    """Location-routing: Prodhon's instances with 50 customers."""
    runs = bench.run(_sized(bench, "prodhon", [50], seconds=300))
    bench.show(runs, f"{proofs(runs)}; {gaps(runs)} (target: mean at most 2%)", _excess(runs))


def fleet_mix(bench: Bench) -> None:
    """Fleet size and mix with 100 customers, by time (FT) and by distance (FD)."""
    runs = bench.run(
        bench.solve(
            f"{name} {variant}",
            koc.fleet_instance(name, variant, bench.shared),
            koc.fleet_value(name, variant, bench.shared),
            seconds=120,
        )
        for variant in VARIANTS
        for name in FLEET_SAMPLE
    )
    bench.show(
        runs,
        *(
            f"{variant}: {proofs(part)}; {gaps(part)} (target: mean at most 1%); {_excess(part)}"
            for variant, part in by_variant(runs).items()
        ),
    )


def urban(bench: Bench) -> None:
    """The urban problem with 25 customers and 4 depots."""
    runs = bench.run(
        bench.solve(f"urban-25-seed{seed}", generate("urban", 25, seed=seed), None, 120)
        for seed in range(3)
    )
    bench.show(runs, f"{proofs(runs, 120)}; {times(runs)} (target: all 3)", gaps(runs))


def alns(bench: Bench) -> None:
    """The ALNS alone, on four instances of each public set."""
    runs = bench.run(
        case
        for family, names in ALNS_SAMPLES.items()
        for case in _cases(bench, family, names, 30, method="alns")
    )
    bench.show(
        runs,
        *(
            f"set {family}: {_excess(part)} (target: mean at most 1%, on all 4)"
            for family, part in by_variant(runs).items()
        ),
    )


def _koc(bench: Bench, customers: int, target: str) -> None:
    values = koc.location_values(customers, bench.shared)
    runs = bench.run(
        bench.solve(
            f"{name} n={customers}",
            koc.location_instance(name, customers, bench.shared),
            value.reference if value.is_sound else None,
            seconds=120,
        )
        for name, value in values.items()
    )
    theirs = [run for run in runs if values[run.instance].is_proved]
    others = [run for run in runs if not values[run.instance].is_proved]
    bench.show(
        runs,
        f"{proofs(runs, 120)}; {times(runs)} (target: {target}); Koç proved {len(theirs)}",
        f"proofs above a sound value of Koç's: {_above(runs)} (target: none)",
        f"plans below a value that he marks as proved: {_below(theirs)}",
        f"plans below one of his other values: {sum(run.beats_reference for run in others)}",
        extra={"Koç proved": lambda run: "yes" if values[run.instance].is_proved else "no"},
    )


def _prove(bench: Bench, cases: Iterable[Case]) -> None:
    runs = bench.run(cases)
    bench.show(
        runs,
        f"{proofs(runs, 120)}; {times(runs)} (target: all, at the best known values)",
        f"proofs above the best known value: {_above(runs)}",
        f"plans below it: {_below(runs)}",
    )


def _sized(bench: Bench, family: str, sizes: Sequence[int], seconds: float = 120) -> list[Case]:
    files = {name: entry.file for name, entry in entries(family, bench.shared).items()}
    names = [name for name, file in files.items() if len(read(file).customers) in sizes]
    return _cases(bench, family, names, seconds)


def _cases(
    bench: Bench, family: str, names: Iterable[str], seconds: float, method: Method = "bpc"
) -> list[Case]:
    known, cases = entries(family, bench.shared), []
    for name in names:
        label, (file, best) = f"{name} {family}", known[name]
        if family == "gvrp":
            served = within_one_refuelling(read(file))
            cases.append(bench.solve(label, served, best, seconds, method=method))
        else:
            cases.append(bench.command(label, file, best, seconds, method=method))
    return cases


def _excess(runs: Sequence[Run]) -> str:
    return f"above the best known: {spread(run.excess for run in runs)}"


def _above(runs: Sequence[Run]) -> str:
    return _listed(run for run in runs if run.is_proved and run.contradiction)


def _below(runs: Sequence[Run]) -> str:
    return _listed(run for run in runs if run.beats_reference)


def _listed(runs: Iterable[Run]) -> str:
    """Each with its difference from the reference, since depot costs dwarf it as a share."""
    differences = (
        f"{run.outcome.name} ({(run.result.objective or math.inf) - run.reference.value:+.2f})"
        for run in runs
        if run.result and run.reference
    )
    return ", ".join(differences) or "none"


if __name__ == "__main__":
    main(koc_10, koc_15, koc_25, cordeau, lrp_small, lrp_50, fleet_mix, urban, alns)
