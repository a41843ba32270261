"""The exact cost of a given trip."""

import math

from evrp_exact.native import _kernels
from evrp_exact.network.network import Network
from evrp_exact.network.trip import Trip, node_of


def route_cost(network: Network, trip: Trip) -> float:
    """Without the day's weight and the fixed cost; infinite if load, time or battery fail."""
    vehicle, orders = network.vehicles[trip.vehicle], network.days[trip.day]
    stops, distance, load, previous = [], 0.0, 0.0, 0
    for visit in (*trip.visits, 0):
        node = node_of(network, visit)
        station = (
            (visit - network.first_station) % network.num_stations
            if visit >= network.first_station
            else None
        )
        plug_time = 0.0 if station is None else network.stop_time[station]
        chargers = network.chargers[station] if station is not None and vehicle.has_battery else ()
        if station is not None and node == visit:
            stay = -math.inf, math.inf, plug_time + network.reload_time[station]
            load *= not network.reloads[station]
        else:
            stay = orders.opens[node], orders.closes[node], orders.service[node]
            load += orders.demand[node]
        leg = network.distance[previous, node]
        if math.isinf(leg) or load > vehicle.capacity:
            return math.inf
        trip_there = network.time[previous, node], vehicle.consumption * leg
        stops.append((*trip_there, *stay, plug_time, chargers, node == previous))
        distance, previous = distance + leg, node
    surcharge = _kernels.least_surcharge(network, vehicle, orders.opens[0], stops)
    return float(vehicle.distance_cost * distance + surcharge)
