"""The clusters that a search has met, and what it knows of their costs."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from evrp_exact.bpc.clusters.tables import Tables
from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.pricing.pricer import TooLarge
from evrp_exact.native import _kernels
from evrp_exact.network.arrays import Floats
from evrp_exact.network.route import IndexedRoute
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget

_SHARE_OF_MEMORY = 0.3
# Under a spread, a cost is first raised by this share of a plan's, and then by twice as much.
_FIRST_STEP = 0.002


class Cluster(NamedTuple):
    """A kind is a vehicle type from a depot. It has the number of its class on the first day."""

    kind: int
    members: tuple[int, ...]  # ascending places in `Tables.customers`


class _Orders(NamedTuple):
    """As in native/clusters/cluster_tours.hpp."""

    vehicle: _kernels.VehicleClass
    weight: float
    wage: float
    customers: list[int]


class Pool:
    """A cluster's `cost` is a lower bound until it has its `routes`, or is infinite."""

    def __init__(self, formulation: Formulation, tables: Tables) -> None:
        self._formulation, self._network = formulation, formulation.network
        self.customers = tables.customers
        self.classes = [list(days) for days in zip(*formulation.classes_by_day, strict=True)]
        self.searches = [self._search(days, tables) for days in self.classes]
        # By kind and member: the wage for its service, which the tables leave out.
        self.wages = np.array([sum(map(self._wages, days)) for days in self.classes])
        days = self._network.days
        self.num_days = np.sum([np.isin(self.customers, day.customers) for day in days], 0, float)
        self.clusters: list[Cluster] = []
        self.kind = np.zeros(0, dtype=np.intp)
        self.serves = np.zeros((0, len(self.customers)))
        self.cost: Floats = np.zeros(0)
        self.routes: dict[int, list[IndexedRoute]] = {}
        self._numbers: dict[Cluster, int] = {}

    def add(self, clusters: Iterable[Cluster]) -> list[int]:
        """Returns their numbers."""
        clusters = list(clusters)
        new = [cluster for cluster in dict.fromkeys(clusters) if cluster not in self._numbers]
        serves = np.zeros((len(new), len(self.customers)))
        for row, cluster in enumerate(new):
            self._numbers[cluster] = len(self.clusters) + row
            serves[row, cluster.members] = 1
            self.searches[cluster.kind].pass_over(cluster.members)
        self.clusters += new
        self.kind = np.append(self.kind, [cluster.kind for cluster in new]).astype(np.intp)
        self.serves = np.vstack([self.serves, serves])
        self.cost = np.append(self.cost, [self._table_cost(cluster) for cluster in new])
        return [self._numbers[cluster] for cluster in clusters]

    def add_plan(self, routes: Sequence[IndexedRoute]) -> list[int]:
        """Only who serves whom is taken from it, as its routes need not be the best ones."""
        place = {node: member for member, node in enumerate(self.customers.tolist())}
        served: dict[tuple[int, int | None], set[int]] = {}
        for route in routes:
            key = route.vehicle_class % len(self.classes), route.vehicle
            served.setdefault(key, set()).update(place[visit] for visit in route.visits)
        return self.add(Cluster(kind, tuple(sorted(own))) for (kind, _), own in served.items())

    def correct(self, number: int, budget: Budget) -> list[int]:
        """Finds the cluster's routes or, under a spread, may only raise its cost.

        Returns how many partial tours were pruned by cost, by time and by dominance.
        """
        cluster, network, known = self.clusters[number], self._network, self.cost[number]
        nodes, days = self.customers[list(cluster.members)], {}
        for k in self.classes[cluster.kind]:
            vehicle, weight = network.classes[k], self._formulation.weight(k)
            if own := np.intersect1d(nodes, vehicle.orders.customers).tolist():
                days[k] = _Orders(vehicle.kernel, weight, _wage(vehicle), own)
        step = max(known - self._table_cost(cluster), _FIRST_STEP * self._formulation.plan_cost)
        below = known + step if network.arrival_spread < math.inf else math.inf
        room = _SHARE_OF_MEMORY * budget.memory_bytes
        found = _kernels.best_tours([*days.values()], network.arrival_spread, below, room, budget)
        if found is None:
            budget.check()
            raise TooLarge
        self.cost[number], tours, pruned = found
        if tours:
            routes = [IndexedRoute(k, tuple(t), number) for k, t in zip(days, tours, strict=True)]
            self.routes[number] = routes
        return pruned

    def _table_cost(self, cluster: Cluster) -> float:
        wages = self.wages[cluster.kind, cluster.members].sum()
        return self.searches[cluster.kind].cost(cluster.members) + float(wages)

    def _wages(self, vehicle_class: int) -> Floats:
        vehicle = self._network.classes[vehicle_class]
        rate = self._formulation.weight(vehicle_class) * _wage(vehicle)
        return rate * vehicle.orders.service[self.customers]

    def _search(self, classes: Sequence[int], tables: Tables) -> _kernels.ClusterSearch:
        positions = []
        for k in classes:
            is_present = np.isin(self.customers, self._network.classes[k].orders.customers)
            positions.append(np.where(is_present, np.cumsum(is_present) - 1, -1).tolist())
        weights = [self._formulation.weight(k) for k in classes]
        own = tuple(tables.by_class[k] for k in classes)
        return _kernels.ClusterSearch(own, weights, positions)


def _wage(vehicle: VehicleClass) -> float:
    return 0.0 if vehicle.unpaid_service else vehicle.time_cost
