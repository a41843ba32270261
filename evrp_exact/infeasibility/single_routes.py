"""Quick attempts at a route for one job alone, which spare solving a variant for it."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from evrp_exact.infeasibility.jobs import Job
from evrp_exact.infeasibility.paths import Legs, Roads, Tree, Values
from evrp_exact.problem import Battery, Depot, Instance, UnsupportedError, VehicleType
from evrp_exact.problem.route_rule import route_rule_of
from evrp_exact.validation.charging.stops import build_stops
from evrp_exact.validation.driving import drive

_NEAREST = 4  # stations that are tried before the job, and after it


def can_drive(
    instance: Instance, vehicle: VehicleType, depot: Depot, job: Job, names: list[str]
) -> bool:
    """True proves that the route is feasible."""
    if depot.capacity is not None and job.demand > depot.capacity:
        return False
    route = (depot.id, *names, depot.id)
    stops = build_stops(instance, vehicle, route, {c.id: c for c in job.customers}, {})
    try:
        if not all(stop.has_leg for stop in stops) or drive(instance, stops, vehicle).faults:
            return False
    except UnsupportedError:
        return False
    rule = route_rule_of(instance)
    return rule is None or rule(tuple(job.ids), vehicle.id, job.scenario) < np.inf


class StationRoutes:
    """Routes along the shortest chains of stations, every one of which counts as open."""

    def __init__(
        self, instance: Instance, roads: Roads, vehicle: VehicleType, depot: Depot
    ) -> None:
        self._instance, self._roads, self._vehicle = instance, roads, vehicle
        self._depot, self._home = depot, roads.index[depot.id]
        self._trees: dict[bool, Tree] = {}

    def serve(self, job: Job) -> bool:
        """True proves that a route exists. False proves nothing."""
        battery, index = self._vehicle.battery, self._roads.index
        if battery is None:
            return False
        ways_there = self._ways(index[job.ids[0]], battery, homeward=False)
        ways_back = self._ways(index[job.ids[-1]], battery, homeward=True)
        is_sound = partial(can_drive, self._instance, self._vehicle, self._depot, job)
        return any(
            is_sound([*there[::-1], *job.ids, *back])
            for (last_leg, there), (first_leg, back) in product(ways_there, ways_back)
            if last_leg + first_leg <= battery.capacity
        )

    def _chains(self, battery: Battery, *, homeward: bool) -> Tree:
        def travel(origin: int, legs: Legs) -> Values:
            charge = battery.capacity if origin != self._home or homeward else battery.start_charge
            in_range = legs.energy(battery) <= charge - battery.reserve
            return np.where(in_range & self._roads.charges, legs.distance, np.inf)

        return self._roads.search(
            self._home, 0.0, travel, lambda lengths: lengths, backward=homeward
        )

    def _ways(
        self, place: int, battery: Battery, *, homeward: bool
    ) -> Iterator[tuple[float, list[str]]]:
        """Chains from the place to the depot, each with the energy of its leg at the place."""
        if homeward not in self._trees:
            self._trees[homeward] = self._chains(battery, homeward=homeward)
        chains, legs = self._trees[homeward], self._roads.legs(place, backward=not homeward)
        reached = np.flatnonzero(legs.exists & (chains.values < np.inf))
        nearest = reached[legs.distance[reached].argsort()[:_NEAREST]]
        energy = legs.energy(battery)
        for end in (self._home, *nearest.tolist()):
            yield energy[end], [self._roads.ids[stop] for stop in chains.waypoints(end)]
