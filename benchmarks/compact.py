"""The compact models: --method milp."""

import math

from harness import Bench, Reference, Run, main, proofs, times


def small(bench: Bench) -> None:
    """EVRPTW with 5 and 10 customers, on HiGHS."""
    runs = _schneider(bench, ("C5", "C10"))
    bench.show(runs, f"{proofs(runs, 120)} at the reference value; {times(runs)} (target: all 48)")


def fifteen(bench: Bench) -> None:
    """EVRPTW with 15 customers, on HiGHS."""
    runs = _schneider(bench, ("C15",))
    bench.show(runs, f"{proofs(runs, 120)}; {times(runs)} (target: at least 10 of 24)")


def location(bench: Bench) -> None:
    """ELRP with 5 customers, on HiGHS."""
    runs = bench.run(
        bench.command(name, bench.shared.schneider(name), optimum, 120, method="milp", **options)
        for name, options, optimum in bench.shared.location_optima()
        if name.endswith("C5")
    )
    bench.show(runs, f"{proofs(runs)} at the reference value; {times(runs)} (target: all 12)")


def cases(bench: Bench) -> None:
    """Awkward instances of every class, on HiGHS and on SCIP."""
    solvers = ("highs", "scip")
    runs = bench.run(
        bench.command(
            f"{row['instance']} {solver}",
            bench.shared.folder / f"cases/{row['instance']}.json",
            Reference("optimum", math.inf)
            if row["status"] == "infeasible"
            else Reference.printed("optimum", row["objective"], row["vehicles"]),
            seconds=120,
            method="milp",
            solver=solver,
        )
        for solver in solvers
        for row in bench.shared.rows("cases/expected.csv")
    )
    groups = {solver: [run for run in runs if run.variant == solver] for solver in solvers}
    bench.show(
        runs,
        *(
            f"on {name}: {proofs(r)} as expected; {times(r)} (target: all 36)"
            for name, r in groups.items()
        ),
    )


def _schneider(bench: Bench, endings: tuple[str, ...]) -> list[Run]:
    return bench.run(
        bench.command(
            f"{name} {recharge}",
            bench.shared.schneider(name),
            optimum,
            seconds=120,
            method="milp",
            recharge=recharge,
        )
        for (name, recharge), optimum in bench.shared.small_optima().items()
        if name.endswith(endings)
    )


if __name__ == "__main__":
    main(small, fifteen, location, cases)
