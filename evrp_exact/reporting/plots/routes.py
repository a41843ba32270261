"""The route map."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from evrp_exact.problem import Day, Depot, Instance, Route, Solution, Station
from evrp_exact.problem.wording import counted
from evrp_exact.reporting.plots import canvas
from evrp_exact.reporting.plots.canvas import CHARGING, FAINT, INK, RELOADING, WRONG, label
from evrp_exact.reporting.plots.layout import (
    Point,
    has_coordinates,
    is_on_globe,
    positions,
    stretch,
)
from evrp_exact.reporting.plots.room import Room, between
from evrp_exact.reporting.plots.shipments import draw_shipments
from evrp_exact.reporting.plots.subject import Plan, Subject, subject_of, words

MAX_NAMED_PLACES = 40
MAX_NAMED_VIOLATIONS = 12
LINE_STYLES = ("-", "--", ":", "-.")

# Later entries are drawn on top, and are smaller where they may share a spot with earlier ones.
MARKERS: dict[str, dict[str, Any]] = {
    "no order that day": {"marker": ".", "ms": 4, "color": "#cccccc"},
    "depot": {"marker": "s", "ms": 13, "color": INK},
    "candidate depot": {"marker": "s", "ms": 13, "mfc": "none", "mec": INK},
    "closed depot": {"marker": "s", "ms": 13, "mfc": "none", "mec": FAINT},
    "opened depot": {"marker": "s", "ms": 13, "mfc": INK, "mec": CHARGING, "mew": 2},
    "candidate station": {"marker": "^", "ms": 11, "mfc": "none", "mec": CHARGING, "mew": 0.7},
    "closed station": {"marker": "^", "ms": 11, "mfc": "none", "mec": FAINT, "mew": 0.7},
    "reloading": {"marker": "D", "ms": 13, "mfc": RELOADING, "mec": "#6b5600"},
    "station": {"marker": "^", "ms": 10, "mfc": "#bfe6cd", "mec": CHARGING},
    "opened station": {"marker": "^", "ms": 14, "mfc": CHARGING, "mec": "#0a552b"},
    "customer": {"marker": "o", "ms": 5, "mfc": "white", "mec": INK},
    "pickup": {"marker": "P", "ms": 11, "mfc": INK, "mec": "white", "mew": 0.5},
    "delivery": {"marker": "v", "ms": 6, "mfc": "white", "mec": INK},
    "outsourced": {"marker": "X", "ms": 9, "mfc": "#555555", "mec": "white", "mew": 0.5},
    "violation": {"marker": "o", "ms": 17, "mfc": "none", "mec": WRONG, "mew": 2},
}


def plot_routes(instance: Instance, plan: Plan | None = None) -> Figure:
    """The map of a plan, or of the bare instance, with one panel a scenario.

    A plan that is not valid has its violations marked.
    """
    subject = subject_of(instance, plan)
    points = positions(instance)
    days = instance.days
    columns = math.ceil(math.sqrt(len(days)))
    width = 7.5 if len(days) == 1 else 4.6
    height = width * _aspect(points.values(), stretch(instance, points.values()))
    figure, grid = canvas.panels(len(days), columns, (width, height))
    legend: list[Artist] = []
    for axes, day in zip(grid, days, strict=True):
        legend += _Map(axes, instance, day, subject, points).draw()
    legend += _vehicle_legend(instance, subject)
    title = [instance.name, subject.verdict]
    if not has_coordinates(instance):
        title.append("(no coordinates: places are laid out from the distances)")
    return canvas.finish(figure, title, legend)


def _vehicle_legend(instance: Instance, subject: Subject) -> list[Artist]:
    kinds = {r.vehicle: r.vehicle_type for _, r in subject.numbered_routes if r.vehicle}
    return [
        Line2D([], [], c=canvas.colour(v), ls=_line_style(instance, kinds[v]), label=f"vehicle {v}")
        for v in sorted(kinds)
    ]


def _line_style(instance: Instance, vehicle_type: str | None) -> str:
    ids = [kind.id for kind in instance.vehicle_types]
    return LINE_STYLES[ids.index(vehicle_type) % len(LINE_STYLES) if vehicle_type in ids else 0]


def _aspect(points: Iterable[Point], upwards: float) -> float:
    width, height = (max(axis) - min(axis) for axis in zip(*points, strict=True))
    return min(1.1, max(0.55, upwards * height / width)) if width else 1.0


def _degrees(value: float, sides: str) -> str:
    """Such as 179.5°W. `sides` has the letters for above and below 0."""
    angle = round(math.remainder(value, 360), 6)
    return f"{abs(angle):.9g}°{sides[angle < 0] if abs(angle) % 180 else ''}"


def _depot_marker(depot: Depot, solution: Solution | None) -> str:
    if not depot.is_candidate:
        return "depot"
    if solution is None:
        return "candidate depot"
    return "opened depot" if depot.id in (solution.open_depots or ()) else "closed depot"


def _station_markers(station: Station, solution: Solution | None) -> list[str]:
    """A facility that charges and reloads has both marks."""
    if station.is_candidate and not (solution and station.id in (solution.open_stations or ())):
        return ["closed station" if solution else "candidate station"]
    charging = "opened station" if station.is_candidate else "station"
    return [charging] * bool(station.all_chargers) + ["reloading"] * station.reloads


class _Map:
    """One scenario's panel."""

    def __init__(
        self, axes: Axes, instance: Instance, day: Day, subject: Subject, points: dict[str, Point]
    ) -> None:
        self._axes = axes
        self._instance = instance
        self._day = day
        self._solution = subject.solution
        self._points = points
        self._room = Room(points.values())
        self._routes = [(n, r) for n, r in subject.numbered_routes if r.scenario == day.scenario]
        numbers = {number for number, _ in self._routes}
        self._violations = [
            violation
            for violation in subject.violations
            if violation.route in numbers
            or (violation.route is None and violation.scenario in (None, day.scenario))
        ]
        crowding = len(set(points.values())) * (1 if len(instance.days) == 1 else 2)
        self._scale = max(0.35, min(1.0, (40 / crowding) ** 0.25))

    def draw(self) -> list[Artist]:
        """Returns the entries for the legend."""
        for number, route in self._routes:
            self._draw_route(number, route)
        groups = self._groups()
        legend = [self._draw_places(kind, groups[kind]) for kind in MARKERS if groups[kind]]
        shipments = [s for s in self._instance.shipments if s.pickup in groups["pickup"]]
        legend += draw_shipments(self._axes, shipments, self._routes, self._points, self._scale)
        self._name_places(groups)
        self._name_violations()
        self._frame()
        return [*legend, *self._line_legend()]

    def _path(self, route: Route) -> list[Point]:
        return [self._points[stop] for stop in route.stops if stop in self._points]

    def _draw_route(self, number: int, route: Route) -> None:
        path = self._path(route)
        legs = [leg for leg in pairwise(path) if leg[0] != leg[1]]
        if not legs:
            return
        xs, ys = zip(*path, strict=True)
        colour = canvas.route_colour(number, route)
        if any(v.route == number and v.stop not in self._points for v in self._violations):
            self._axes.plot(xs, ys, color=WRONG, alpha=0.25, lw=7, zorder=1)
        style = _line_style(self._instance, route.vehicle_type)
        self._axes.plot(xs, ys, color=colour, ls=style, lw=1.7 * self._scale, zorder=2)
        legs.sort(key=lambda leg: -math.dist(*leg))
        self._draw_arrow(*legs[0], colour)
        if self._scale > 0.5:
            spots = [between(*leg, share) for leg in legs[:3] for share in (0.45, 0.3)]
            tag = {"boxstyle": "round,pad=0.18", "fc": colour, "ec": "white", "lw": 0.5}
            spot = spots[self._room.claim(spots)]
            self._axes.text(*spot, str(number), c="w", size=7, ha="center", va="center", bbox=tag)

    def _draw_arrow(self, start: Point, end: Point, colour: str) -> None:
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 0, "shrinkA": 0, "shrinkB": 0}
        self._axes.annotate(
            "",
            xy=between(start, end, 0.72),
            xytext=between(start, end, 0.7),
            arrowprops={**arrow, "mutation_scale": 19 * self._scale},
            zorder=2,
        )

    def _groups(self) -> dict[str, list[str]]:
        """The ids that each marker stands for."""
        instance, solution = self._instance, self._solution
        groups: dict[str, list[str]] = defaultdict(list)
        for depot in instance.all_depots:
            groups[_depot_marker(depot, solution)].append(depot.id)
        ordering = {customer.id for customer in self._day.customers}
        carried = (solution.outsourced or ()) if solution else ()
        outsourced = {o.customer for o in carried if o.scenario == self._day.scenario}
        for customer in instance.customers:
            kind = "outsourced" if customer.id in outsourced else "customer"
            if shipment := instance.shipment_of.get(customer.id):
                kind = "pickup" if customer.id == shipment.pickup else "delivery"
            groups[kind if customer.id in ordering else "no order that day"].append(customer.id)
        for station in instance.stations:
            for kind in _station_markers(station, solution):
                groups[kind].append(station.id)
        groups["violation"] = [
            v.stop for v in self._violations if v.stop in self._points and v.stop
        ]
        return groups

    def _draw_places(self, kind: str, ids: list[str]) -> Artist:
        style = MARKERS[kind]
        size = style["ms"] * (1 if kind.endswith(("depot", "violation")) else self._scale)
        xs, ys = zip(*(self._points[name] for name in ids), strict=True)
        (markers,) = self._axes.plot(xs, ys, **{**style, "ms": size}, ls="", label=kind, zorder=4)
        return markers

    def _name_places(self, groups: dict[str, list[str]]) -> None:
        depots = ("depot", "opened depot", "closed depot", "candidate depot")
        customers = ("customer", "pickup", "delivery", "outsourced")
        kinds = (*depots, *customers, "opened station", "station", "reloading")
        names: dict[Point, str] = {}
        for kind in (*kinds, "closed station", "candidate station"):
            for name in groups[kind]:
                if kind in kinds or self._instance.site(name).id == name:
                    names.setdefault(self._points[name], name)
        if len(names) > MAX_NAMED_PLACES:
            return
        for _, route in self._routes:
            for leg in pairwise(self._path(route)):
                self._room.occupy(*leg)
        ringed = {self._points[name] for name in groups["violation"]}
        for point, name in names.items():
            if point not in ringed:
                x, y = self._room.claim_side(point)
                away = (6 if name in groups["customer"] else 10) / math.hypot(x, y)
                side = {"ha": ("center", "left", "right")[x], "va": ("center", "bottom", "top")[y]}
                self._write(label(name), point, (away * x, away * y), size=7.5, c="#444444", **side)

    def _name_violations(self) -> None:
        kinds: dict[str, dict[str, None]] = defaultdict(dict)
        for violation in self._violations:
            if violation.stop is not None and violation.stop in self._points:
                kinds[violation.stop][words(violation.kind)] = None
        for stop, found in list(kinds.items())[:MAX_NAMED_VIOLATIONS]:
            text = f"{label(stop)}: {', '.join(found)}"
            self._write(text, self._points[stop], (0, -19), size=8, c=WRONG, ha="center")

    def _write(self, text: str, point: Point, offset: Point, **style: object) -> None:
        note = self._axes.annotate(text, point, offset, textcoords="offset points", zorder=5)
        note.set(
            **style, bbox={"boxstyle": "round,pad=0.1", "fc": "w", "ec": "none", "alpha": 0.75}
        )

    def _frame(self) -> None:
        self._axes.set_aspect(stretch(self._instance, self._points.values()), adjustable="datalim")
        self._axes.margins(0.06)
        if is_on_globe(self._instance):
            self._axes.xaxis.set_major_formatter(lambda lon, _: _degrees(lon, "EW"))
            self._axes.yaxis.set_major_formatter(lambda lat, _: _degrees(lat, "NS"))
        if not has_coordinates(self._instance):
            self._axes.set(xticks=[], yticks=[])
        if self._day.scenario is not None:
            sizes = [counted(len(self._day.customers), "customer")]
            sizes += [counted(len(self._routes), "route")] if self._solution else []
            self._axes.set_title(f"{label(self._day.scenario)}: {', '.join(sizes)}", size=10)

    def _line_legend(self) -> list[Artist]:
        used = {route.vehicle_type for _, route in self._routes}
        instance, types = self._instance, self._instance.vehicle_types
        lines: list[Artist] = [
            Line2D([], [], c=FAINT, ls=_line_style(instance, k.id), label=f"type {label(k.id)}")
            for k in types
            if len(types) > 1 and k.id in used
        ]
        if any(v.route and v.stop not in self._points for v in self._violations):
            lines.append(Line2D([], [], c=WRONG, alpha=0.25, lw=7, label="route at fault"))
        return lines
