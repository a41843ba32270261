"""Reads plans off the master."""

import numpy as np

from evrp_exact.bpc.columns import Columns
from evrp_exact.bpc.formulation import Formulation
from evrp_exact.bpc.master import LpSolution
from evrp_exact.network.network import Network
from evrp_exact.network.trip import Trip, serving_once, stations_of

_WHOLE = 1e-4
_MOSTLY = 0.6


def integral_plan(formulation: Formulation, lp: LpSolution) -> list[Trip] | None:
    """The plan that the solution stands for, if each of its customer sequences has weight 1.

    Columns with the same sequence differ in their stations only, and the cheapest is taken.
    """
    if lp.is_artificial:
        return None
    weights: dict[tuple[int, ...], float] = {}
    cheapest: dict[tuple[int, ...], int] = {}
    for index in np.argsort(lp.columns.cost, kind="stable").tolist():
        if lp.values[index] > _WHOLE / 10:
            key = (int(lp.columns.graph[index]), *lp.columns.customers[index])
            weights[key] = weights.get(key, 0.0) + lp.values[index]
            cheapest.setdefault(key, index)
    if any(abs(weight - 1) > _WHOLE for weight in weights.values()):
        return None
    chosen = lp.columns.take(np.array(list(cheapest.values()), dtype=int))
    trips = feasible_trips(formulation, chosen)
    return trips if len(trips) == len(chosen) and _may_open(formulation.network, trips) else None


def rounded(formulation: Formulation, lp: LpSolution) -> list[Trip]:
    """The heaviest routes that are mostly new, without the customers that are served already.

    They keep the limits on the fleet and the stations, but may break any rule of a route.
    """
    network = formulation.network
    columns = lp.columns.take(np.argsort(-lp.values, kind="stable"))
    served: list[set[int]] = [set() for _ in network.days]
    trips: list[Trip] = []
    for index, trip in enumerate(formulation.trips_of(columns)):
        new = set(columns.customers[index]) - served[trip.day]
        if len(new) < _MOSTLY * columns.customers.lengths[index]:
            continue
        more = [*trips, trip._replace(visits=serving_once(network, trip.visits, new))]
        if _has_fleet(network, more) and _may_open(network, more):
            trips = more
            served[trip.day] |= new
    return trips


def _has_fleet(network: Network, trips: list[Trip]) -> bool:
    routes = np.zeros((len(network.days), len(network.vehicles)), dtype=int)
    for trip in trips:
        routes[trip.day, trip.vehicle] += 1
    fleet = routes.max(axis=0)
    counts = [vehicle.count for vehicle in network.vehicles]
    return bool(fleet.sum() <= network.max_vehicles and (fleet <= counts).all())


def _may_open(network: Network, trips: list[Trip]) -> bool:
    used = {station for trip in trips for station in stations_of(network, trip)}
    opened = sum(bool(network.is_decision[station]) for station in used)
    return opened <= network.max_open and all(len(used & set(s)) <= 1 for s in network.sites)


def feasible_trips(formulation: Formulation, columns: Columns) -> list[Trip]:
    """The columns that are real routes, and do not just pass the pricer's relaxation."""
    network = formulation.network
    trips = []
    for index, trip in enumerate(formulation.trips_of(columns)):
        customers = columns.customers[index]
        load = network.days[trip.day].demand[customers].sum()
        if len(set(customers)) == len(customers) and load <= network.capacity_of_route(
            trip.vehicle
        ):
            trips.append(trip)
    return trips
