"""The tables of a plan: one line a route, and one line a stop."""

from collections.abc import Mapping, Sequence

from evrp_exact.problem import (
    Depot,
    Instance,
    Route,
    Shipment,
    Solution,
    Station,
    Violation,
    Visit,
    Window,
    wording,
)
from evrp_exact.reporting.page import NamedRow, Table, Tone
from evrp_exact.reporting.text import decimals_for, figure, objective_figure


def has_shifts(instance: Instance) -> bool:
    """Whether it matters when a route leaves and how long it takes."""
    return any(
        k.window or k.time_cost or k.max_duration is not None for k in instance.vehicle_types
    )


def has_speed_range(instance: Instance) -> bool:
    return any(kind.speed_range for kind in instance.vehicle_types)


def has_alternatives(instance: Instance) -> bool:
    return any(instance.travel_of(kind).alternatives for kind in instance.vehicle_types)


def route_table(
    solution: Solution, instance: Instance | None, violations: Sequence[Violation] = ()
) -> Table | None:
    """Without the instance, depots and departures are shown where the routes differ in them."""
    routes = solution.routes
    if not routes:
        return None
    figures = _Figures(routes)
    shipments = instance.shipment_of if instance else {}
    faulty = {violation.route for violation in violations}
    depots = instance.all_depots if instance else {route.stops[:1] for route in routes}
    departures = {route.schedule[0].departure for route in routes if route.schedule}
    shows_times = len(departures) > 1 or (instance is not None and has_shifts(instance))
    has_vehicles = any(route.vehicle for route in routes)
    rows: list[NamedRow] = []
    for number, route in enumerate(routes, start=1):
        timed = route.schedule if shows_times else ()
        cells = {
            "Route": str(number),
            "Scenario": route.scenario or "",
            **({"Vehicle": str(route.vehicle or "")} if has_vehicles else {}),
            "Type" if has_vehicles else "Vehicle": route.vehicle_type or "",
            "Depot": route.stops[0] if route.stops and len(depots) > 1 else "",
            "Leave": figures.time(timed[0].departure) if timed else "",
            "Duration": figures.time(timed[-1].arrival - timed[0].start) if timed else "",
            "Distance": objective_figure(route.distance),
            "Litres": "" if route.litres is None else objective_figure(route.litres),
            "Load": figures.load(sum(_loaded(route, shipments))) if route.schedule else "",
            "Stops": " > ".join(route.stops),
        }
        rows.append((cells, "bad" if number in faulty else "plain"))
    return Table.of("Routes", [rows], words=("Scenario", "Vehicle", "Type", "Depot", "Stops"))


def schedule_table(
    solution: Solution, instance: Instance | None, violations: Sequence[Violation] = ()
) -> Table | None:
    """Times, charge and load at every stop. With the instance, it has the windows too."""
    figures = _Figures(solution.routes)
    windows = _windows_by_scenario(instance) if instance else {}
    shipments = instance.shipment_of if instance else {}
    # Without the instance, a pickup looks like a reload.
    taken_on = "Reloaded" if instance else "Loaded"
    faults: dict[tuple[int | None, str | None], list[Violation]] = {}
    for violation in violations:
        faults.setdefault((violation.route, violation.stop), []).append(violation)
    groups = []
    for number, route in enumerate(solution.routes, start=1):
        rows: list[NamedRow] = []
        loaded = _loaded(route, shipments)
        for position, visit in enumerate(route.schedule):
            is_first, is_last = position == 0, position == len(route.schedule) - 1
            reloaded = 0.0 if is_first or visit.stop in shipments else loaded[position]
            kinds = _broken_rules(route, position, faults.get((number, visit.stop), ()))
            window = windows.get(route.scenario, {}).get(visit.stop)
            if instance and isinstance(place := instance.places.get(visit.stop), Depot):
                window = _hours(instance, place, route.vehicle_type)
            cells = {
                "Route": str(number) if is_first else "",
                "Scenario": route.scenario or "" if is_first and route.vehicle else "",
                "Vehicle": str(route.vehicle or "") if is_first else "",
                "Stop": visit.stop,
                "Road": "" if visit.road is None else _road_name(visit.road),
                "Speed": "" if visit.speed is None else figures.speed(visit.speed),
                "Window": figures.window(window),
                "Arrive": "" if is_first else figures.time(visit.arrival),
                "Start": "" if is_first or is_last else figures.time(visit.start),
                "Leave": "" if is_last else figures.time(visit.departure),
                "Battery": "" if visit.charge is None else figures.energy(visit.charge),
                "Charged": f"+{figures.energy(visit.charged)}" if visit.charged > 0 else "",
                "Charger": visit.charger or "",
                "Load": "" if is_last else figures.load(visit.load),
                taken_on: f"+{figures.load(reloaded)}" if reloaded else "",
                "Shipment": _handled(visit.stop, shipments.get(visit.stop)),
                "Problem": ", ".join(kinds),
            }
            rows.append((cells, "bad" if kinds else _tone(visit, instance)))
        if rows:
            groups.append(rows)
    words = ("Scenario", "Vehicle", "Stop", "Road", "Charger", "Shipment", "Problem")
    return Table.of("Schedules", groups, words) if groups else None


