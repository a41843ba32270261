"""What plans can cost, told without knowing any."""

import math
from collections.abc import Callable
from itertools import chain

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.matrices import row_blocks
from evrp_exact.network.network import Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass

_NOISE = 2 * np.finfo(float).eps  # any more would hide the cents of a price such as 3e11 + 0.02


def rough_cost(network: Network) -> float:
    """The order of magnitude of a plan's cost."""
    return _cost(network, lambda vehicle: _leg_cost(vehicle, np.mean) * 2)


def cost_ceiling(network: Network) -> float:
    """If there is any plan, one costs less than this. So a higher bound proves there is none."""
    if not network.allows(SpeedUp.COST_CEILING):
        return math.inf
    return 1 + 2 * _cost(network, lambda v: _leg_cost(v, np.max) * (_max_legs(v) + 1))


def granularity(network: Network, costs: FixedCosts) -> float:
    """A step of which every plan's cost is a multiple, or 0."""

    def all_multiples(values: Floats, step: float) -> bool:
        return bool(np.allclose(values / step, np.round(values / step), rtol=_NOISE, atol=0))

    if not network.allows(SpeedUp.GRANULARITY):
        return 0.0
    prices = np.array([float(price) for price in costs.prices.values()])
    priced = {(v.weight, id(v.cost)): v for v in network.classes if v.weight}.values()
    blocks = [(v.weight, v.cost[rows]) for v in priced for rows in row_blocks(network.num_nodes)]
    for step in (1.0, 0.1, 0.01):
        arc_costs = (weight * block[np.isfinite(block)] for weight, block in blocks)
        if all(all_multiples(values, step) for values in chain([prices], arc_costs)):
            return step
    return 0.0


def _max_legs(vehicle: VehicleClass) -> int:
    """Of a quickest way through a segment.

    With one rate it reaches no charger twice, and otherwise only empty or from filling up at
    another. Between two chargers it may pass every station that only reloads.
    """
    stations = len(vehicle.stations) + 2
    chargers = stations**2 if vehicle.has_charger_choice else stations
    return chargers * (2 * stations if vehicle.has_reloads else 1)


def _leg_cost(vehicle: VehicleClass, typical: Callable[[Floats], float]) -> float:
    """Of one arc and a stop at a station."""

    def of_arcs(matrix: Floats) -> float:
        exists = np.isfinite(matrix)
        return float(typical(matrix if exists.all() else matrix[exists]))

    stops, battery = vehicle.stops, vehicle.battery_capacity
    roads, load = vehicle.roads or (vehicle,), vehicle.orders.demand.sum()
    cost = max(of_arcs(road.cost) for road in roads)
    cost += battery * max(vehicle.depot_premium, stops.premium.max())
    if vehicle.load_cost:
        carried = min(load, vehicle.capacity) * max(of_arcs(road.distance) for road in roads)
        cost += vehicle.load_cost * carried
    if vehicle.time_cost:
        stay = stops.service[vehicle.visits.first_station :].max(initial=0)
        cost += vehicle.time_cost * (stay + battery * stops.time_per_energy.max())
    return cost


def _cost(network: Network, segment_cost: Callable[[VehicleClass], float]) -> float:
    """Pays for every vehicle, station, depot and carrier, and for two segments for each order."""

    def running(vehicle: VehicleClass) -> float:
        orders = vehicle.orders
        waiting = vehicle.time_cost * (orders.opens + orders.service)[orders.customers].sum()
        return float(vehicle.weight * (2 * len(orders.customers) * segment_cost(vehicle) + waiting))

    total = network.opening_cost.sum() + sum(v.fixed_cost * v.count for v in network.vehicle_types)
    total += sum(depot.opening_cost for depot in network.depots)
    for day, orders in enumerate(network.days):
        carrier = network.carrier_cost[orders.customers]
        classes = (network.classes[number] for number in network.classes_of(day))
        total += max((running(vehicle) for vehicle in classes if vehicle.weight), default=0.0)
        total += orders.weight * carrier[np.isfinite(carrier)].sum()
    return float(total)
