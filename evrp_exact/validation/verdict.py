"""All checks of one plan under one set of rules."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from evrp_exact.problem import Convention, Instance, Report, Route, Solution, Station
from evrp_exact.problem.wording import counted, listing, named
from evrp_exact.validation.assignment.fleet_mix import fleet_of
from evrp_exact.validation.cost import agrees, agrees_by_legs, claim_violation, objective_of
from evrp_exact.validation.coverage import coverage_violations, left_to_carrier
from evrp_exact.validation.resources import fleet_violations, station_violations
from evrp_exact.validation.routes import check_routes


def working_routes(instance: Instance, plan: Solution) -> dict[int, Route]:
    """The routes that stop anywhere but at the depot and stations, by their number in the plan."""
    return {
        number: route
        for number, route in enumerate(plan.routes, start=1)
        if any(
            stop != instance.depot.id and not isinstance(instance.places.get(stop), Station)
            for stop in route.stops
        )
    }


def judge(instance: Instance, plan: Solution) -> Report:
    """The report on a plan that has been through `as_solution`."""
    routes = working_routes(instance, plan)
    opened = _opened(instance, plan, routes)
    checked = check_routes(instance, routes, frozenset(opened))
    outsourced = left_to_carrier(instance, routes) if plan.outsourced is None else plan.outsourced
    solution = Solution(
        tuple(entry.route for entry in checked), open_stations=opened, outsourced=outsourced
    )
    fleet = fleet_of((entry.day, entry.vehicle) for entry in checked)
    objective = objective_of(instance, solution, checked)
    violations = [
        *(violation for entry in checked for violation in entry.violations),
        *coverage_violations(instance, routes, outsourced),
        *fleet_violations(instance, checked, fleet.total()),
        *station_violations(instance, plan.open_stations or (), opened),
    ]
    notes = list(_assumptions(instance, plan, routes, solution))
    claim = plan.claimed_cost
    if claim and objective is not None and not agrees(claim, objective):
        if agrees_by_legs(instance, solution, claim):
            notes.append(f"the stated cost of {claim.value:.10g} rounds each leg up, and is right")
        else:
            violations.append(claim_violation(claim, objective))
    if violations:
        complete = {entry.number: entry.route for entry in checked}
        solution = replace(solution, routes=_in_their_places(instance, plan, complete))
    return Report(
        instance=instance.name,
        objective=objective,
        vehicles=fleet.total(),
        violations=tuple(violations),
        solution=solution,
        convention=Convention.of(instance),
        notes=tuple(notes),
    )


def is_feasible(report: Report) -> bool:
    """Whether the plan itself is sound, whatever its author says that it costs."""
    return all(violation.kind == "claimed_cost" for violation in report.violations)


def _opened(instance: Instance, plan: Solution, routes: Mapping[int, Route]) -> tuple[str, ...]:
    names: Collection[str]
    if plan.open_stations is None:
        names = {stop for route in routes.values() for stop in route.stops}
    else:
        names = set(plan.open_stations)
    return tuple(s.id for s in instance.stations if s.is_candidate and s.id in names)


def _in_their_places(
    instance: Instance, plan: Solution, complete: Mapping[int, Route]
) -> tuple[Route, ...]:
    """Keeps an empty route for each ignored one, so that violations' numbers index the list."""
    nowhere = (instance.depot.id,) * 2
    return tuple(
        complete.get(number) or Route(nowhere, scenario=route.scenario, distance=0.0)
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
    if plan.outsourced is None and solution.outsourced:
        orders = counted(len(solution.outsourced), "order")
        yield f"the carrier takes what no route serves: {orders}"
    if len(instance.vehicle_types) > 1 and any(r.vehicle_type is None for r in routes.values()):
        yield "routes that name no vehicle type were given the best types that the fleet allows"
