"""Whether a plan keeps within the fleet, the depots' capacities and the limits on stations."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from evrp_exact.problem import Depot, Instance, Route, Station, Violation
from evrp_exact.problem._checks import suggestion
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.problem.wording import counted, in_scenario, listing, named, number
from evrp_exact.validation.assignment.fleet_mix import fleet_of
from evrp_exact.validation.routes import CheckedRoute


def fleet_by_type(instance: Instance, routes: Iterable[Route]) -> Counter[str | None]:
    """For completed routes. A vehicle that changes its type counts under one of them."""
    driven = [route for route in routes if route.schedule]
    if instance.consistency:
        return Counter({route.vehicle: route.vehicle_type for route in driven}.values())
    return fleet_of((route.scenario, route.vehicle_type) for route in driven)


def fleet_violations(
    instance: Instance, routes: Sequence[CheckedRoute], vehicles: int
) -> Iterator[Violation]:
    # Under consistency, a count limits the vehicles of all days together.
    noun = "vehicle" if instance.consistency else "route"
    users: dict[tuple[str | None, int], list[int]] = defaultdict(list)
    if instance.consistency:
        for vehicle, index in {r.route.vehicle or 0: r.kind for r in routes}.items():
            users[None, index].append(vehicle)
    else:
        for route in routes:
            users[route.route.scenario, route.kind].append(route.number)
    for (scenario, index), numbers in users.items():
        kind, used = instance.vehicle_types[index], len(numbers)
        if kind.count is not None and used > kind.count:
            message = (
                f"the plan needs {counted(used, 'vehicle')} of type {kind.id}"
                f"{in_scenario(scenario)} ({named(noun, sorted(numbers))}), "
                f"but the fleet has {kind.count}"
            )
            yield Violation(
                kind="fleet", message=message, amount=used - kind.count, scenario=scenario
            )
    most = instance.max_vehicles
    if most is not None and vehicles > most:
        message = f"the plan needs {counted(vehicles, 'vehicle')}, but the limit is {most}"
        yield Violation(kind="fleet", message=message, amount=vehicles - most)


def depot_violations(
    instance: Instance, listed: Sequence[str], routes: Sequence[CheckedRoute]
) -> Iterator[Violation]:
    yield from _unknown(instance, listed, Depot)
    for depot in instance.all_depots:
        if (capacity := depot.capacity) is None:
            continue
        for index, day in enumerate(instance.days):
            own = [r for r in routes if r.day == index and r.route.stops[0] == depot.id]
            demand = math.fsum(route.demand for route in own)
            if demand > capacity + tolerance_of(instance).on_amount(capacity):
                message = (
                    f"depot {depot.id} supplies {number(demand)}{in_scenario(day.scenario)} "
                    f"({named('route', (route.number for route in own))}), which is "
                    f"{number(demand - capacity)} above its capacity of {number(capacity)}"
                )
                yield Violation(
                    kind="depot_capacity",
                    message=message,
                    stop=depot.id,
                    amount=demand - capacity,
                    scenario=day.scenario,
                )


def _unknown(
    instance: Instance, listed: Sequence[str], kind: type[Depot | Station]
) -> Iterator[Violation]:
    for name in dict.fromkeys(listed):
        if not isinstance(instance.places.get(name), kind):
            hint = suggestion(name, (p.id for p in instance.places.values() if isinstance(p, kind)))
            message = f"the plan opens {name!r}, which is not a {kind.__name__.lower()}{hint}"
            yield Violation(kind="unknown_stop", message=message, stop=name)


def station_violations(
    instance: Instance, listed: Sequence[str], opened: Collection[str]
) -> Iterator[Violation]:
    yield from _unknown(instance, listed, Station)
    most = instance.max_open_stations
    if most is not None and len(opened) > most:
        message = f"the plan opens {counted(len(opened), 'station')}, but the limit is {most}"
        yield Violation(kind="open_stations", message=message, amount=len(opened) - most)
    sites: dict[str, list[str]] = {}
    for name in opened:
        station = instance.places[name]
        if isinstance(station, Station) and station.site is not None:
            sites.setdefault(station.site, []).append(name)
    for site, names in sites.items():
        if len(names) > 1:
            message = f"the plan opens {listing(names)}, but site {site} has room for only one"
            yield Violation(kind="site", message=message, stop=names[-1], amount=len(names) - 1)
