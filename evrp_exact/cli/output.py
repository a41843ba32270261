"""How a command hands over its answer: on standard output, in a file and as a picture."""

import json
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import evrp_exact as ee
from evrp_exact.problem import InputError, Instance, Report, Result
from evrp_exact.problem.result import OnProgress
from evrp_exact.reporting.page import Page
from evrp_exact.reporting.progress import progress_display
from evrp_exact.reporting.routes import has_alternatives, has_shifts, has_speed_range
from evrp_exact.reporting.text import printable
from evrp_exact.reporting.verdicts import outcome_page

# Beyond this many stops, schedules scroll past unread and take noticeable time to lay out.
_MAX_STOPS_SHOWN = 250


@dataclass(frozen=True, kw_only=True)
class Output:
    """The streams are noted at the start, since a solver interface may swap those of `sys`."""

    as_json: bool = False
    quiet: bool = False
    schedules: bool | None = None
    file: Path | None = None
    picture: Path | None = None
    stdout: TextIO = field(default_factory=lambda: sys.stdout)
    stderr: TextIO = field(default_factory=lambda: sys.stderr)

    def check(self, *inputs: str | Path) -> None:
        """Refuses, before any work is done, a file that cannot or should not be written."""
        if self.picture is not None:
            from evrp_exact.reporting.picture_path import require_picture_path

            require_picture_path(self.picture)
            require_target(self.picture, *inputs)
        if self.file is not None:
            require_target(self.file, *inputs)
            if self.picture is not None and self.file.resolve() == self.picture.resolve():
                raise InputError(f"{self.file}: --output and --plot name the same file")

    def progress(self, *, wanted: bool = True) -> AbstractContextManager[OnProgress]:
        is_shown = wanted and not self.quiet
        return progress_display(self.stderr) if is_shown else nullcontext(lambda _: None)

    def deliver(self, instance: Instance, outcome: Result | Report) -> None:
        try:
            if self.file is not None:
                ee.write(outcome, self.file)
        finally:
            # If the disk has filled up meanwhile, the answer is still not lost.
            self._print(instance, outcome)
        if self.picture is not None:
            from evrp_exact.reporting.plots import plot_routes, save_figure

            save_figure(plot_routes(instance, outcome if outcome.solution else None), self.picture)

    def print_json(self, document: object) -> None:
        # Pure ASCII is the same document in any terminal and code page.
        print(json.dumps(document, indent=1, allow_nan=False), file=self.stdout, flush=True)

    def print_page(self, page: Page) -> None:
        from evrp_exact.reporting.terminal import print_page

        print_page(page, self.stdout)

    def tell(self, message: str) -> None:
        """A line for the person watching, which scripts need not read."""
        print(printable(message, self.stderr.encoding), file=self.stderr, flush=True)

    def _print(self, instance: Instance, outcome: Result | Report) -> None:
        if self.as_json:
            self.print_json(ee.to_document(outcome))
        else:
            schedules = self._wants_schedules(instance, outcome)
            self.print_page(outcome_page(outcome, instance, schedules=schedules))

    def _wants_schedules(self, instance: Instance, outcome: Result | Report) -> bool:
        if self.schedules is not None:
            return self.schedules
        routes = outcome.solution.routes if outcome.solution else ()
        has_windows = any(customer.window for day in instance.days for customer in day.customers)
        has_batteries = any(kind.battery for kind in instance.vehicle_types)
        is_short = sum(len(route.stops) for route in routes) <= _MAX_STOPS_SHOWN
        has_hours = any(depot.window for depot in instance.all_depots) or has_shifts(instance)
        return is_short and (
            has_windows
            or has_batteries
            or has_hours
            or has_alternatives(instance)
            or has_speed_range(instance)
            or bool(instance.shipments)
            or outcome.convention.periods
            or outcome.convention.consistency
        )


def require_target(path: Path, *inputs: str | Path) -> None:
    from evrp_exact.formats import require_writable

    require_writable(path)
    if path.exists() and any(Path(i).exists() and path.samefile(i) for i in inputs):
        raise InputError(f"{path}: writing there would overwrite an input of this command")
