"""Networks that are derived from an instance's own, for bounds."""

import math
from dataclasses import replace

import numpy as np

from evrp_exact.network.closure import through_stations
from evrp_exact.network.network import Network, best_rates
from evrp_exact.runtime.budget import Budget


def without_batteries(network: Network, budget: Budget | None = None) -> Network:
    """Plain routing, in which every plan, less its stations, is feasible and costs no more."""
    has_batteries = any(vehicle.has_battery for vehicle in network.vehicles)
    if not (has_batteries or network.has_reloads or network.time_cost):
        return network
    time = through_stations(network, network.time, budget)
    if network.time_cost:
        service = np.min([orders.service for orders in network.days], axis=0)
        distance = time + np.append(service, np.zeros(network.num_stations))
    else:
        distance = through_stations(network, network.distance, budget)
    vehicles = (
        replace(
            vehicle,
            capacity=math.inf if network.has_reloads else vehicle.capacity,
            distance_cost=network.time_cost or vehicle.distance_cost,
            has_battery=False,
            battery_capacity=0.0,
            initial_charge=0.0,
            consumption=0.0,
        )
        for vehicle in network.vehicles
    )
    nowhere = np.zeros(network.num_stations, dtype=bool)
    return replace(
        network,
        distance=distance,
        time=time,
        vehicles=tuple(vehicles),
        is_decision=nowhere,
        sites=(),
        chargers=((),) * network.num_stations,
        depot_premium=0.0,
        time_cost=0.0,
        reloads=nowhere,
    )


def counting_vehicles(network: Network) -> Network:
    """The same plans, each at a cost of its number of vehicles."""
    return replace(
        without_running_costs(network),
        vehicles=tuple(replace(v, fixed_cost=1.0, distance_cost=0.0) for v in network.vehicles),
        opening_cost=np.zeros(network.num_stations),
    )


def without_running_costs(network: Network) -> Network:
    """The same plans, each at the cost of its vehicles, stations and carrier."""
    vehicles = (replace(v, distance_cost=0.0) for v in network.vehicles)
    chargers = (best_rates(r._replace(premium=0.0) for r in rates) for rates in network.chargers)
    return replace(
        network,
        vehicles=tuple(vehicles),
        chargers=tuple(chargers),
        depot_premium=0.0,
        time_cost=0.0,
    )
