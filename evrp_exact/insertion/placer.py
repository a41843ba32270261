"""The best stations for a fixed order of customers, in the words of plans."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.chargers import Charger
from evrp_exact.network.extremes import with_horizon
from evrp_exact.network.matrices import scaled
from evrp_exact.network.network import Network, build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.network.route import stations_of, stop_ids
from evrp_exact.network.rules import Rule
from evrp_exact.network.vehicle_class import RATES, VehicleClass
from evrp_exact.problem import Instance, Solution
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation.routes import eligible_types
from evrp_exact.validation.verdict import working_routes

_MIN_SECONDS = 1.0  # so that a small plan gets its stations whatever the limit


class CustomerSequence(NamedTuple):
    """The customers of one route in their order. The numbers index the instance's lists."""

    number: int  # the route's place in the plan
    day: int
    depot: int
    kinds: Sequence[int]  # the vehicle types that it may take
    customers: tuple[str, ...]


class Placement(NamedTuple):
    stops: tuple[str, ...]
    distance: float
    cost: float  # without a surcharge, on which stations have no bearing
    candidates: frozenset[str]  # that it visits or charges at


def customer_sequences(instance: Instance, plan: Solution) -> Iterator[CustomerSequence]:
    """The routes with a depot at both ends, and only stations and orders, each once, between."""
    day_index = {day.scenario: index for index, day in enumerate(instance.days)}
    orders = [{customer.id for customer in day.customers} for day in instance.days]
    stations = {station.id for station in instance.stations}
    depots = {depot.id: index for index, depot in enumerate(instance.all_depots)}
    for number, route in working_routes(instance, plan).items():
        day, depot = day_index[route.scenario], route.stops[0]
        if depot not in depots or route.stops[-1] != depot:
            continue
        kinds = [
            k for k in eligible_types(instance, route) if instance.vehicle_types[k].may_use(depot)
        ]
        customers = tuple(stop for stop in route.stops[1:-1] if stop not in stations)
        if len(orders[day].intersection(customers)) == len(customers) and kinds:
            yield CustomerSequence(number, day, depots[depot], kinds, customers)


class Placer:
    """Answers for one network. Load is left to the validator, unless stations can reload.

    Once its budget has ended, a question that it has not answered before raises `OutOfBudget`.
    """

    def __init__(self, network: Network, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self._node = {name: index for index, name in enumerate(network.ids)}
        self._known: dict[object, list[tuple[frozenset[str], Placement | None]]] = defaultdict(list)

    @classmethod
    def of(cls, instance: Instance, deadline: float) -> "Placer":
        network = build_network(instance)
        network.require_support("insert-stations")
        placer = cls(network, Budget(max(_MIN_SECONDS, deadline - time.monotonic())))
        return placer if placer.has_reloads else placer.without_capacity

    @property
    def has_reloads(self) -> bool:
        return Rule.RELOADING in self.network.rules

    @cached_property
    def without_capacity(self) -> "Placer":
        """Nor need shipments be paired, so that each start of a route can be tried."""

        def unlimited(vehicle: VehicleClass) -> VehicleClass:
            orders = replace(vehicle.orders, is_pickup=vehicle.orders.is_pickup & False)
            return replace(vehicle, capacity=math.inf, orders=orders)

        return self._with(unlimited)

    @cached_property
    def without_windows(self) -> "Placer":
        closes = np.full(self.network.first_station, math.inf)

        def endless(vehicle: VehicleClass) -> VehicleClass:
            orders = replace(vehicle.orders, closes=closes)
            return with_horizon(replace(vehicle, orders=orders, max_duration=math.inf))

        return self._with(endless)

    @cached_property
    def without_max_distance(self) -> "Placer":
        return self._with(lambda vehicle: replace(vehicle, max_distance=math.inf))

    @cached_property
    def without_consumption(self) -> "Placer":
        def free_of_energy(vehicle: VehicleClass) -> VehicleClass:
            at_once = (Charger(0.0, 0.0),)
            stations = (s._replace(chargers=s.chargers and at_once) for s in vehicle.stations)
            energy = scaled(vehicle.distance, 0)
            return replace(vehicle, energy=energy, load_consumption=None, stations=tuple(stations))

        return self._with(free_of_energy)

    def _with(self, change: Callable[[VehicleClass], VehicleClass]) -> "Placer":
        return Placer(self.network.with_classes(change), self.budget)

    def best(
        self, sequence: CustomerSequence, vehicle: int, opened: frozenset[str]
    ) -> Placement | None:
        """The best feasible placement among the standing stations and these candidates."""
        known = self._known[sequence.day, sequence.depot, sequence.customers, vehicle]
        for offered, placement in reversed(known):
            # The best among more stations is still the best, as long as it can be had.
            if opened <= offered and (placement is None or placement.candidates <= opened):
                return placement
        known.append((opened, self._search(sequence, vehicle, opened)))
        return known[-1][1]

    def _search(
        self, sequence: CustomerSequence, vehicle: int, opened: Collection[str]
    ) -> Placement | None:
        self.budget.check()
        network, stations = self.network, self.network.instance.stations
        usable = np.array([not s.is_candidate or s.id in opened for s in stations], dtype=bool)
        customers = [self._node[name] for name in sequence.customers]
        (number,) = network.classes_with(sequence.day, depot=sequence.depot, vehicle_type=vehicle)
        route = place_stations(self._ranking, number, customers, usable, self.budget)
        if route is None:
            return None
        used = (stations[station] for station in stations_of(network, route))
        nodes = [DEPOT, *network.visits.node.take(route.visits), DEPOT]
        return Placement(
            stop_ids(network, route),
            math.fsum(network.classes[number].distance[nodes[:-1], nodes[1:]]),
            network.classes[number].kernel.route_cost(route.visits),
            frozenset(station.id for station in used if station.is_candidate),
        )

    @cached_property
    def _ranking(self) -> Network:
        """Where driving is free, the shortest route stays worth having."""

        def ranked(vehicle: VehicleClass) -> VehicleClass:
            has_costs = (
                vehicle.cost[np.isfinite(vehicle.cost)].any()
                or vehicle.stops.premium.any()
                or any(getattr(vehicle, rate) for rate in RATES)
            )
            return vehicle if has_costs else replace(vehicle, cost=vehicle.distance)

        return self.network.with_classes(ranked)
