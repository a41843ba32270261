"""The litres and the CO2 behind a plan's running costs."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from evrp_exact.problem import Instance, Route, Solution, VehicleType


def with_fuel(instance: Instance, solution: Solution) -> Solution:
    """For a plan with schedules. Totals are weighted by scenario, like the running costs."""
    kinds = {kind.id: kind for kind in instance.vehicle_types}
    if not any(kind.fuel for kind in kinds.values()):
        return solution
    routes = tuple(_fuelled(instance, r, kinds.get(r.vehicle_type or "")) for r in solution.routes)
    if any(route.distance is None for route in routes):
        return replace(solution, routes=routes)
    weight = {day.scenario: day.weight for day in instance.days}
    return replace(
        solution,
        routes=routes,
        litres=math.fsum(weight[r.scenario] * r.litres for r in routes if r.litres),
        co2_kg=math.fsum(weight[r.scenario] * r.co2_kg for r in routes if r.co2_kg),
    )


def _fuelled(instance: Instance, route: Route, kind: VehicleType | None) -> Route:
    if kind is None or kind.fuel is None or route.distance is None or not route.schedule:
        return route
    litres = math.fsum(_leg_costs(instance, route, kind)) / kind.fuel.price
    return replace(route, litres=litres, co2_kg=litres * kind.fuel.co2_per_litre)


def _leg_costs(instance: Instance, route: Route, kind: VehicleType) -> Iterator[float]:
    for before, after in pairwise(route.schedule):
        roads = instance.roads(before.stop, after.stop, kind)
        distance = sum(road.distance for road in roads if road.number == (after.road or 0))
        time = after.arrival - before.departure
        speed = after.speed or (distance / time if time > 0 else 0.0)
        rate = kind.distance_cost + kind.load_cost * before.load + kind.drag_cost * speed**2
        yield distance * rate + kind.driving_cost * time
