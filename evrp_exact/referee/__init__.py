"""Validation as users call it: the verdict, and what the solvers can add to it.

The solvers are imported only when they have something to add, so a plain check stays quick.
"""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from evrp_exact import validation
from evrp_exact.problem import Instance, Progress, Report
from evrp_exact.problem._checks import checked_number
from evrp_exact.validation import Plan
from evrp_exact.validation.plan import as_solution

__all__ = ["validate"]

_DEFAULT_SECONDS = 60.0
_SHARE_FOR_ADVICE = 0.2


def validate(
    instance: Instance,
    plan: Plan,
    *,
    open_stations: Iterable[str] | None = None,
    insert_stations: bool = False,
    gap: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Report:
    """Checks a plan against every rule, prices it, and completes it with types and schedules.

    `plan` is a Solution, a Result, a list of routes, each a list of ids, or a mapping from
    scenarios to such lists. `open_stations` takes the place of the plan's own list.

    `insert_stations` keeps only the order of the customers and finds the best stations for it.
    `gap` adds a lower bound, and searches until Ctrl-C at most. `time_limit` (default 60 seconds)
    is for all that is added to the verdict.
    """
    seconds = _seconds(time_limit)
    started = time.monotonic()
    solution = as_solution(instance, plan, open_stations)
    report = validation.validate(instance, solution)
    checking = time.monotonic() - started
    is_electric = any(kind.battery for kind in instance.vehicle_types)
    if any(is_electric or station.reloads for station in instance.stations):
        from evrp_exact.referee.advice import station_advice
        from evrp_exact.referee.insertion import with_stations

        if insert_stations:
            deadline = started + (seconds / 2 if gap else seconds)
            deadline -= checking  # the completed plan is checked again
            report = with_stations(instance, solution, report, deadline)
        else:
            advice = station_advice(
                instance, solution, report, started + _SHARE_FOR_ADVICE * seconds
            )
            report = replace(report, notes=(*report.notes, *advice))
    elif insert_stations:
        note = "nothing was inserted: the instance has no stations, or no vehicle with a battery"
        report = replace(report, notes=(*report.notes, note))
    if gap:
        from evrp_exact.referee.gap import Limits, with_bounds

        left = max(0.0, seconds - (time.monotonic() - started))
        limits = Limits(
            time_limit=left,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            progress=progress,
        )
        report = with_bounds(instance, report, limits)
    return report


def _seconds(time_limit: float | None) -> float:
    if time_limit is None:
        return _DEFAULT_SECONDS
    return time_limit if time_limit == math.inf else checked_number(time_limit, "time_limit")
