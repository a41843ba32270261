"""Takes wages out of the arcs, as the models pay them on a route's whole duration."""

import math
from dataclasses import replace

import numpy as np

from evrp_exact.network.vehicle_class import VehicleClass


def without_wages(vehicle: VehicleClass) -> VehicleClass:
    """The class that a graph is built for. Its duration has neither a price nor a limit.

    A way that dominates another is never slower, whenever the vehicle leaves, so the best ways
    serve both. With wages in its cost, it could win by time that is then spent on paid waiting.
    """
    cost = vehicle.cost
    if vehicle.time_cost:
        wages = vehicle.time_cost * np.where(np.isinf(cost), 0.0, vehicle.time)
        cost = np.maximum(cost - wages, 0.0)
    return replace(
        vehicle, cost=cost, time_cost=0.0, paid_from_departure=False, max_duration=math.inf
    )
