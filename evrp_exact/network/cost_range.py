"""What plans can cost, told without knowing any."""

import math
from collections.abc import Callable
from itertools import chain

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.extremes import haste_cost, leg_cost, max_legs
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.matrices import row_blocks
from evrp_exact.network.network import Network
from evrp_exact.network.rules import Property, SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass

_NOISE = 2 * np.finfo(float).eps  # any more would hide the cents of a price such as 3e11 + 0.02


def rough_cost(network: Network) -> float:
    """The order of magnitude of a plan's cost."""
    return _cost(network, lambda vehicle: leg_cost(vehicle, np.mean) * 2)


def cost_ceiling(network: Network) -> float:
    """If there is any plan, one costs less than this. So a higher bound proves there is none."""
    if not _holds(network, SpeedUp.COST_CEILING):
        return math.inf
    return 1 + 2 * _cost(
        network, lambda v: (leg_cost(v, np.max) + haste_cost(v)) * (max_legs(v) + 1)
    )


def granularity(network: Network, costs: FixedCosts) -> float:
    """A step of which every plan's cost is a multiple, or 0."""

    def all_multiples(values: Floats, step: float) -> bool:
        return bool(np.allclose(values / step, np.round(values / step), rtol=_NOISE, atol=0))

    if not _holds(network, SpeedUp.GRANULARITY):
        return 0.0
    prices = np.array([float(price) for price in costs.prices.values()])
    priced = {(v.weight, id(v.cost)): v for v in network.classes if v.weight}.values()
    blocks = [(v.weight, v.cost[rows]) for v in priced for rows in row_blocks(network.num_nodes)]
    for step in (1.0, 0.1, 0.01):
        arc_costs = (weight * block[np.isfinite(block)] for weight, block in blocks)
        if all(all_multiples(values, step) for values in chain([prices], arc_costs)):
            return step
    return 0.0


def _holds(network: Network, of_route_costs: Property) -> bool:
    """Where routes count for nothing, it does not matter what they cost."""
    return network.allows(of_route_costs) or not any(v.weight for v in network.classes)


def _cost(network: Network, segment_cost: Callable[[VehicleClass], float]) -> float:
    """Pays for every vehicle, station, depot and carrier, and for two segments for each order."""

    def running(vehicle: VehicleClass) -> float:
        orders = vehicle.orders
        # To keep a max_duration, a route may also have to wait for a faster period.
        opens = np.maximum(orders.opens, vehicle.traffic.starts[-1] if vehicle.traffic else 0.0)
        waiting = vehicle.time_cost * (opens + orders.service)[orders.customers].sum()
        return float(vehicle.weight * (2 * len(orders.customers) * segment_cost(vehicle) + waiting))

    total = network.opening_cost.sum() + sum(v.fixed_cost * v.count for v in network.vehicle_types)
    total += sum(depot.opening_cost for depot in network.depots)
    for day, orders in enumerate(network.days):
        carrier = network.carrier_cost[orders.customers]
        classes = (network.classes[number] for number in network.classes_of(day))
        total += max((running(vehicle) for vehicle in classes if vehicle.weight), default=0.0)
        total += orders.weight * carrier[np.isfinite(carrier)].sum()
    return float(total)
