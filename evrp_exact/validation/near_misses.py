"""Notes on a rejected plan that would pass under other rules, which its author may have meant."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import get_args

from evrp_exact.problem import Instance, Recharge, Report, Rounding, Solution, UnsupportedError
from evrp_exact.problem.conventions import with_convention
from evrp_exact.problem.route_rule import route_rule_of, without_route_rule
from evrp_exact.problem.wording import listing
from evrp_exact.validation.cost import agrees, total_distance
from evrp_exact.validation.verdict import judge

_ON_THE_ROAD = ("battery", "time_window", "shift", "max_duration", "max_distance", "arrival_spread")

_ROUNDED: dict[Rounding, str] = {
    "none": "are not rounded",
    "nearest": "are rounded to the nearest integer",
    "truncate1": "are truncated to one decimal",
}


def near_misses(instance: Instance, plan: Solution, report: Report) -> Iterator[str]:
    trials: list[Iterator[str]] = []
    if _fails_on_the_road(report):
        trials += _other_policy(instance, plan), _unnamed_stations(instance, plan, report)
    if _fails_on_the_road(report) or _misstates_cost(report):
        trials.append(_other_roundings(instance, plan, report))
    for notes in trials:
        # Under other rules, a route may be one that is refused.
        with suppress(UnsupportedError):
            yield from notes
    if plan.claimed_cost and _misstates_cost(report):
        distance = total_distance(instance, report.solution)
        if _leaves_out_surcharges(instance, plan, report):
            yield "the stated cost is right without the surcharges of the route_rule"
        elif distance is not None and agrees(plan.claimed_cost, distance):
            objective = instance.objective
            yield f"the stated cost is the plan's distance, but the objective is {objective!r}"


def _leaves_out_surcharges(instance: Instance, plan: Solution, report: Report) -> bool:
    if not route_rule_of(instance):
        return False
    # The routes keep their types, whichever would be best without the rule.
    typed = replace(plan, routes=report.routes)
    return not _misstates_cost(judge(without_route_rule(instance), typed))


def _fails_on_the_road(report: Report) -> bool:
    return any(violation.kind in _ON_THE_ROAD for violation in report.violations)


def _misstates_cost(report: Report) -> bool:
    return any(violation.kind == "claimed_cost" for violation in report.violations)


def _cure(other: Report) -> str | None:
    """What other rules do for a plan that fails on the road, if anything."""
    if _fails_on_the_road(other):
        return None
    if other.valid:
        return "the plan is valid"
    # A route can also get round by taking a vehicle that the fleet cannot spare, or a rule forbids.
    has_fleet = all(v.kind not in ("fleet", "route_rule") for v in other.violations)
    return "the plan keeps its batteries and time windows" if has_fleet else None


def _other_policy(instance: Instance, plan: Solution) -> Iterator[str]:
    # Partial recharge allows all that full recharge does, so only this direction can help.
    policy: Recharge = "partial"
    if instance.recharge == policy or not instance.stations:
        return
    if cure := _cure(judge(replace(instance, recharge=policy), plan)):
        yield f"{cure} under {policy} recharge, but was checked under {instance.recharge} recharge"


def _unnamed_stations(instance: Instance, plan: Solution, report: Report) -> Iterator[str]:
    """Charging at a served customer shows in no list of stops, so it cannot be inferred."""
    failing = (v.route for v in report.violations if v.kind in _ON_THE_ROAD)
    served = {stop for number in failing if number for stop in plan.routes[number - 1].stops}
    opened = report.solution.open_stations or ()
    closed = [s for s in instance.stations if s.is_candidate and s.id not in opened]
    closed = [station for station in closed if station.at in served]
    if plan.open_stations is not None or not closed:
        return
    other = judge(instance, replace(plan, open_stations=(*opened, *(s.id for s in closed))))
    charging = {visit.stop for route in other.routes for visit in route.schedule if visit.charged}
    used = [station.id for station in closed if station.at in charging]
    if used and not _fails_on_the_road(other):
        yield (
            "the routes would work if vehicles charged at customers that they serve, for example "
            f"at {listing(used)}; such stations count only when they are named as open"
        )


def _other_roundings(instance: Instance, plan: Solution, report: Report) -> Iterator[str]:
    for rounding in get_args(Rounding):
        if all(instance.travel_of(kind).rounding == rounding for kind in instance.vehicle_types):
            continue
        other = judge(with_convention(instance, rounding), plan)
        condition = f"if distances {_ROUNDED[rounding]} (rounding {rounding!r})"
        if _misstates_cost(report) and not _misstates_cost(other):
            yield f"the stated cost is right {condition}"
        if _fails_on_the_road(report) and not _misstates_cost(other) and (cure := _cure(other)):
            yield f"{cure} {condition}"
