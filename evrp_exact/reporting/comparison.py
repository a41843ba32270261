"""The comparison of ways to choose stations, as a page and as a JSON document."""

from dataclasses import asdict, fields

from evrp_exact.problem import Convention, Instance
from evrp_exact.problem.wording import counted
from evrp_exact.reporting.page import NamedRow, Page, Table, Tone
from evrp_exact.reporting.text import duration, objective_figure
from evrp_exact.reporting.verdicts import STOPS, setting_facts
from evrp_exact.study import Comparison, StationPlan

_ROUTINGS = {
    "optimal": "serves all",
    "feasible": "serves all",
    "infeasible": "no one fleet serves all",
    "unknown": "undecided",
}
_PLAN_FIELDS = ("name", *(field.name for field in fields(StationPlan) if field.name != "solution"))


def comparison_page(comparison: Comparison, instance: Instance) -> Page:
    rows = [_row(plan, comparison.robust) for plan in comparison.plans]
    stop = f", {STOPS[comparison.stopped_by]}" if comparison.stopped_by else ""
    verdict, tone = _verdict(comparison, instance)
    has_stars = any("feasible" in (plan.choice_status, plan.status) for plan in comparison.plans)
    return Page(
        verdict=verdict,
        tone=tone,
        facts=[
            ("Search", duration(comparison.seconds) + stop),
            *setting_facts(instance.name, Convention.of(instance), instance),
        ],
        notes=["* marks a choice or cost that is not proved best"] if has_stars else [],
        overview=Table.of("Plans", [rows], words=("Chosen for", "Outcome", "Opened")),
    )


def comparison_document(comparison: Comparison, instance: Instance) -> dict[str, object]:
    names = [name for name in _PLAN_FIELDS if name != "open_depots" or _locates_depots(instance)]
    return {
        "format": 1,
        "instance": comparison.instance,
        "convention": asdict(Convention.of(instance)),
        "scenarios": comparison.scenarios,
        "stopped_by": comparison.stopped_by,
        "seconds": comparison.seconds,
        "plans": [{name: getattr(plan, name) for name in names} for plan in comparison.plans],
    }


def _locates_depots(instance: Instance) -> bool:
    return any(depot.is_candidate for depot in instance.all_depots)


def _verdict(comparison: Comparison, instance: Instance) -> tuple[str, Tone]:
    robust, *others = comparison.plans
    if robust.status == "infeasible":
        sites = "depots and stations" if _locates_depots(instance) else "stations"
        return f"No choice of {sites} serves every scenario", "bad"
    if robust.cost is None:
        return "No robust plan was found, and none was ruled out", "open"
    failing = sum(plan.status == "infeasible" for plan in others)
    return (
        f"The robust plan costs {objective_figure(robust.cost)}; "
        f"{failing} of {counted(len(others), 'simpler choice')} proved to fail",
        "good" if robust.status == "optimal" else "open",
    )


def _row(plan: StationPlan, robust: StationPlan) -> NamedRow:
    extra = ""
    if plan is not robust and plan.cost is not None and robust.cost:
        extra = f"{plan.cost / robust.cost - 1:+z.1%}"
    name = "all (robust)" if plan is robust else plan.name
    cost = "" if plan.cost is None else objective_figure(plan.cost)
    opened = ", ".join((*(plan.open_depots or ()), *(plan.open_stations or ()))) or "none"
    cells = {
        "Chosen for": name + ("*" if plan.choice_status == "feasible" else ""),
        "Cost": cost + ("*" if plan.status == "feasible" else ""),
        "Extra": extra,
        "Vehicles": "" if plan.vehicles is None else str(plan.vehicles),
        "Outcome": _outcome(plan),
        "Opened": "" if plan.open_stations is None else opened,
    }
    return cells, "bad" if plan.status == "infeasible" else "plain"


def _outcome(plan: StationPlan) -> str:
    if plan.open_stations is None:
        return "no choice is feasible" if plan.choice_status == "infeasible" else "no choice found"
    parts = []
    if plan.failed:
        parts.append(f"fails {', '.join(plan.failed)}")
    if plan.undecided:
        parts.append(f"undecided on {', '.join(plan.undecided)}")
    return "; ".join(parts) or _ROUTINGS[plan.status]
