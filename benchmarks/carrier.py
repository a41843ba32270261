"""The VRPPC instances of Bolduc et al. (2008), against the results of Goeke (2018)."""

from collections.abc import Collection

from harness import Bench, Reference, Run, gaps, main, proofs
from harness.figures import spread

from evrp_exact.reporting.text import figure, percent

PROVED_IN_FIVE_MINUTES = ("CE-01", "CE-06", "CE-H-06")


def closed(bench: Bench) -> None:
    """Instances that Goeke proved."""
    runs = _run(bench, (*PROVED_IN_FIVE_MINUTES, "CE-H-01", "CE-02"), seconds=300)
    theirs = {name: row["goeke_seconds_to_prove"] for name, row in _rows(bench).items()}
    quick = sum(run.is_proved and run.seconds <= float(theirs[run.instance]) / 2 for run in runs)
    first = [run for run in runs if run.instance in PROVED_IN_FIVE_MINUTES]
    bench.show(
        runs,
        f"{', '.join(PROVED_IN_FIVE_MINUTES)}: {proofs(first, 300)} (target: all 3)",
        *(
            f"CE-H-01: bounded {percent(_shortfall(run))} below the optimum (target: within 1%)"
            for run in runs
            if run.instance == "CE-H-01"
        ),
        f"{quick} of {len(runs)} proved in at most half of Goeke's time (target: all 5)",
        extra={"Goeke's seconds": lambda run: theirs[run.instance]},
    )


def alns(bench: Bench) -> None:
    """The ALNS alone, on the original and confirmed files."""
    names = [name for name, row in _rows(bench).items() if row["file"] != "unconfirmed"]
    runs = _run(bench, names, seconds=30, method="alns")
    excess = spread(run.excess for run in runs)
    bench.show(runs, f"above the best known: {excess} (target: mean at most 0.3%, on all 10)")


def still_open(bench: Bench) -> None:
    """Instances that Goeke's runs of two hours left open."""
    runs = _run(bench, ("CE-12", "CE-14", "CE-H-12"), seconds=1800)
    theirs = {name: float(row["goeke_lower_bound"]) for name, row in _rows(bench).items()}
    extra = {"Goeke's bound": lambda run: figure(theirs[run.instance])}
    bench.show(runs, f"{proofs(runs)}; {gaps(runs)}", extra=extra)


def _rows(bench: Bench) -> dict[str, dict[str, str]]:
    return {row["instance"]: row for row in bench.shared.rows("reference/vrppc.csv")}


def _run(bench: Bench, names: Collection[str], seconds: float, method: str = "bpc") -> list[Run]:
    rows, cases = _rows(bench), []
    for name in names:
        row = rows[name]
        folder = "vrppc-bolduc" if row["file"] == "original" else "vrppc-rebuilt"
        file = bench.shared.folder / "benchmarks" / folder / f"{name}.txt"
        is_proved = bool(row["goeke_seconds_to_prove"])
        best = Reference.printed("optimum" if is_proved else "plan", row["best_known"])
        cases.append(bench.command(name, file, best, seconds, method=method))
    return bench.run(cases)


def _shortfall(run: Run) -> float | None:
    if run.result is None or run.result.lower_bound is None or run.reference is None:
        return None
    return max(0.0, 1 - run.result.lower_bound / run.reference.value)


if __name__ == "__main__":
    main(closed, alns, on_request=[still_open])
