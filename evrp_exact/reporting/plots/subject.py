"""A plan as the pictures need it, whichever way it was handed in."""

from collections import Counter
from dataclasses import dataclass

from evrp_exact.problem import InputError, Instance, Report, Result, Route, Solution, Violation
from evrp_exact.problem.wording import counted
from evrp_exact.reporting.text import objective_figure, percent
from evrp_exact.reporting.verdicts import UNDER_RULE, describe_instance, measure
from evrp_exact.validation import check_plan

Plan = Solution | Result | Report


@dataclass(frozen=True)
class Subject:
    """`verdict` is the line under the instance's name."""

    solution: Solution | None
    verdict: str
    violations: tuple[Violation, ...] = ()

    @property
    def numbered_routes(self) -> list[tuple[int, Route]]:
        return list(enumerate(self.solution.routes if self.solution else (), start=1))


def subject_of(instance: Instance, plan: Plan | None) -> Subject:
    if plan is None:
        return Subject(None, describe_instance(instance))
    if isinstance(plan, Result):
        _require_same_places(instance, plan)
        return Subject(plan.solution, result_verdict(plan))
    report = plan if isinstance(plan, Report) else check_plan(instance, plan)
    return Subject(report.solution, _report_verdict(report), report.violations)


def result_verdict(result: Result) -> str:
    parts = [result.status, *_figures(result)]
    if result.status != "optimal" and result.gap is not None:
        parts.append(f"gap {percent(result.gap)}")
    return ", ".join(parts)


def words(kind: str) -> str:
    return kind.replace("_", " ")


def _report_verdict(report: Report) -> str:
    if report.valid:
        return ", ".join(["valid", *_figures(report)])
    kinds = Counter(words(violation.kind) for violation in report.violations)
    return "not valid: " + ", ".join(f"{kind} ({count})" for kind, count in kinds.items())


def _figures(plan: Result | Report) -> list[str]:
    if plan.objective is None or plan.vehicles is None:
        return ["no plan"]
    rule = f" {UNDER_RULE}" if plan.convention.route_rule else ""
    return [
        counted(plan.vehicles, "vehicle"),
        f"{measure(plan)} {objective_figure(plan.objective)}{rule}",
    ]


def _require_same_places(instance: Instance, result: Result) -> None:
    for route in result.solution.routes if result.solution else ():
        for stop in route.stops:
            if stop not in instance.places:
                raise InputError(
                    f"the result for {result.instance!r} visits {stop!r}, "
                    f"which is not a place of {instance.name!r}"
                )
