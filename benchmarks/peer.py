"""Our whole command against the search time of VRPSolverEasy, on CVRP and VRPTW instances.

The peer runs twice: alone, and informed of an upper bound just above the optimum.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path

from harness import Bench, Case, Reference, Run, geometric_mean, main, memory, proofs
from harness.commands import PeerJob

from evrp_exact.problem import InputError
from evrp_exact.reporting.text import figure

SECONDS = 120
UNLISTED = ("A-n46-k7", "A-n55-k9", "B-n52-k7", "P-n50-k7", "C102", "C205", "R110", "RC106")


def listed(bench: Bench) -> None:
    """The 26 instances of the reference table."""
    rows = bench.shared.rows("reference/peer-vrpsolvereasy.csv")
    _compare(bench, {row["instance"]: Reference("optimum", float(row["optimum"])) for row in rows})


def unlisted(bench: Bench) -> None:
    """Eight more instances of the same kind."""
    _compare(
        bench, {name: Reference("plan", bench.shared.classic_value(name)) for name in UNLISTED}
    )


def _compare(bench: Bench, references: Mapping[str, Reference]) -> None:
    runs = bench.run(case for item in references.items() for case in _cases(bench, *item))
    ours, alone, informed = (
        {run.instance: run for run in runs if run.variant == variant}
        for variant in ("", "peer", "informed peer")
    )

    def seconds(run: Run) -> float:
        """A run that proves nothing counts as the whole limit."""
        return run.seconds if run.is_proved else bench.limit(SECONDS)

    def ratio(run: Run, rival: Mapping[str, Run]) -> float:
        return seconds(run) / max(0.01, seconds(rival[run.instance]))

    def summary(side: Mapping[str, Run]) -> str:
        mean = geometric_mean(map(seconds, side.values()))
        return f"{proofs(list(side.values()))}, geometric mean {mean:.2f} s"

    to_alone, to_informed = (
        geometric_mean(ratio(run, rival) for run in ours.values()) for rival in (alone, informed)
    )
    bench.show(
        list(ours.values()),
        f"ours: {summary(ours)}; the peer: {summary(alone)}; informed: {summary(informed)}",
        f"our time is {to_alone:.2f} of the peer's and {to_informed:.2f} of the informed peer's "
        "(target: at least as many proofs as the peer, in at most 0.5 of its time)",
        "a run without a proof counts as the whole time limit",
        f"our {memory(list(ours.values()))} (target: under 2 GB)",
        extra={
            "Peer": lambda run: _peer_time(alone[run.instance]),
            "Ratio": lambda run: figure(ratio(run, alone)),
            "Informed peer": lambda run: _peer_time(informed[run.instance]),
            "Ratio to it": lambda run: figure(ratio(run, informed)),
        },
    )


def _cases(bench: Bench, name: str, reference: Reference) -> Iterator[Case]:
    python: Path = bench.options.peer_python
    script: Path = bench.options.peer_script or bench.shared.folder / "tools/peer_vrpsolver.py"
    for path in (python, script):
        if not path.is_file():
            raise InputError(f"{path}: no such file")
    file = bench.shared.classic(name)
    next_value = reference.value + (1 if file.suffix == ".vrp" else 0.1)
    yield bench.command(name, file, reference, SECONDS)
    yield Case(PeerJob(f"{name} peer", python, script, file, bench.limit(SECONDS)))
    yield Case(
        PeerJob(f"{name} informed peer", python, script, file, bench.limit(SECONDS), next_value)
    )


def _peer_time(run: Run) -> str:
    return figure(run.seconds) if run.is_proved else "no proof"


OPTIONS = {
    "--peer-python": {"type": Path, "required": True, "help": "the Python that has VRPSolverEasy"},
    "--peer-script": {"type": Path, "help": "default: tools/peer_vrpsolver.py under --shared"},
}

if __name__ == "__main__":
    main(listed, unlisted, options=OPTIONS)
