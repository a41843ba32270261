"""More threads, and ten times the usual size."""

from collections.abc import Sequence

from harness import Bench, Run, gaps, geometric_mean, main, memory
from harness.commands import EVRP_EXACT

from evrp_exact.batch.process import supervise
from evrp_exact.formats import write
from evrp_exact.instances import generate
from evrp_exact.reporting.text import figure

SOLOMON = ("C104", "R201", "RC201")
SCHNEIDER = ("c101_21", "c201_21", "r201_21")
# Wide windows, so that most of the time goes on pricing. None of them is proved in the time.
PRICING_HEAVY = ("r104_21", "r208_21", "r211_21", "rc204_21", "rc208_21")
# The last digits of a bound come slowly, and at no steady pace.
NEARLY = 0.998


def threads(bench: Bench) -> None:
    """Proofs on one thread and on two."""
    runs = _on_one_and_two_threads(bench, SOLOMON, SCHNEIDER, seconds=120)
    pairs = [
        pair for pair in zip(runs[::2], runs[1::2], strict=True) if all(r.is_proved for r in pair)
    ]
    speed_up = geometric_mean(one.seconds / two.seconds for one, two in pairs)
    bench.show(
        runs,
        f"two threads are {speed_up:.2f} times as fast as one, by geometric mean over the "
        f"{len(pairs)} of {len(runs) // 2} instances that both prove (target: at least 1.3)",
        f"{memory(runs)} (target: under 2 GB)",
    )


def threads_pricing(bench: Bench) -> None:
    """The time to the same bound on one thread and on two, where pricing dominates."""
    runs = _on_one_and_two_threads(bench, (), PRICING_HEAVY, seconds=30)
    bounds = {run.outcome.name: _bounds_over_time(run) for run in runs}

    def seconds_to_common_bound(run: Run) -> float:
        both = (bounds[other.outcome.name] for other in runs if other.instance == run.instance)
        common = NEARLY * min(history[-1][1] for history in both)
        return next(seconds for seconds, bound in bounds[run.outcome.name] if bound >= common)

    times = [seconds_to_common_bound(run) for run in runs]
    speed_up = geometric_mean(one / two for one, two in zip(times[::2], times[1::2], strict=True))
    bench.show(
        runs,
        f"two threads reach {NEARLY:.1%} of the lower of the two final bounds {speed_up:.2f} times "
        "as fast as one, by geometric mean (target: at least 1.3)",
        extra={"Seconds to it": lambda run: figure(seconds_to_common_bound(run))},
    )


def _bounds_over_time(run: Run) -> list[tuple[float, float]]:
    """The seconds include the command's start-up. A run without a bound ends with one of 0."""
    if run.result is None or not run.has_bound:
        return [(run.seconds, 0.0)]
    statistics = run.result.statistics
    start_up = run.seconds - statistics.seconds
    return [(start_up + step.seconds, step.lower_bound or 0.0) for step in statistics.history]


def _on_one_and_two_threads(
    bench: Bench, solomon: Sequence[str], schneider: Sequence[str], seconds: float
) -> list[Run]:
    best = bench.shared.best_known("partial")
    problems = [
        *((n, bench.shared.classic(n), None, {}) for n in solomon),
        *((n, bench.shared.schneider(n), best[n], {"recharge": "partial"}) for n in schneider),
    ]
    return bench.run(
        (
            bench.command(
                f"{name} {label}",
                file,
                plan,
                seconds,
                objective="distance",
                threads=count,
                **options,
            )
            for name, file, plan, options in problems
            for count, label in ((1, "one thread"), (2, "two threads"))
        ),
        alone=True,
    )


def thousand(bench: Bench) -> None:
    """1,000 customers and 100 stations."""
    bench.folder.mkdir(parents=True, exist_ok=True)
    file, plan = bench.folder / "thousand.json", bench.folder / "thousand-plan.json"
    write(generate("evrptw", 1000, stations=100), file)
    (run,) = bench.run([bench.command("thousand", file, None, seconds=60)], alone=True)
    summary = [f"{gaps([run])}; {memory([run])} (target: both in 60 s, under 4 GB)"]
    if run.result and run.has_plan:
        write(run.result, plan)
        check = supervise([*EVRP_EXACT, "validate", str(file), str(plan)], cancelled=lambda: False)
        summary.append(f"`validate` takes {check.seconds:.2f} s (target: under 2 s)")
        if check.status != 0:
            bench.faults.append(f"WRONG thousand: validate ends with status {check.status}")
    bench.show([run], *summary)


if __name__ == "__main__":
    main(threads, threads_pricing, thousand)
