"""The tables of a plan: one line a route, and one line a stop."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from evrp_exact.problem import Instance, Route, Solution, Station, Violation, Visit, Window
from evrp_exact.reporting.page import Row, Table, Tone
from evrp_exact.reporting.text import decimals_for, figure, objective_figure

_SCHEDULE_COLUMNS = (
    "Route",
    "Stop",
    "Window",
    "Arrive",
    "Start",
    "Leave",
    "Battery",
    "Charged",
    "Charger",
    "Load",
    "Reloaded",
    "Problem",
)


def route_table(solution: Solution, violations: Sequence[Violation] = ()) -> Table | None:
    routes = solution.routes
    if not routes:
        return None
    figures = _Figures(routes)
    faulty = {violation.route for violation in violations}
    rows = [
        Row(
            (
                str(number),
                route.scenario or "",
                route.vehicle_type or "",
                objective_figure(route.distance),
                figures.load(sum(_loaded(route))) if route.schedule else "",
                " > ".join(route.stops),
            ),
            "bad" if number in faulty else "plain",
        )
        for number, route in enumerate(routes, start=1)
    ]
    columns = ("Route", "Scenario", "Vehicle", "Distance", "Load", "Stops")
    words = ("Scenario", "Vehicle", "Stops")
    return Table("Routes", columns, [rows], words).without_empty_columns()


def schedule_table(
    solution: Solution, instance: Instance | None, violations: Sequence[Violation] = ()
) -> Table | None:
    """Times, charge and load at every stop. With the instance, it has the windows too."""
    figures = _Figures(solution.routes)
    windows = _windows_by_scenario(instance) if instance else {}
    faults: dict[tuple[int | None, str | None], list[Violation]] = {}
    for violation in violations:
        faults.setdefault((violation.route, violation.stop), []).append(violation)
    groups = []
    for number, route in enumerate(solution.routes, start=1):
        rows = []
        loaded = _loaded(route)
        for position, visit in enumerate(route.schedule):
            window = windows.get(route.scenario, {}).get(visit.stop)
            kinds = _broken_rules(route, position, faults.get((number, visit.stop), ()))
            cells = (
                "" if position else str(number),
                visit.stop,
                figures.window(window),
                *figures.visit(visit, position == 0, position == len(route.schedule) - 1),
                f"+{figures.load(loaded[position])}" if position and loaded[position] else "",
                ", ".join(kinds),
            )
            rows.append(Row(cells, "bad" if kinds else _tone(visit, instance)))
        if rows:
            groups.append(rows)
    if not groups:
        return None
    words = ("Stop", "Charger", "Problem")
    return Table("Schedules", _SCHEDULE_COLUMNS, groups, words).without_empty_columns()


def _loaded(route: Route) -> list[float]:
    """The freight taken on at each stop: at the depot, and wherever the vehicle reloads."""
    loads = [0.0, *(visit.load for visit in route.schedule)]
    return [max(0.0, after - before) for before, after in pairwise(loads)]


def _tone(visit: Visit, instance: Instance | None) -> Tone:
    at_station = instance is not None and isinstance(instance.places.get(visit.stop), Station)
    return "charging" if at_station or visit.charged > 0 else "plain"


def _broken_rules(route: Route, position: int, violations: Sequence[Violation]) -> list[str]:
    """A violation names its stop by id, and a route has the depot and some stations twice."""
    if position == 0:
        return []
    kinds = dict.fromkeys(violation.kind for violation in violations)
    visit = route.schedule[position]
    charges = [v.charge or 0.0 for v in route.schedule[1:] if v.stop == visit.stop]
    if (visit.charge or 0.0) > min(charges):
        kinds.pop("battery", None)
    return [kind.replace("_", " ") for kind in kinds]


def _windows_by_scenario(instance: Instance) -> Mapping[str | None, Mapping[str, Window | None]]:
    return {
        day.scenario: {instance.depot.id: instance.depot.window}
        | {customer.id: customer.window for customer in day.customers}
        for day in instance.days
    }


class _Figures:
    """Formats each quantity with one number of decimals, whatever unit the instance uses."""

    def __init__(self, routes: Sequence[Route]) -> None:
        visits = [visit for route in routes for visit in route.schedule]
        loads = [visit.load for visit in visits]
        self._time_decimals = max(1, decimals_for(*(visit.arrival for visit in visits)))
        self._energy_decimals = max(1, decimals_for(*(v.charge for v in visits), digits=3))
        self._has_load = any(loads)
        whole = all(float(load).is_integer() for load in loads)
        self._load_decimals = 0 if whole else decimals_for(*loads)

    def load(self, value: float) -> str:
        return figure(value, self._load_decimals) if self._has_load else ""

    def window(self, window: Window | None) -> str:
        if window is None:
            return ""
        opens, closes = (self._time(end).rstrip("0").rstrip(".") for end in window)
        return f"from {opens}" if window[1] == float("inf") else f"{opens}-{closes}"

    def visit(self, visit: Visit, is_first: bool, is_last: bool) -> tuple[str, ...]:
        return (
            "" if is_first else self._time(visit.arrival),
            "" if is_first or is_last else self._time(visit.start),
            "" if is_last else self._time(visit.departure),
            "" if visit.charge is None else figure(visit.charge, self._energy_decimals),
            f"+{figure(visit.charged, self._energy_decimals)}" if visit.charged > 0 else "",
            visit.charger or "",
            "" if is_last else self.load(visit.load),
        )

    def _time(self, value: float) -> str:
        return figure(value, self._time_decimals)
