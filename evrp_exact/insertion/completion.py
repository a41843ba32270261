"""Completes a plan of customer sequences with the best stations, or says why a route has none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from evrp_exact.insertion.placer import CustomerSequence, Placer
from evrp_exact.insertion.siting import IMPROVEMENT, STATION_LIMITS, Siting
from evrp_exact.problem import Instance, Report, Solution
from evrp_exact.problem.wording import listing, named, number
from evrp_exact.runtime.budget import OutOfBudget
from evrp_exact.validation import check_plan
from evrp_exact.validation.cost import agrees, running_cost
from evrp_exact.validation.verdict import is_feasible, working_routes


def with_stations(instance: Instance, plan: Solution, own: Report, deadline: float) -> Report:
    """The report on the completed plan. `own` is that on the plan as it came."""
    siting = Siting(instance, replace(plan, claimed_cost=None), deadline)
    completed, is_proved = siting.best_plan()
    changed = [
        route_number
        for route_number, route in working_routes(instance, plan).items()
        if route.stops != completed.routes[route_number - 1].stops
    ]
    is_same = not changed and completed.open_stations == plan.open_stations
    report = own if is_same else check_plan(instance, completed)
    notes = [*_candidates(instance, plan, report, is_proved=is_proved), *_reasons(siting)]
    if is_feasible(own) and not _is_better(instance, report, own):
        report = own
        notes.insert(0, "the plan stays as it is: no better stations were found for its routes")
    elif changed or report.solution.open_stations != own.solution.open_stations:
        notes[:0] = _changes(plan, changed, own, report)
    else:
        report = own
    return replace(report, notes=(*notes, *report.notes))


def _is_better(instance: Instance, new: Report, own: Report) -> bool:
    if not new.valid or new.objective is None or own.objective is None:
        return False
    if instance.fleet_first and new.vehicles != own.vehicles:
        return new.vehicles < own.vehicles
    return new.objective < own.objective - IMPROVEMENT * running_cost(instance, own)


def _changes(plan: Solution, changed: Sequence[int], own: Report, report: Report) -> Iterator[str]:
    if changed:
        yield f"stations were placed anew on {named('route', changed)}"
    if own.objective is None or report.objective is None:
        return
    if is_feasible(own):
        yield f"with its own stations the plan is feasible too, and costs {number(own.objective)}"
    # The plan is no longer the one that the cost was stated for, so this is no violation.
    claim = plan.claimed_cost
    is_misstated = any(violation.kind == "claimed_cost" for violation in own.violations)
    if claim and is_misstated and not agrees(claim, report.objective):
        yield (
            f"the stated cost of {claim.value:.10g} is that of neither the given stops "
            f"({number(own.objective)}) nor the new ones ({number(report.objective)})"
        )


def _candidates(
    instance: Instance, plan: Solution, report: Report, *, is_proved: bool
) -> Iterator[str]:
    if not any(station.is_candidate for station in instance.stations):
        return
    if plan.open_stations is not None:
        yield "of the candidate stations, only those named as open were considered"
    elif not is_proved:
        yield "the open stations are the best that were found; a better choice may exist"
    elif any(violation.kind in STATION_LIMITS for violation in report.violations):
        limits = ["max_open_stations"] * (instance.max_open_stations is not None)
        limits += ["the limit of one a site"] * any(s.site is not None for s in instance.stations)
        yield f"no choice of stations within {listing(limits)} suits these routes"
    else:
        yield "the plan lists no open stations, so the best ones for its routes were opened"


def _reasons(siting: Siting) -> Iterator[str]:
    for sequence in siting.hopeless:
        try:
            cause = _why_none(siting.placer, sequence, siting.offered)
        except OutOfBudget:
            cause = "there was no time to find out why"
        yield f"route {sequence.number} cannot be completed with stations: {cause}"
    if siting.unplaced:
        yield f"there was no time to place stations on {named('route', siting.unplaced)}"


def _why_none(placer: Placer, sequence: CustomerSequence, offered: frozenset[str]) -> str:
    def works(rules: Placer, length: int = len(sequence.customers)) -> bool:
        start = sequence._replace(customers=sequence.customers[:length])
        return any(rules.best(start, kind, offered) for kind in sequence.kinds)

    only_load = placer.without_max_distance.without_windows.without_consumption
    limits = "a window or the depot's closing"
    if any(placer.network.instance.vehicle_types[k].max_duration for k in sequence.kinds):
        limits = "a window, the depot's closing or its max_duration"
    if not works(only_load.without_capacity):
        return "an arc on its way is missing, and no station bridges it"
    if not works(only_load):
        cause = "no choice of reloads keeps its load within the capacity"
    elif not works(placer.without_windows.without_consumption) or works(
        placer.without_max_distance
    ):
        cause = "no choice of stations keeps it within its max_distance"
    elif not works(placer.without_consumption):
        cause = f"it misses {limits} even without charging"
    elif not works(placer.without_windows):
        cause = "no choice of stations keeps its battery from running flat"
    else:
        cause = f"the charging that it needs makes it miss {limits}"
    length = next(n for n in range(1, len(sequence.customers) + 1) if not works(placer, n))
    if length == 1:
        return f"{cause}; it cannot even serve {sequence.customers[0]} and return"
    last, culprit = sequence.customers[length - 2 : length]
    return f"{cause}; it could return after {last}, but not after {culprit}"
