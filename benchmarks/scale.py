"""More threads, and ten times the usual size."""

from harness import Bench, gaps, geometric_mean, main, memory
from harness.commands import EVRP_EXACT

from evrp_exact.batch.process import supervise
from evrp_exact.formats import write
from evrp_exact.instances import generate

# Long routes, so that most of a proof is pricing.
SOLOMON = ("C104", "R201", "RC201")
SCHNEIDER = ("c101_21", "c201_21", "r201_21")


def threads(bench: Bench) -> None:
    """Proofs on one thread and on two."""
    best = bench.shared.best_known("partial")
    problems = [
        *((n, bench.shared.classic(n), None, {}) for n in SOLOMON),
        *((n, bench.shared.schneider(n), best[n], {"recharge": "partial"}) for n in SCHNEIDER),
    ]
    runs = bench.run(
        (
            bench.command(
                f"{name} {label}", file, plan, 120, objective="distance", threads=count, **options
            )
            for name, file, plan, options in problems
            for count, label in ((1, "one thread"), (2, "two threads"))
        ),
        alone=True,
    )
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
    main(threads, thousand)
