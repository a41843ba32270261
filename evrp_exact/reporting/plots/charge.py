"""Each route's charge over time, with its customers' windows."""

from collections.abc import Collection, Sequence

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from evrp_exact.problem import (
    TOLERANCE,
    InputError,
    Instance,
    Route,
    Station,
    VehicleType,
    Violation,
    Visit,
)
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.reporting.plots import canvas
from evrp_exact.reporting.plots.canvas import CHARGING, FAINT, INK, RELOADING, WRONG, label
from evrp_exact.reporting.plots.charge_curve import Point, while_charging, while_driving
from evrp_exact.reporting.plots.subject import Plan, Subject, subject_of, words

MAX_PANELS = 24
MAX_NAMED_STOPS = 16
WINDOW = "#d9dee4"
MISSED = "#f5a3ad"


def plot_charge(instance: Instance, plan: Plan, *, routes: Collection[int] | None = None) -> Figure:
    """One panel a route. A vehicle without a battery shows its load instead.

    `routes` picks routes by their number, from 1. Otherwise there is room for 24, and those with
    violations come first.
    """
    subject = subject_of(instance, plan)
    timed = {number: route for number, route in subject.numbered_routes if route.schedule}
    chosen = _choose(timed.keys(), subject, routes)
    columns = 1 if len(chosen) <= 3 else 2 if len(chosen) <= 12 else 3
    figure, grid = canvas.panels(len(chosen), columns, (8, 2.6) if columns == 1 else (5.4, 2.1))
    end = max(timed[number].schedule[-1].departure for number in chosen) or 1.0
    legend: list[Artist] = []
    opened = (subject.solution and subject.solution.open_stations) or ()
    for axes, number in zip(grid, chosen, strict=True):
        violations = [v for v in subject.violations if v.route == number]
        legend += _draw_route(axes, instance, number, timed[number], opened, violations, end)
    for axes in grid[-columns:]:
        axes.set_xlabel("time", size=9)
    title = [instance.name, subject.verdict]
    if len(chosen) < len(timed):
        title.append(f"({len(chosen)} of {len(timed)} routes)")
    return canvas.finish(figure, title, legend)


def _choose(timed: Collection[int], subject: Subject, wanted: Collection[int] | None) -> list[int]:
    if not timed:
        raise InputError("there is no route with a schedule to draw")
    if wanted:
        if missing := [number for number in wanted if number not in timed]:
            raise InputError(f"the plan has no route {missing[0]} with a schedule")
        return sorted(set(wanted))
    at_fault = {violation.route for violation in subject.violations}
    return sorted(sorted(timed, key=lambda number: number not in at_fault)[:MAX_PANELS])


def _draw_route(
    axes: Axes,
    instance: Instance,
    number: int,
    route: Route,
    opened: Collection[str],
    violations: Sequence[Violation],
    end: float,
) -> list[Artist]:
    electric = route.schedule[0].charge is not None
    levels = _levels(route.schedule)
    kind = next((kind for kind in instance.vehicle_types if kind.id == route.vehicle_type), None)
    travel, capacity = (
        instance.travel_of(kind),
        kind.battery.capacity if kind and kind.battery else 0,
    )
    charging = [
        while_charging(instance, visit, capacity, opened) if visit.charged > TOLERANCE else []
        for visit in route.schedule
    ]
    line: list[Point] = []
    for position, (visit, (arriving, leaving)) in enumerate(
        zip(route.schedule, levels, strict=True)
    ):
        if electric and position:
            line += while_driving(instance, travel, route.schedule[position - 1], visit)
        # Charging may begin on arrival, but unloading waits for the window.
        line.append((visit.arrival if electric else visit.start, arriving))
        line += *charging[position], (visit.departure, leaving)
    axes.plot(*zip(*line, strict=True), c=canvas.route_colour(number, route), lw=1.6)
    legend = _draw_stops(axes, instance, route, levels, charging, end)
    for period in travel.periods:
        if route.schedule[0].departure < period.from_ < end:
            legend.append(
                axes.axvline(period.from_, c=FAINT, lw=0.6, ls="-.", label="speeds change")
            )
    legend += _draw_violations(axes, route.schedule, levels, violations)
    axes.axhline(0, c=FAINT, lw=0.6, zorder=0)
    for name, limit in _limits(kind).items():
        dashes = ":" if name == "reserve" else "--"
        legend.append(axes.axhline(limit, c=FAINT, lw=0.9, ls=dashes, zorder=0, label=name))
    axes.set_xlim(route.schedule[0].departure - 0.02 * end, 1.04 * end)
    axes.margins(y=0.14)
    axes.set_ylabel("charge" if electric else "load", size=9)
    _set_title(axes, instance, number, route, violations)
    return legend


