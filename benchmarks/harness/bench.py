"""A script's command line, and the running and printing of its suites."""

import argparse
import fnmatch
import inspect
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from evrp_exact.batch import Settings, SolveJob, run_batch
from evrp_exact.batch.process import patience
from evrp_exact.batch.progress import batch_display
from evrp_exact.problem import InputError, Instance, Method
from harness.commands import CommandJob, flags
from harness.reference import Reference
from harness.runs import Case, Run
from harness.shared import BESIDE_CHECKOUT, CHECKOUT, Shared
from harness.table import Column, table_of


class NothingToRun(Exception):
    """--only has left none of a suite's instances."""


class Bench:
    """What a suite works with."""

    def __init__(self, options: argparse.Namespace, script: str) -> None:
        self.options = options
        self.shared = Shared(options.shared)
        self.folder: Path = options.results / script
        self.runs: list[Run] = []
        self.faults: list[str] = []

    def limit(self, seconds: float) -> float:
        """A suite's time limit, unless --time-limit replaces it."""
        return float(self.options.time_limit or seconds)

    def command(
        self, name: str, file: Path, reference: Reference | None, seconds: float, **options: object
    ) -> Case:
        """A whole `evrp-exact solve` command."""
        limit = self.limit(seconds)
        arguments = flags(**options, time_limit=limit)
        return Case(CommandJob(name, "solve", file, arguments, patience(limit)), reference)

    def solve(
        self,
        name: str,
        instance: Instance,
        reference: Reference | None,
        seconds: float,
        iterations: int | None = None,
        method: Method = "bpc",
    ) -> Case:
        """A process that solves an instance for which there is no file."""
        settings = Settings(method=method, time_limit=self.limit(seconds), iterations=iterations)
        return Case(SolveJob(name, instance, settings), reference)

    def run(self, cases: Iterable[Case], *, alone: bool = False) -> list[Run]:
        """Runs the cases that --only lets through; if `alone`, one at a time."""
        chosen = [case for case in cases if self.wants(case.job.name.partition(" ")[0])]
        if not chosen:
            raise NothingToRun
        with batch_display(sys.stderr, len(chosen)) as show:
            outcomes = run_batch(
                (case.job for case in chosen),
                self.folder,
                workers=1 if alone else self.options.workers,
                fresh=self.options.fresh,
                progress=show,
            )
        runs = [Run(o, case.reference) for o, case in zip(outcomes, chosen, strict=True)]
        self.runs += runs
        self.faults += [f"WRONG {r.outcome.name}: {r.contradiction}" for r in runs if r.is_wrong]
        self.faults += [f"FAILED {o.name}: {o.error}" for o in outcomes if o.error]
        return runs

    def wants(self, instance: str) -> bool:
        return any(fnmatch.fnmatchcase(instance, only) for only in self.options.only or ["*"])

    def show(
        self, runs: Sequence[Run], *summary: str, extra: Mapping[str, Column] | None = None
    ) -> None:
        print(table_of(runs, extra or {}))
        print(*(f"- {line[0].upper()}{line[1:]}." for line in summary), sep="\n")
        if self.options.only or self.options.time_limit:
            print("- The targets are for all instances at the suite's own time limit.")
        if reused := sum(run.outcome.reused for run in runs):
            print(f"- {reused} of {len(runs)} runs were saved earlier; --fresh runs them again.")
        print(flush=True)


Suite = Callable[[Bench], None]


def main(
    *suites: Suite, on_request: Sequence[Suite] = (), options: Mapping[str, Any] | None = None
) -> NoReturn:
    """Runs the suites that the command line names, or else all but those `on_request`.

    `options` has the keywords of `add_argument` for each further option.
    """
    by_name = {suite.__name__.replace("_", "-"): suite for suite in (*suites, *on_request)}
    parser = _parser(by_name, options or {})
    chosen = parser.parse_args()
    if unknown := set(chosen.suites) - by_name.keys():
        parser.error(f"no suite {min(unknown)}; there are {', '.join(by_name)}")
    if not (chosen.shared / "reference").is_dir():
        parser.error(f"{chosen.shared} has no folder reference; see --shared")
    bench = Bench(chosen, Path(sys.argv[0]).stem)
    try:
        for suite in [by_name[name] for name in chosen.suites] or suites:
            _run_suite(suite, bench)
    except InputError as error:
        parser.error(str(error))
    except KeyboardInterrupt:
        parser.exit(130, "Interrupted. The same command goes on from here.\n")
    if not bench.runs:
        parser.error("--only fits no instance")
    for fault in bench.faults:
        print(f"**!!! {fault}**\n")
    sys.exit(1 if bench.faults else 0)


def _run_suite(suite: Suite, bench: Bench) -> None:
    print(f"### {_title(suite)}\n", flush=True)
    try:
        suite(bench)
    except NothingToRun:
        print("No instance fits --only.\n")


def _title(suite: Suite) -> str:
    return (inspect.getdoc(suite) or "").splitlines()[0].rstrip(".")


def _parser(suites: Mapping[str, Suite], options: Mapping[str, Any]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=sys.modules["__main__"].__doc__,
        epilog="suites:\n" + "\n".join(f"  {n:16} {_title(suite)}" for n, suite in suites.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE")
    add("--shared", type=Path, default=BESIDE_CHECKOUT.folder, help="default: ../shared")
    add(
        "--results", type=Path, default=CHECKOUT / "benchmarks/results", help="where runs are saved"
    )
    add("--workers", type=int, default=1, help="runs at once; default: 1")
    add("--time-limit", type=float, metavar="SECONDS", help="in place of each suite's own")
    add("--only", action="append", metavar="PATTERN", help="such as 'c1*'; may be repeated")
    add("--fresh", action="store_true", help="run again what has a saved result")
    for name, keywords in options.items():
        add(name, **keywords)
    return parser
