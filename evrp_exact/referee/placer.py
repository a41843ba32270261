"""The best stations for a fixed order of customers, in the words of plans."""

import math
import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evrp_exact.network.network import Network, Rate, build_network
from evrp_exact.network.trip import node_of, stations_of
from evrp_exact.problem import Instance, Route, Solution, UnsupportedError
from evrp_exact.runtime.budget import Budget
from evrp_exact.validation.verdict import working_routes

_LEAST_SECONDS = 1.0  # so that a small plan gets its stations whatever the limit


class Tour(NamedTuple):
    """The customers of one route in their order, and the index of its day."""

    day: int
    customers: tuple[str, ...]


class Placement(NamedTuple):
    stops: tuple[str, ...]
    distance: float
    candidates: frozenset[str]  # that it visits or charges at


def sound_tours(instance: Instance, plan: Solution) -> Iterator[tuple[int, Route, Tour]]:
    """The numbered routes that hold nothing but stations and distinct customers of their day."""
    day_index = {day.scenario: index for index, day in enumerate(instance.days)}
    orders = [{customer.id for customer in day.customers} for day in instance.days]
    stations = {station.id for station in instance.stations}
    for number, route in working_routes(instance, plan).items():
        day = day_index[route.scenario]
        customers = tuple(stop for stop in route.stops[1:-1] if stop not in stations)
        if len(orders[day].intersection(customers)) == len(customers):
            yield number, route, Tour(day, customers)


def _beyond_shortest_placements(network: Network) -> str | None:
    """What keeps the shortest placement from being found, or from being the best."""
    if network.time_cost:
        return "the objective 'vehicles-time'"
    if network.has_surcharges:
        return "energy whose cost depends on where it is bought"
    return "unequal charging rates" if network.has_charger_choice else None


class Placer:
    """Answers for one network. Load is left to the validator, unless stations can reload.

    Once its budget has ended, a question that it has not answered before raises `OutOfBudget`.
    """

    def __init__(self, network: Network, budget: Budget) -> None:
        self.network, self.budget = network, budget
        self._node = {name: index for index, name in enumerate(network.ids)}
        self._known: dict[tuple[Tour, int], list[tuple[frozenset[str], Placement | None]]]
        self._known = defaultdict(list)

    @classmethod
    def of(cls, instance: Instance, deadline: float) -> "Placer":
        network = build_network(instance)
        if cause := _beyond_shortest_placements(network):
            raise UnsupportedError(f"the best stations cannot be placed exactly with {cause}")
        placer = cls(network, Budget(max(_LEAST_SECONDS, deadline - time.monotonic())))
        return placer if network.has_reloads else placer.without_capacity

    @cached_property
    def without_capacity(self) -> "Placer":
        vehicles = (replace(vehicle, capacity=math.inf) for vehicle in self.network.vehicles)
        return Placer(replace(self.network, vehicles=tuple(vehicles)), self.budget)

    @cached_property
    def without_windows(self) -> "Placer":
        days = (
            replace(day, closes=np.full_like(day.closes, math.inf)) for day in self.network.days
        )
        return Placer(replace(self.network, days=tuple(days)), self.budget)

    @cached_property
    def without_consumption(self) -> "Placer":
        vehicles = (replace(vehicle, consumption=0.0) for vehicle in self.network.vehicles)
        chargers = ((Rate(0.0, 0.0),) if rates else () for rates in self.network.chargers)
        return Placer(
            replace(self.network, vehicles=tuple(vehicles), chargers=tuple(chargers)), self.budget
        )

    def best(self, tour: Tour, vehicle: int, opened: frozenset[str]) -> Placement | None:
        """The shortest feasible placement among the standing stations and these candidates."""
        known = self._known[tour, vehicle]
        for offered, placement in reversed(known):
            # The best among more stations is still the best, as long as it can be had.
            if opened <= offered and (placement is None or placement.candidates <= opened):
                return placement
        known.append((opened, self._search(tour, vehicle, opened)))
        return known[-1][1]

    def _search(self, tour: Tour, vehicle: int, opened: Collection[str]) -> Placement | None:
        from evrp_exact.heuristics import place_stations

        self.budget.check()
        network, stations = self.network, self.network.instance.stations
        usable = np.array([not s.is_candidate or s.id in opened for s in stations], dtype=bool)
        customers = [self._node[name] for name in tour.customers]
        trip = place_stations(network, tour.day, vehicle, customers, usable, self.budget)
        if trip is None:
            return None
        nodes = [0, *(node_of(network, visit) for visit in trip.visits), 0]
        used = (stations[station] for station in stations_of(network, trip))
        return Placement(
            tuple(network.ids[node] for node in nodes),
            math.fsum(network.distance[leg] for leg in pairwise(nodes)),
            frozenset(station.id for station in used if station.is_candidate),
        )
