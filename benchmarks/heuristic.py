"""The ALNS on the EVRPTW: alone, and as the start of a proof."""

from collections.abc import Sequence

from harness import Bench, Run, geometric_mean, main, proofs
from harness.figures import spread

from evrp_exact.problem import Recharge


def full(bench: Bench) -> None:
    """The 56 instances with 100 customers: full recharge."""
    _large(bench, "full", max_vehicles=447)


def partial(bench: Bench) -> None:
    """The 56 instances with 100 customers: partial recharge."""
    _large(bench, "partial", max_vehicles=433)


def small(bench: Bench) -> None:
    """The 36 small instances, under both policies."""
    runs = bench.run(
        bench.command(
            f"{name} {recharge}",
            bench.shared.schneider(name),
            optimum,
            seconds=2,
            method="alns",
            recharge=recharge,
        )
        for (name, recharge), optimum in bench.shared.small_optima().items()
    )
    reached = sum(run.reaches_reference for run in runs)
    bench.show(runs, f"{reached} of {len(runs)} optima reached (target: all 72, within 2 s each)")


def start(bench: Bench) -> None:
    """Proofs with and without the ALNS start: 25 and 50 customers, partial recharge."""
    variants = {"with ALNS": None, "without": 0}
    runs = bench.run(
        bench.solve(f"{name} {variant}", instance, value, seconds=60, iterations=iterations)
        for name, (instance, value) in bench.shared.subsets("partial").items()
        for variant, iterations in variants.items()
    )
    bench.show(
        runs,
        *(
            _effort(variant, [run for run in runs if run.variant == variant])
            for variant in variants
        ),
    )


def _large(bench: Bench, recharge: Recharge, max_vehicles: int) -> None:
    best = bench.shared.best_known(recharge)
    tuning = list(best)[::3]
    runs = bench.run(
        bench.command(
            name, bench.shared.schneider(name), plan, 30, method="alns", recharge=recharge
        )
        for name, plan in best.items()
    )
    bench.show(
        runs,
        f"all: {_quality(runs)} (target: at most {max_vehicles} vehicles; "
        "at an equal fleet, mean at most 1%, largest at most 3%)",
        f"the tuning third: {_quality([run for run in runs if run.instance in tuning])}",
        f"the rest: {_quality([run for run in runs if run.instance not in tuning])}",
        extra={"Tuned on": lambda run: "yes" if run.instance in tuning else "no"},
    )


def _quality(runs: Sequence[Run]) -> str:
    planned = [run for run in runs if run.has_plan]
    ours = sum(run.result.vehicles or 0 for run in planned if run.result)
    best = sum(run.reference.vehicles or 0 for run in planned if run.reference)
    return (
        f"{len(planned)} plans for {len(runs)} instances, {ours} vehicles (best known: {best}); "
        f"above the best known distance at an equal fleet: {spread(run.excess for run in runs)}"
    )


def _effort(variant: str, runs: Sequence[Run]) -> str:
    nodes = sum(run.result.statistics.nodes for run in runs if run.result)
    mean = geometric_mean(run.seconds for run in runs)
    return f"{variant}: {proofs(runs)}, {nodes} nodes in all, geometric mean {mean:.2f} s"


if __name__ == "__main__":
    main(full, partial, small, start)
