"""The entry point `validate`: the validator's verdict, with stations and bounds from solvers.

The solvers are imported only when they have something to add, so a plain check stays quick.
"""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypedDict

from evrp_exact.problem import Instance, Interrupted, Progress, Report, UnsupportedError
from evrp_exact.problem._checks import checked_seconds
from evrp_exact.problem.route_rule import RouteRule, with_route_rule
from evrp_exact.validation import Plan, check_plan
from evrp_exact.validation.cost import running_cost
from evrp_exact.validation.plan import as_solution
from evrp_exact.validation.verdict import is_feasible

_DEFAULT_SECONDS = 60.0
_SHARE_FOR_ADVICE = 0.2


class _Limits(TypedDict):
    time_limit: float
    memory_limit: float | None
    threads: int
    seed: int
    progress: Callable[[Progress], object] | None


def validate(
    instance: Instance,
    plan: Plan,
    *,
    open_stations: Iterable[str] | None = None,
    open_depots: Iterable[str] | None = None,
    insert_stations: bool = False,
    gap: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
    route_rule: RouteRule | None = None,
) -> Report:
    """Checks a plan against every rule, prices it, and completes it with types and schedules.

    `plan` is a Solution, a Result, a list of routes, each a list of ids, or a mapping from
    scenarios to such lists. `open_stations` and `open_depots` replace the plan's own lists.

    `insert_stations` keeps only the order of the customers and finds the best stations for it.
    `gap` adds a lower bound, and searches until Ctrl-C at most. `time_limit` (default 60 seconds)
    is for all that is added to the verdict. `route_rule` is as in `solve`.
    """
    instance = with_route_rule(instance, route_rule)
    seconds = checked_seconds(time_limit, _DEFAULT_SECONDS)
    started = time.monotonic()
    solution = as_solution(instance, plan, open_stations, open_depots)
    report = check_plan(instance, solution)
    checking = time.monotonic() - started
    is_electric = any(kind.battery for kind in instance.vehicle_types)
    if any(is_electric or station.reloads for station in instance.stations):
        from evrp_exact.insertion.advice import station_advice
        from evrp_exact.insertion.completion import with_stations

        if insert_stations:
            deadline = started + (seconds / 2 if gap else seconds)
            deadline -= checking  # the completed plan is checked again
            report = with_stations(instance, solution, report, deadline)
        else:
            advice = station_advice(
                instance, solution, report, started + _SHARE_FOR_ADVICE * seconds
            )
            report = _noted(report, *advice)
    elif insert_stations:
        note = "nothing was inserted: the instance has no stations, or no vehicle with a battery"
        report = _noted(report, note)
    if gap:
        left = max(0.0, seconds - (time.monotonic() - started))
        limits = _Limits(
            time_limit=left,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            progress=progress,
        )
        report = _with_bounds(instance, report, limits)
    return report


def _with_bounds(instance: Instance, report: Report, limits: _Limits) -> Report:
    try:
        return (_against_plan if is_feasible(report) else _without_plan)(instance, report, limits)
    except UnsupportedError as error:
        return _noted(report, f"there is no lower bound, because {error}")


def _against_plan(instance: Instance, report: Report, limits: _Limits) -> Report:
    from evrp_exact.runtime.precision import allowed_gap, precision_notes
    from evrp_exact.solve import bound_against

    lower_bound, fleet = bound_against(instance, report.solution, **limits)
    report = replace(report, lower_bound=lower_bound, vehicles_lower_bound=fleet)
    if lower_bound is None:
        return _noted(report, "the search ended before it had a lower bound")
    if lower_bound == report.objective:
        running = running_cost(instance, report)
        gap = allowed_gap(lower_bound, running)
        report = _noted(report, *precision_notes(gap, lower_bound, running))
    if instance.fleet_first and (fleet or 0) < report.vehicles:
        return _noted(
            report,
            f"the {instance.objective.removeprefix('vehicles-')} bound holds for plans "
            f"with at most {report.vehicles} vehicles; "
            "a plan with fewer vehicles would rank first, and none is ruled out",
        )
    return report


def _without_plan(instance: Instance, report: Report, limits: _Limits) -> Report:
    from evrp_exact.solve import bound

    try:
        result = bound(instance, **limits)
    except Interrupted as interruption:
        result = interruption.result
    if result.status == "infeasible":
        return _noted(
            report, *(f"the instance has no plan at all: {why}" for why in result.reasons)
        )
    # The bound may leave out larger fleets than that of the solver's own plan.
    fleet_first = instance.fleet_first
    covers_plan = not fleet_first or result.vehicles is None or result.vehicles >= report.vehicles
    report = replace(
        report,
        lower_bound=result.lower_bound if covers_plan else None,
        vehicles_lower_bound=result.vehicles_lower_bound,
    )
    return _noted(report, "the plan is not feasible, so it has no gap")


def _noted(report: Report, *notes: str) -> Report:
    return replace(report, notes=(*report.notes, *notes))
