"""Proofs of small and mid-size EVRPTW instances."""

from harness import RECHARGES, Bench, main, memory, proofs, times


def optima(bench: Bench) -> None:
    """Schneider's 36 small instances, under both policies and both objectives."""
    runs = bench.run(
        bench.command(
            f"{name} {recharge}, {objective}",
            bench.shared.schneider(name),
            optimum,
            seconds=30,
            recharge=recharge,
            objective=objective,
        )
        for objective in ("vehicles-distance", "distance")
        for (name, recharge), optimum in bench.shared.small_optima(
            any_fleet=objective == "distance"
        ).items()
    )
    fleet_first = [run for run in runs if run.variant.endswith("vehicles-distance")]
    bench.show(
        runs,
        f"{proofs(runs)} at the reference value; {times(runs)} "
        "(target: all 144, median at most 1 s, none over 30 s)",
        f"fewest vehicles first: {proofs(fleet_first)}; {times(fleet_first)} "
        "(target: all 72, none over 5 s, at most 60 s in all)",
        f"{memory(runs)} (target: under 2 GB)",
    )


def mid_size(bench: Bench) -> None:
    """The 25- and 50-customer subsets of Desaulniers et al. (2016), least distance."""
    runs = bench.run(
        bench.solve(f"{name} {recharge}", instance, value, seconds=120)
        for recharge in RECHARGES
        for name, (instance, value) in bench.shared.subsets(recharge).items()
        if value is not None
    )
    bench.show(
        runs,
        f"{proofs(runs)} at no more than the published value; {times(runs)} (target: all 10)",
        f"{memory(runs)} (target: under 2 GB)",
    )


if __name__ == "__main__":
    main(optima, mid_size)
