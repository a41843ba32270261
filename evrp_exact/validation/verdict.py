"""All checks of one plan under one set of rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from evrp_exact.problem import Convention, Depot, Instance, Report, Route, Solution, Station
from evrp_exact.problem.wording import counted, listing, named
from evrp_exact.validation.consistency import consistency_violations
from evrp_exact.validation.cost import agrees, agrees_by_legs, claim_violation, objective_of
from evrp_exact.validation.coverage import coverage_violations, left_to_carrier
from evrp_exact.validation.fuel import with_fuel
from evrp_exact.validation.resources import (
    depot_violations,
    fleet_by_type,
    fleet_violations,
    station_violations,
)
from evrp_exact.validation.routes import check_routes
from evrp_exact.validation.shipments import shipment_violations


def working_routes(instance: Instance, plan: Solution) -> dict[int, Route]:
    """The routes that stop anywhere but at depots and stations, by their number in the plan."""
    return {
        number: route
        for number, route in enumerate(plan.routes, start=1)
        if any(not isinstance(instance.places.get(stop), (Depot, Station)) for stop in route.stops)
    }


def judge(instance: Instance, plan: Solution) -> Report:
    """The report on a plan that has been through `as_solution`."""
    routes = working_routes(instance, plan)
    visited = (stop for route in routes.values() for stop in route.stops)
    opened = _opened(instance.stations, plan.open_stations, visited)
    depots = _opened(instance.all_depots, plan.open_depots, (r.stops[0] for r in routes.values()))
    checked, is_proved = check_routes(instance, routes, frozenset(opened + depots))
    outsourced = left_to_carrier(instance, routes) if plan.outsourced is None else plan.outsourced
    solution = Solution(
        tuple(entry.route for entry in checked),
        open_stations=opened,
        open_depots=depots,
        outsourced=outsourced,
    )
    fleet = fleet_by_type(instance, solution.routes)
    objective = objective_of(instance, solution, checked)
    violations = [
        *(violation for entry in checked for violation in entry.violations),
        *coverage_violations(instance, routes, outsourced),
        *shipment_violations(instance, routes),
        *consistency_violations(instance, checked),
        *fleet_violations(instance, checked, fleet.total()),
        *depot_violations(instance, plan.open_depots or (), checked),
        *station_violations(instance, plan.open_stations or (), opened),
    ]
    notes = list(_assumptions(instance, plan, routes, solution))
    if not is_proved:
        notes.append(
            "the search for vehicles reached its limit, so fewer or cheaper ones may do; "
            "name each route's vehicle and type to settle it"
        )
    claim = plan.claimed_cost
    if claim and objective is not None and not agrees(claim, objective):
        if agrees_by_legs(instance, solution, claim):
            notes.append(f"the stated cost of {claim.value:.10g} rounds each leg up, and is right")
        else:
            violations.append(claim_violation(claim, objective))
    if violations:
        complete = {entry.number: entry.route for entry in checked}
        solution = replace(solution, routes=_in_their_places(plan, complete))
    return Report(
        instance=instance.name,
        objective=objective,
        vehicles=fleet.total(),
        violations=tuple(violations),
        solution=with_fuel(instance, solution),
        convention=Convention.of(instance),
        notes=tuple(notes),
    )


def is_feasible(report: Report) -> bool:
    """Whether the plan itself is sound, whatever its author says that it costs."""
    return all(violation.kind == "claimed_cost" for violation in report.violations)


def _opened(
    places: Iterable[Depot | Station], listed: Iterable[str] | None, used: Iterable[str]
) -> tuple[str, ...]:
    names = set(used if listed is None else listed)
    return tuple(place.id for place in places if place.is_candidate and place.id in names)


def _in_their_places(plan: Solution, complete: Mapping[int, Route]) -> tuple[Route, ...]:
    """Keeps an empty route for each ignored one, so that violations' numbers index the list."""
    return tuple(
        complete.get(number) or Route(route.stops[:1] * 2, scenario=route.scenario, distance=0.0)
        for number, route in enumerate(plan.routes, start=1)
    )


def _assumptions(
    instance: Instance, plan: Solution, routes: Mapping[int, Route], solution: Solution
) -> Iterator[str]:
    if ignored := [number for number in range(1, len(plan.routes) + 1) if number not in routes]:
        yield f"ignored for serving no customer: {named('route', ignored)}"
    if plan.open_stations is None and any(station.is_candidate for station in instance.stations):
        visited = listing(solution.open_stations or ["none"])
        yield f"the plan lists no open stations, so those that it visits count as open: {visited}"
    if plan.open_depots is None and any(depot.is_candidate for depot in instance.all_depots):
        used = listing(solution.open_depots or ["none"])
        yield f"the plan lists no open depots, so those that its routes leave count as open: {used}"
    if plan.outsourced is None and solution.outsourced:
        orders = counted(len(solution.outsourced), "order")
        yield f"the carrier takes what no route serves: {orders}"
    if instance.consistency and any(route.vehicle is None for route in routes.values()):
        yield "routes that name no vehicle were given the fewest vehicles that will do"
    if len(instance.vehicle_types) > 1 and any(r.vehicle_type is None for r in routes.values()):
        yield "routes that name no vehicle type were given the best types that the fleet allows"
