"""Pickup and delivery: Li and Lim's PDPTW, and Goeke's PDPTW with electric vehicles."""

from harness import Bench, Case, Reference, Run, gaps, main, proofs, times
from harness.figures import spread

from evrp_exact.problem import Method

TABLES = "literature/tables/goeke-2018"
LI_LIM = "benchmarks/pdptw-li-lim-100"
EVERY_THIRD = slice(None, None, 3)


def goeke_small(bench: Bench) -> None:
    """PDPTW-EV, 6 to 18 locations."""
    rows = bench.shared.rows(f"{TABLES}/pdptw_ev_small_table5_1.csv")
    runs = bench.run(_goeke(bench, row, 60) for row in rows)
    closed = {_name(row) for row in rows if row["proved_optimal"] == "true"}
    below = [run.instance for run in runs if run.beats_reference]
    bench.show(
        runs,
        f"{proofs(runs, 60)}; {times(runs)} (target: all 36)",
        f"at or below his value: {sum(run.reaches_reference for run in runs)} (target: all 36)",
        f"below it: {', '.join(below) or 'none'}",
        f"of those, marked as proved by him: {', '.join(sorted(closed & {*below})) or 'none'}",
    )


def goeke_large(bench: Bench) -> None:
    """PDPTW-EV, every third of the 56 with 100 locations."""
    rows = sorted(bench.shared.rows(f"{TABLES}/pdptw_ev_large_table5_2.csv"), key=_name)
    runs = bench.run(_goeke(bench, row, 120) for row in rows[EVERY_THIRD])
    bench.show(runs, f"{proofs(runs)}; {gaps(runs)}", _against_references(runs, "none more"))


def li_lim(bench: Bench) -> None:
    """PDPTW, the 29 of series 1 with 100 locations."""
    runs = bench.run(case for case in _li_lim(bench, 120, "bpc") if case.job.name[-3] == "1")
    proved = [run for run in runs if run.is_proved]
    bench.show(
        runs, f"{proofs(runs, 120)} (target: at least 15); those: {times(proved)}", gaps(runs)
    )


def li_lim_alns(bench: Bench) -> None:
    """PDPTW, the ALNS alone on every third of the 56 with 100 locations."""
    runs = bench.run(_li_lim(bench, 30, "alns")[EVERY_THIRD])
    bench.show(runs, _against_references(runs, "at most one more"))


def _name(row: dict[str, str]) -> str:
    return row["instance"].replace("-", "C")


def _goeke(bench: Bench, row: dict[str, str], seconds: float) -> Case:
    file = bench.shared.folder / f"benchmarks/pdptw-ev-goeke/{_name(row)}.txt"
    reference = Reference.printed("published", row["objective"], row["vehicles"])
    return bench.command(_name(row), file, reference, seconds)


def _li_lim(bench: Bench, seconds: float, method: Method) -> list[Case]:
    return [
        bench.command(
            row["instance"],
            bench.shared.folder / LI_LIM / f"{row['instance']}.txt",
            Reference.printed("plan", row["distance"], row["vehicles"]),
            seconds,
            method=method,
        )
        for row in sorted(bench.shared.rows(f"{LI_LIM}/values.csv"), key=_name)
    ]


def _against_references(runs: list[Run], target: str) -> str:
    plans = [(run.reference, run.result) for run in runs if run.has_plan]
    extra = sum(known.extra_vehicles(result) for known, result in plans if known and result)
    return (
        f"a plan on {len(plans)} of {len(runs)}; {extra:+} vehicles in all (target: {target}); "
        f"above the reference at the same fleet: {spread(run.excess for run in runs)}"
    )


if __name__ == "__main__":
    main(goeke_small, goeke_large, li_lim, li_lim_alns)