def _levels(schedule: Sequence[Visit]) -> list[tuple[float, float]]:
    """The charge, or without a battery the load, on arrival and on departure."""
    previous = [schedule[0], *schedule[:-1]]
    return [
        (before.load, visit.load)
        if visit.charge is None
        else (visit.charge, visit.charge + visit.charged)
        for before, visit in zip(previous, schedule, strict=True)
    ]


def _draw_stops(
    axes: Axes,
    instance: Instance,
    route: Route,
    levels: list[tuple[float, float]],
    charging: list[list[Point]],
    end: float,
) -> list[Artist]:
    day = next((day for day in instance.days if day.scenario == route.scenario), instance.days[0])
    windows = {customer.id: customer.window for customer in day.customers}
    sparse = len(route.schedule) <= MAX_NAMED_STOPS
    drawn: list[Line2D] = []
    for visit, (arriving, _), curve in list(zip(route.schedule, levels, charging, strict=True))[
        1:-1
    ]:
        if window := windows.get(visit.stop):
            span = window[0], min(window[1], 2 * end)
            late = visit.start > window[1] + tolerance_of(instance).on_time(window[1])
            colour, name = (MISSED, "missed window") if late else (WINDOW, "window")
            drawn += axes.plot(span, [arriving] * 2, c=colour, label=name, zorder=1)
            drawn[-1].set(lw=6 if sparse or late else 2, solid_capstyle="butt")
        if curve:
            drawn += axes.plot(*zip(*curve, strict=True), c=CHARGING, lw=3, label="charging")
        if isinstance(place := instance.places.get(visit.stop), Station) and place.reloads:
            mark = {"marker": "D", "ms": 6, "mfc": RELOADING, "mec": INK, "zorder": 3}
            drawn += axes.plot(visit.arrival, arriving, ls="", label="reloading")
            drawn[-1].set(**mark)
        if visit.stop in windows:
            dot = {"marker": "o", "ms": 4 if sparse else 3, "mfc": "white", "mec": INK, "zorder": 3}
            drawn += axes.plot(visit.start, arriving, ls="", label="start of service")
            drawn[-1].set(**dot)
        if sparse or visit.stop not in windows:
            _name_stop(axes, visit, arriving)
    return list(drawn)


def _name_stop(axes: Axes, visit: Visit, level: float) -> None:
    """A name stands above the falling line or, where the vehicle charges, under the dip."""
    charges = visit.charged > TOLERANCE
    axes.annotate(
        label(visit.stop) + (f" ({label(visit.charger)})" if visit.charger else ""),
        (visit.start, level),
        (0, -11) if charges else (1, 4),
        textcoords="offset points",
        ha="center" if charges else "left",
        size=7,
        color=CHARGING if charges else INK,
    )


def _draw_violations(
    axes: Axes,
    schedule: Sequence[Visit],
    levels: list[tuple[float, float]],
    violations: Sequence[Violation],
) -> list[Artist]:
    rings: list[Artist] = []
    for violation in violations:
        visits = [
            (visit.start, level)
            for visit, (level, _) in zip(schedule, levels, strict=True)
            if visit.stop == violation.stop
        ]
        if visits:
            # Of several visits to one place, the emptiest or else the last is at fault.
            x, y = min(visits, key=lambda p: p[1]) if violation.kind == "battery" else visits[-1]
            rings += axes.plot(x, y, "o", ms=13, mfc="none", mec=WRONG, mew=2, label="violation")
    return rings


def _limits(kind: VehicleType | None) -> dict[str, float]:
    limits: dict[str, float | None] = {}
    if kind and kind.battery:
        limits = {"battery capacity": kind.battery.capacity, "reserve": kind.battery.reserve}
    elif kind:
        limits = {"load capacity": kind.capacity}
    return {name: limit for name, limit in limits.items() if limit}


def _set_title(
    axes: Axes, instance: Instance, number: int, route: Route, violations: Sequence[Violation]
) -> None:
    kind = route.vehicle_type if len(instance.vehicle_types) > 1 else None
    details = [route.scenario, f"vehicle {route.vehicle}" if route.vehicle else None, kind]
    title = ", ".join([f"route {number}", *(label(detail) for detail in details if detail)])
    if len(instance.all_depots) > 1:
        title += f", from {label(route.stops[0])}"
    if violations:
        faults = [words(v.kind) + (f" at {label(v.stop)}" if v.stop else "") for v in violations]
        title += ": " + ", ".join(faults[:2]) + (", …" if len(faults) > 2 else "")
    axes.set_title(title, size=9, loc="left", color=WRONG if violations else INK)