def _handled(stop: str, shipment: Shipment | None) -> str:
    if shipment is None:
        return ""
    amount = wording.number(shipment.amount)
    if stop == shipment.pickup:
        return f"+{amount} for {shipment.delivery}"
    return f"-{amount} from {shipment.pickup}"


def _road_name(number: int) -> str:
    return f"alternative {number}" if number else "main"


def _hours(instance: Instance, depot: Depot, vehicle_type: str | None) -> Window | None:
    """When both the depot and the vehicle's type are at work."""
    shifts = (kind.window for kind in instance.vehicle_types if kind.id == vehicle_type)
    windows = [window for window in (depot.window, *shifts) if window]
    return (max(w[0] for w in windows), min(w[1] for w in windows)) if windows else None


def _loaded(route: Route, shipments: Mapping[str, Shipment]) -> list[float]:
    """The freight taken on at each stop: at the depot, at pickups, and wherever it reloads."""
    loads = [0.0, *(visit.load for visit in route.schedule)]
    pickups = {stop: s.amount for stop, s in shipments.items() if stop == s.pickup}
    return [
        pickups.get(visit.stop, max(0.0, visit.load - before))
        for before, visit in zip(loads, route.schedule, strict=False)
    ]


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
        day.scenario: {customer.id: customer.window for customer in day.customers}
        for day in instance.days
    }


class _Figures:
    """Formats each quantity with one number of decimals, whatever unit the instance uses."""

    def __init__(self, routes: Sequence[Route]) -> None:
        visits = [visit for route in routes for visit in route.schedule]
        loads = [visit.load for visit in visits]
        self._time_decimals = max(1, decimals_for(*(visit.arrival for visit in visits)))
        self._energy_decimals = max(1, decimals_for(*(v.charge for v in visits), digits=3))
        self._speed_decimals = decimals_for(*(visit.speed for visit in visits))
        self._has_load = any(loads)
        whole = all(float(load).is_integer() for load in loads)
        self._load_decimals = 0 if whole else decimals_for(*loads)

    def load(self, value: float) -> str:
        return figure(value, self._load_decimals) if self._has_load else ""

    def window(self, window: Window | None) -> str:
        if window is None:
            return ""
        opens, closes = (self.time(end).rstrip("0").rstrip(".") for end in window)
        return f"from {opens}" if window[1] == float("inf") else f"{opens}-{closes}"

    def time(self, value: float) -> str:
        return figure(value, self._time_decimals)

    def speed(self, value: float) -> str:
        return figure(value, self._speed_decimals)

    def energy(self, value: float) -> str:
        return figure(value, self._energy_decimals)
