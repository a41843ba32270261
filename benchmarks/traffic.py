"""Speeds by time of day: Erdelić's time-dependent EVRPTW, and Dabia's time-dependent VRPTW."""

from itertools import product

import dabia
from harness import Bench, Reference, Run, gaps, main, proofs, times
from harness.figures import spread
from harness.runs import by_variant

OBJECTIVES = {"travel_time": "vehicles-driving-time", "total_time": "vehicles-time"}
PROFILES = ("A1", "D3")
LARGE = ("c101", "c205", "r105", "r208", "rc103", "rc202")


def small(bench: Bench) -> None:
    """Time-dependent EVRPTW, 5 and 10 customers, full recharge."""
    _prove(bench, ("C5", "C10"), 10, "all 24")


def fifteen(bench: Bench) -> None:
    """Time-dependent EVRPTW, 15 customers, full recharge."""
    _prove(bench, ("C15",), 60, "at least 10 of 12")


def large(bench: Bench) -> None:
    """Time-dependent EVRPTW, 100 customers, against Erdelić's plans."""
    folder = bench.shared.folder / "literature/tables/erdelic-2021"
    # He has no table of total time under D3.
    runs = bench.run(
        bench.command(
            f"{name} {profile} {objective}",
            bench.shared.schneider(f"{name}_21"),
            Reference.printed("published", row["objective"], row["vehicles"]),
            120,
            speed_profile=profile,
            objective=objective,
        )
        for (kind, objective), profile in product(OBJECTIVES.items(), PROFILES)
        for table in folder.glob(f"*_td_fr_{kind}_{profile}.csv")
        for row in bench.shared.rows(str(table))
        if (name := row["instance"].lower()) in LARGE
    )
    bench.show(runs, *(f"{name}: {_against_his(part)}" for name, part in by_variant(runs).items()))


def dabia_25(bench: Bench) -> None:
    """Dabia's instances with 25 customers, by duration from a free departure."""
    runs = bench.run(
        bench.solve(name, dabia.instance(name, 25, bench.shared), optimum, 60)
        for name, optimum in dabia.optima(25, bench.shared).items()
    )
    differing = (r for r in runs if r.is_proved and (r.contradiction or r.beats_reference))
    bench.show(
        runs,
        f"{proofs(runs, 60)}; {times(runs)} (target: at least 50 of 56); {gaps(runs)}",
        f"proofs off the published optimum: {', '.join(r.instance for r in differing) or 'none'}",
    )


def _prove(bench: Bench, sizes: tuple[str, ...], seconds: float, target: str) -> None:
    names = dict.fromkeys(name for name, _ in bench.shared.small_optima() if name.endswith(sizes))
    runs = bench.run(
        bench.command(
            f"{name} {profile} {objective}",
            bench.shared.schneider(name),
            None,
            seconds,
            speed_profile=profile,
            objective=objective,
        )
        for profile, objective, name in product(PROFILES, OBJECTIVES.values(), names)
    )
    bench.show(
        runs,
        *(
            f"{variant}: {proofs(part, seconds)}; {times(part)} (target: {target})"
            for variant, part in by_variant(runs).items()
        ),
    )


def _against_his(runs: list[Run]) -> str:
    extra = [
        run.reference.extra_vehicles(run.result) for run in runs if run.reference and run.result
    ]
    return (
        f"{gaps(runs)}; a larger fleet than his on {sum(n > 0 for n in extra)}, and a smaller one "
        f"on {sum(n < 0 for n in extra)}; above his value at the same fleet: "
        f"{spread(run.excess for run in runs)} (target: mean at most 1%)"
    )


if __name__ == "__main__":
    main(small, fifteen, large, dabia_25)
