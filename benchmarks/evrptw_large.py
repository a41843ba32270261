"""Bounds and proofs on Schneider's 56 instances with 100 customers."""

from collections.abc import Sequence

from harness import Bench, Case, Run, gaps, main, memory, proofs, times
from harness.commands import CommandJob, flags

from evrp_exact.problem import Objective, Recharge


def root(bench: Bench) -> None:
    """The converged root bound: partial recharge, least distance."""
    # With a time limit, `bound` would go on past the root. So it gets none, and is killed instead.
    options = flags(recharge="partial", objective="distance")
    best = bench.shared.best_known("partial")
    runs = bench.run(
        Case(
            CommandJob(name, "bound", bench.shared.schneider(name), options, bench.limit(180)),
            best[name],
        )
        for name in ("c101_21", "r101_21")
    )
    converged = sum(
        run.has_bound and not run.is_wrong and run.seconds <= 60
        for run in runs
        if run.result and run.result.stopped_by is None
    )
    bench.show(
        runs,
        f"{converged} of {len(runs)} converged within 60 s, no higher than the best known plan; "
        f"{times(runs)} (target: both)",
    )


def partial(bench: Bench) -> None:
    """All 56: partial recharge, least distance."""
    runs = _run(bench, "partial", "distance")
    target = "a bound on all 56, at least 12 proved, mean gap at most 2.5%, none above 10%"
    _show_distance(bench, runs, target, c101=1043.38)


def full(bench: Bench) -> None:
    """Every third instance: full recharge, least distance."""
    runs = _run(bench, "full", "distance", every=3)
    target = "a bound on all 19, about 4 proved, mean gap about 2.5%, none above 10%"
    _show_distance(bench, runs, target, c101=1053.83)


def fleet_partial(bench: Bench) -> None:
    """All 56: partial recharge, fewest vehicles first."""
    _show_fleet(bench, _run(bench, "partial", "vehicles-distance"))


def fleet_full(bench: Bench) -> None:
    """Every third instance: full recharge, fewest vehicles first."""
    _show_fleet(bench, _run(bench, "full", "vehicles-distance", every=3))


def _run(bench: Bench, recharge: Recharge, objective: Objective, every: int = 1) -> list[Run]:
    return bench.run(
        bench.command(
            name, bench.shared.schneider(name), best, 120, recharge=recharge, objective=objective
        )
        for name, best in list(bench.shared.best_known(recharge).items())[::every]
    )


def _show_distance(bench: Bench, runs: Sequence[Run], target: str, c101: float) -> None:
    bench.show(
        runs,
        f"{proofs(runs)}; {gaps(runs)} (target: {target}; c101_21 proved, at most {c101})",
        "the reference is the best known plan with fewest vehicles, which need not be the shortest",
        f"{memory(runs)} (target: under 2 GB)",
    )


def _show_fleet(bench: Bench, runs: Sequence[Run]) -> None:
    results = [run.result for run in runs if run.result and run.result.vehicles_lower_bound]
    fleets_proved = sum(result.vehicles == result.vehicles_lower_bound for result in results)
    bench.show(
        runs,
        f"a fleet bound on {len(results)} of {len(runs)}, the fleet proved on {fleets_proved}, "
        f"and {proofs(runs)} in full (target: a fleet bound on each, none above a replayed plan)",
        f"{gaps(runs)}; {sum(run.beats_reference for run in runs)} better than the best known",
        f"{memory(runs)} (target: under 2 GB)",
    )


if __name__ == "__main__":
    main(root, partial, full, fleet_partial, fleet_full)
