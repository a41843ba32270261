"""The forms in which a plan may come, and their conversion to one."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral

from evrp_exact.problem import (
    Depot,
    InputError,
    Instance,
    Outsourced,
    Report,
    Result,
    Route,
    Solution,
    Station,
)
from evrp_exact.problem._checks import suggestion
from evrp_exact.problem.wording import listing

Routes = Iterable[Route | Iterable[str | int]]
Plan = Solution | Result | Report | Routes | Mapping[str, Routes]


def as_solution(
    instance: Instance,
    plan: Plan,
    open_stations: Iterable[str] | None = None,
    open_depots: Iterable[str] | None = None,
) -> Solution:
    """The plan with a scenario of the instance on each entry, and a depot at each route's ends."""
    if not isinstance(instance, Instance):
        raise InputError(f"instance must be an Instance, not {instance!r:.60}")
    solution = _unwrapped(plan)
    routes = tuple(
        Route(
            _between_depots(instance, route.stops, f"route {number}"),
            vehicle_type=route.vehicle_type,
            scenario=_scenario(instance, route, f"route {number}"),
            vehicle=route.vehicle,
        )
        for number, route in enumerate(solution.routes, start=1)
    )
    outsourced = solution.outsourced and tuple(
        replace(entry, scenario=_scenario(instance, entry, f"outsourced {entry.customer}"))
        for entry in solution.outsourced
    )
    if open_stations is not None:
        solution = replace(solution, open_stations=_station_ids(instance, open_stations))
    if open_depots is not None:
        solution = replace(solution, open_depots=_depot_ids(instance, open_depots))
    return replace(solution, routes=routes, outsourced=outsourced)


def _unwrapped(plan: Plan) -> Solution:
    if isinstance(plan, Solution):
        return plan
    if isinstance(plan, Result | Report):
        if plan.solution is None:
            raise InputError("the result holds no plan")
        return plan.solution
    if isinstance(plan, Mapping):
        return Solution(
            tuple(
                replace(route, scenario=None if scenario is None else str(scenario))
                for scenario, routes in plan.items()
                for route in _routes(routes, f"the plan for scenario {scenario!r}")
            )
        )
    return Solution(_routes(plan, "a plan"))


def _routes(routes: object, what: str) -> tuple[Route, ...]:
    return tuple(
        route if isinstance(route, Route) else Route(_ids(route, f"route {number}", "stops"))
        for number, route in enumerate(_items(routes, what, "routes"), start=1)
    )


def _items(value: object, what: str, of: str) -> Iterable[object]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{what} must be a list of {of}, not {value!r:.60}")
    return value


def _ids(value: object, what: str, of: str) -> tuple[str, ...]:
    """Whole numbers count as ids, because many files number their customers."""
    items = tuple(_items(value, what, of))
    for item in items:
        if isinstance(item, bool) or not isinstance(item, str | Integral):
            raise InputError(f"{what} must list the ids of {of}, not {item!r:.60}")
    return tuple(str(item) for item in items)


def _between_depots(instance: Instance, stops: tuple[str, ...], what: str) -> tuple[str, ...]:
    depots = [depot.id for depot in instance.all_depots]
    aliases = {f"{d}_end": d for d in depots if f"{d}_end" not in instance.places}
    stops = tuple(aliases.get(stop, stop) for stop in stops)
    ends = [stop for stop in stops[:1] + stops[-1:] if stop in depots]
    if stops and not ends and len(depots) > 1:
        raise InputError(f"{what} names no depot at either end, but there are {listing(depots)}")
    first, last = (ends[0], ends[-1]) if ends else (depots[0], depots[0])
    while stops and stops[0] == first:
        stops = stops[1:]
    while stops and stops[-1] == last:
        stops = stops[:-1]
    return (first, *stops, last)


def _scenario(instance: Instance, entry: Route | Outsourced, what: str) -> str | None:
    known = [scenario.id for scenario in instance.scenarios]
    if entry.scenario in known:
        return entry.scenario
    if entry.scenario is None and len(known) <= 1:
        return instance.days[0].scenario
    if entry.scenario is None:
        raise InputError(f"{what} names no scenario, but the instance has {listing(known)}")
    hint = suggestion(entry.scenario, known)
    raise InputError(f"{what} is for scenario {entry.scenario!r}, which the instance lacks{hint}")


def _depot_ids(instance: Instance, names: Iterable[str]) -> tuple[str, ...]:
    ids = _ids(names, "the open depots", "depots")
    for name in ids:
        if not isinstance(instance.places.get(name), Depot):
            hint = suggestion(name, (depot.id for depot in instance.all_depots))
            raise InputError(f"cannot open {name!r}, which is not a depot{hint}")
    return ids


def _station_ids(instance: Instance, names: Iterable[str]) -> tuple[str, ...]:
    ids = _ids(names, "the open stations", "stations")
    for name in ids:
        if not isinstance(instance.places.get(name), Station):
            there = [station.id for station in instance.stations if station.at == name]
            known = (station.id for station in instance.stations)
            hint = f"; the one there is {there[0]!r}" if there else suggestion(name, known)
            raise InputError(f"cannot open {name!r}, which is not a station{hint}")
    return ids
