"""Notes on routes whose own stations are not the best for their order of customers."""

from collections.abc import Iterator

from evrp_exact.infeasibility.obstacles import detours_can_help
from evrp_exact.insertion.placer import Placer, customer_sequences
from evrp_exact.problem import Instance, Report, Solution, UnsupportedError
from evrp_exact.problem.wording import number
from evrp_exact.runtime.budget import OutOfBudget
from evrp_exact.validation.verdict import working_routes

# Nobody asked for the advice, so it is left out where it would keep them waiting.
MAX_PLACES = 2000
MAX_STATIONS = 300

_WORTH_A_NOTE = 1e-6  # of the route's length


def station_advice(
    instance: Instance, plan: Solution, report: Report, deadline: float
) -> list[str]:
    if len(instance.places) > MAX_PLACES or len(instance.stations) > MAX_STATIONS:
        return []
    notes: list[str] = []
    try:
        notes += _better_placements(instance, plan, report, Placer.of(instance, deadline))
    except UnsupportedError:
        pass
    except OutOfBudget:
        notes.append("there was no time to look for better stations on every route")
    return notes


def _better_placements(
    instance: Instance, plan: Solution, report: Report, placer: Placer
) -> Iterator[str]:
    # The numbers of routes in the plan also count the ignored ones.
    completed = (route for route in report.routes if route.schedule)
    checked = dict(zip(working_routes(instance, plan), completed, strict=True))
    opened = frozenset(report.solution.open_stations or ())
    type_index = {kind.id: index for index, kind in enumerate(instance.vehicle_types)}
    curable: tuple[str, ...] = ("battery", "time_window", "closed_station", "no_arc")
    limits = "battery and windows"
    if placer.has_reloads:
        curable, limits = (*curable, "capacity"), "load, battery and windows"
    failing = {violation.route for violation in report.violations if violation.kind in curable}
    for sequence in customer_sequences(instance, plan):
        route = checked[sequence.number]
        is_direct = route.stops[1:-1] == sequence.customers
        kind = type_index[route.vehicle_type or ""]
        if kind not in sequence.kinds:
            continue
        if is_direct and sequence.number not in failing and not detours_can_help(instance):
            continue
        best = placer.best(sequence, kind, opened)
        if best is None:
            continue
        stops, length = ", ".join(best.stops), route.distance or 0.0
        if sequence.number in failing:
            yield f"route {sequence.number} keeps its {limits} with other stations: {stops}"
        elif best.distance < length * (1 - _WORTH_A_NOTE):
            saving = number(length - best.distance)
            yield f"route {sequence.number} is {saving} shorter with other stations: {stops}"
