"""Reads plans off the master."""

import numpy as np

from evrp_exact.bpc.columns import Columns
from evrp_exact.bpc.formulation import Formulation
from evrp_exact.bpc.master import LpSolution
from evrp_exact.network.trip import Trip, stations_of

_WHOLE = 1e-4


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
    network = formulation.network
    used = {station for trip in trips for station in stations_of(network, trip)}
    opened = sum(bool(network.is_decision[station]) for station in used)
    may_open = opened <= network.max_open and all(len(used & set(s)) <= 1 for s in network.sites)
    return trips if len(trips) == len(chosen) and may_open else None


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
