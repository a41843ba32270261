"""Quick attempts at a route for one customer alone, which spare solving a variant for it."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from evrp_exact.infeasibility.paths import Legs, Roads, Tree, Values
from evrp_exact.problem import Battery, Customer, Instance, VehicleType
from evrp_exact.problem.instance import tolerance_of
from evrp_exact.validation.charging.schedule import VehicleRoute
from evrp_exact.validation.charging.stops import build_stops
from evrp_exact.validation.driving import faults_of

_NEAREST = 4  # stations that are tried before the customer, and after it


def can_drive(
    instance: Instance, vehicle: VehicleType, customer: Customer, names: list[str]
) -> bool:
    depot = instance.depot.id
    stops = build_stops(instance, vehicle, (depot, *names, depot), {customer.id: customer}, {})
    route = VehicleRoute(stops, vehicle.battery, instance.recharge, tolerance_of(instance))
    return all(stop.has_leg for stop in stops) and not faults_of(instance, route, vehicle)


class StationRoutes:
    """Routes along the shortest chains of stations, every one of which counts as open."""

    def __init__(
        self, instance: Instance, roads: Roads, vehicle: VehicleType, battery: Battery
    ) -> None:
        self._instance, self._roads = instance, roads
        self._vehicle, self._battery = vehicle, battery
        self._outward, self._homeward = self._chains(backward=False), self._chains(backward=True)

    def serve(self, customer: Customer) -> bool:
        """True proves that a route exists. False proves nothing."""
        place = self._roads.index[customer.id]
        ways_there = self._ways(place, self._outward, backward=True)
        ways_back = self._ways(place, self._homeward, backward=False)
        return any(
            can_drive(self._instance, self._vehicle, customer, [*there[::-1], customer.id, *back])
            for (last_leg, there), (first_leg, back) in product(ways_there, ways_back)
            if last_leg + first_leg <= self._battery.capacity
        )

    def _chains(self, *, backward: bool) -> Tree:
        battery = self._battery

        def travel(origin: int, legs: Legs) -> Values:
            charge = battery.capacity if origin or backward else battery.start_charge
            in_range = legs.energy(battery) <= charge - battery.reserve
            return np.where(in_range & self._roads.charges, legs.distance, np.inf)

        return self._roads.search(0.0, travel, lambda lengths: lengths, backward=backward)

    def _ways(
        self, place: int, chains: Tree, *, backward: bool
    ) -> Iterator[tuple[float, list[str]]]:
        """Chains from the place to the depot, each with the energy of its leg at the place."""
        legs = self._roads.legs(place, backward=backward)
        reached = np.flatnonzero(legs.exists & (chains.values < np.inf))
        nearest = reached[legs.distance[reached].argsort()[:_NEAREST]]
        energy = legs.energy(self._battery)
        for end in (0, *nearest.tolist()):
            yield energy[end], [self._roads.ids[stop] for stop in chains.waypoints(end)]
