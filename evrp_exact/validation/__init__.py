"""The validator: the judge of every plan, in plain Python that shares nothing with the solvers."""

from collections.abc import Iterable
from dataclasses import replace

from evrp_exact.problem import Instance, Report
from evrp_exact.validation.near_misses import near_misses
from evrp_exact.validation.plan import Plan, as_solution
from evrp_exact.validation.verdict import judge

__all__ = ["Plan", "check_plan"]


def check_plan(
    instance: Instance,
    plan: Plan,
    *,
    open_stations: Iterable[str] | None = None,
    open_depots: Iterable[str] | None = None,
) -> Report:
    """Checks a plan against every rule, prices it, and completes it with types and schedules.

    `open_stations` and `open_depots` replace the plan's own lists.
    """
    solution = as_solution(instance, plan, open_stations, open_depots)
    report = judge(instance, solution)
    if report.valid:
        return report
    return replace(report, notes=(*report.notes, *near_misses(instance, solution, report)))
