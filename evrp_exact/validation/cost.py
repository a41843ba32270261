"""What a plan costs, and whether its author's figure agrees."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from evrp_exact.problem import ClaimedCost, Instance, Report, Solution, Violation
from evrp_exact.problem.travel import TRUNCATION_GUARD
from evrp_exact.problem.wording import number
from evrp_exact.validation.resources import fleet_by_type
from evrp_exact.validation.routes import CheckedRoute

# What a sum of some hundred legs in 32-bit floats can be off by, relative to its size.
SINGLE_PRECISION_NOISE = 1e-6
LARGEST_EXACT_SINGLE = 2**24


def total_distance(instance: Instance, solution: Solution) -> float | None:
    """Weighted by scenario. None if a route has a leg that does not exist."""
    if any(route.distance is None for route in solution.routes):
        return None
    weight = {day.scenario: day.weight for day in instance.days}
    return math.fsum(weight[route.scenario] * (route.distance or 0.0) for route in solution.routes)


def objective_of(
    instance: Instance, solution: Solution, routes: Sequence[CheckedRoute]
) -> float | None:
    """None if a route has a leg that does not exist."""
    if any(entry.route.distance is None for entry in routes):
        return None
    running = (instance.days[entry.day].weight * entry.cost for entry in routes)
    return math.fsum([*running, *_fixed_costs(instance, solution)])


def running_cost(instance: Instance, report: Report) -> float:
    """The part of the objective that routing decides: all but fleet, openings and carrier."""
    fixed = _fixed_costs(instance, report.solution)
    return max(0.0, math.fsum([report.objective or 0.0, *(-cost for cost in fixed)]))


def _fixed_costs(instance: Instance, solution: Solution) -> list[float]:
    if not instance.has_costs:
        return []
    weight = {day.scenario: day.weight for day in instance.days}
    carrier = {customer.id: customer.carrier_cost or 0.0 for customer in instance.customers}
    opened = {*(solution.open_stations or ()), *(solution.open_depots or ())}
    fleet = fleet_by_type(instance, solution.routes)
    costs = [kind.fixed_cost for kind in instance.vehicle_types for _ in range(fleet[kind.id])]
    costs += [station.opening_cost or 0.0 for station in instance.stations if station.id in opened]
    costs += [d.opening_cost or 0.0 for d in instance.all_depots if d.id in opened]
    costs += [weight[o.scenario] * carrier.get(o.customer, 0.0) for o in solution.outsourced or ()]
    return costs


def agrees(claim: ClaimedCost, value: float) -> bool:
    """Whether the value, give or take 32-bit noise, rounds to the claim as it was written."""
    last_digit = 0.0 if claim.decimals is None else 10.0**-claim.decimals
    is_exact = claim.decimals == 0 and value.is_integer() and value <= LARGEST_EXACT_SINGLE
    noise = 0.0 if is_exact else SINGLE_PRECISION_NOISE * value
    return abs(claim.value - value) <= last_digit / 2 + noise


def agrees_by_legs(instance: Instance, solution: Solution, claim: ClaimedCost) -> bool:
    """Whether the claim is of a format that rounds each leg up, and is right in that sense."""
    if not claim.legs_rounded_up or claim.decimals is None:
        return False
    scale = 10.0**claim.decimals
    units = sum(math.ceil(leg * scale - TRUNCATION_GUARD) for leg in _legs(instance, solution))
    return units == round(claim.value * scale)


def _legs(instance: Instance, solution: Solution) -> Iterator[float]:
    kinds = {kind.id: kind for kind in instance.vehicle_types}
    for route in solution.routes:
        for origin, target in pairwise(route.schedule):
            roads = instance.roads(origin.stop, target.stop, kinds[route.vehicle_type or ""])
            yield from (road.distance for road in roads if road.number == (target.road or 0))


def claim_violation(claim: ClaimedCost, objective: float) -> Violation:
    def written(value: float) -> str:
        return f"{value:.10g}" if claim.decimals is None else f"{value:.{max(0, claim.decimals)}f}"

    difference = abs(claim.value - objective)
    message = (
        f"the plan states a cost of {written(claim.value)}, but it costs {written(objective)}, "
        f"which is {number(difference)} {'more' if objective > claim.value else 'less'}"
    )
    return Violation(kind="claimed_cost", message=message, amount=difference)
