"""Which road a vehicle takes on each leg, where its travel has alternatives."""

import math
from collections.abc import Callable, Sequence

from evrp_exact.problem import Instance, UnsupportedError, VehicleType
from evrp_exact.validation.charging.choices import Way, best_choice
from evrp_exact.validation.charging.criteria import Criteria
from evrp_exact.validation.charging.schedule import VehicleRoute
from evrp_exact.validation.charging.stops import Stop


def extra_cost(vehicle: VehicleType, stop: Stop, load: float) -> float:
    """What the leg to a stop costs on top of its distance, energy, duration and time in traffic."""
    time = 0.0 if stop.traffic else stop.time
    cost = vehicle.load_cost * load * stop.distance + vehicle.driving_cost * time + stop.toll
    if vehicle.drag_cost and time:
        cost += vehicle.drag_cost * stop.distance * (stop.distance / time) ** 2
    return cost


def best_roads(
    instance: Instance, route: VehicleRoute, vehicle: VehicleType, criteria: Criteria
) -> list[Stop]:
    """The best that keep all limits, or else the shortest that are in time, or else the fastest."""
    if vehicle.battery:
        raise UnsupportedError(
            f"the validator cannot treat alternative roads together with a battery, "
            f"as vehicle type {vehicle.id} has them"
        )
    loads = [0.0, *route.loads]  # on the leg to each stop

    def cost(position: int, stop: Stop) -> float:
        if instance.has_costs:
            extra = extra_cost(vehicle, stop, loads[position])
            return vehicle.distance_cost * stop.distance + extra
        if instance.objective == "vehicles-driving-time":
            return stop.time
        return 0.0 if criteria.return_cost else stop.distance

    def search(price: Callable[[int, Stop], float], criteria: Criteria) -> list[Stop] | None:
        widened = enumerate(route.widened())
        ways = [[Way(way, price(at, way)) for way in _on_each_road(stop)] for at, stop in widened]
        choice = best_choice(ways, None, criteria._replace(max_duration=route.longest()))
        if choice is None:
            return None
        pairs = zip(choice.stops, route.stops, strict=True)
        return [way._replace(closes=stop.closes) for way, stop in pairs]

    farthest = math.inf
    if (limit := vehicle.max_distance) is not None:
        farthest = limit + route.tolerance.on_amount(limit) - route.noise(limit) / 2
    return (
        search(cost, criteria._replace(max_distance=farthest))
        or search(lambda _, stop: stop.distance, Criteria(may_leave_later=criteria.may_leave_later))
        or [min(_on_each_road(stop), key=lambda s: (s.time, s.distance)) for stop in route.stops]
    )


def least_distance(stops: Sequence[Stop]) -> float:
    return math.fsum(min(way.distance for way in _on_each_road(stop)) for stop in stops)


def _on_each_road(stop: Stop) -> list[Stop]:
    return [
        stop._replace(distance=road.distance, time=road.time, toll=road.toll, road=road.number)
        for road in stop.roads
    ] or [stop]
