"""Lower bounds to set beside a plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypedDict

from evrp_exact.problem import Instance, Interrupted, Progress, Report, UnsupportedError
from evrp_exact.runtime.precision import allowed_gap, precision_notes
from evrp_exact.solve import bound, bound_against
from evrp_exact.validation.cost import running_cost
from evrp_exact.validation.verdict import is_feasible


class Limits(TypedDict):
    time_limit: float
    memory_limit: float | None
    threads: int
    seed: int
    progress: Callable[[Progress], object] | None


def with_bounds(instance: Instance, report: Report, limits: Limits) -> Report:
    try:
        return (_against_plan if is_feasible(report) else _without_plan)(instance, report, limits)
    except UnsupportedError as error:
        return _noted(report, f"there is no lower bound, because {error}")


def _against_plan(instance: Instance, report: Report, limits: Limits) -> Report:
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


def _without_plan(instance: Instance, report: Report, limits: Limits) -> Report:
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
