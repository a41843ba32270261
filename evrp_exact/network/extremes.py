"""The most legs, time and money that some best route of a vehicle class can need."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.rules import CURVE_RULES
from evrp_exact.network.vehicle_class import VehicleClass

Typical = Callable[[Floats], float]


def max_legs(vehicle: VehicleClass) -> int:
    """Of a quickest way through a segment.

    With one rate it reaches no charger twice, and otherwise only empty or from filling up at
    another. With curves, all but a few amounts are fixed by a corner of one, at this charger or at
    the next, and no such corner comes twice. In between it may pass every station.
    """
    stations = len(vehicle.stations) + 2
    legs = stations**2 if vehicle.has_charger_choice else stations
    if vehicle.has_battery and not vehicle.rules.isdisjoint(CURVE_RULES):
        corners = sum(len(c.taper) + 2 for s in vehicle.stations for c in s.chargers)
        corners += len(vehicle.traffic.starts) if vehicle.traffic else 0
        legs = stations * (2 * corners + stations + 1)
    return legs * (2 * stations if vehicle.has_reloads else 1)


def leg_cost(vehicle: VehicleClass, typical: Typical) -> float:
    """Of one arc and a stop at a station."""
    roads, load = vehicle.roads or (vehicle,), min(vehicle.orders.heaviest, vehicle.capacity)
    cost = max(_of_arcs(road.cost, typical) for road in roads)
    cost += vehicle.battery_capacity * max(vehicle.depot_premium, vehicle.stops.premium.max())
    cost += vehicle.battery_capacity * vehicle.energy_price
    if vehicle.load_cost:
        cost += vehicle.load_cost * load * max(_of_arcs(road.distance, typical) for road in roads)
    if vehicle.time_cost:
        cost += vehicle.time_cost * _longest_stay(vehicle)
    if vehicle.traffic:
        slowest = _of_arcs(vehicle.traffic.slowest, typical)
        cost += (vehicle.time_cost + vehicle.driving_cost) * slowest
    return cost


def haste_cost(vehicle: VehicleClass) -> float:
    """What an arc costs more at the highest speed, at which any route can be driven."""
    if not vehicle.drag_cost:
        return 0.0
    pace = vehicle.min_pace
    rate = vehicle.drag_cost / pace / pace + (vehicle.time_cost + vehicle.driving_cost) * pace
    return rate * _of_arcs(vehicle.distance, np.max)


def with_horizon(vehicle: VehicleClass) -> VehicleClass:
    """Curves need a time by which some best plan is back, however late the depot closes."""
    if not vehicle.has_curves:
        return vehicle
    orders, traffic = vehicle.orders, vehicle.traffic
    leg = _of_arcs(traffic.slowest if traffic else vehicle.time, np.max) + _longest_stay(vehicle)
    legs = (len(orders.customers) + 1) * (max_legs(vehicle) if vehicle.visits_stations else 1)
    duration = min(orders.service.sum() + legs * leg, vehicle.max_duration)
    return replace(vehicle, horizon=float(vehicle.last_change + duration + 1))


def _of_arcs(matrix: Floats, typical: Typical) -> float:
    exists = np.isfinite(matrix)
    return float(typical(matrix if exists.all() else matrix[exists]))


def _longest_stay(vehicle: VehicleClass) -> float:
    stay = vehicle.stops.service[vehicle.visits.first_station :].max(initial=0)
    slowest = max((charger.slowest for charger in vehicle.chargers), default=0.0)
    return float(stay + vehicle.battery_capacity * slowest)
