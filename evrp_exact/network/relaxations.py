"""Networks that are derived from an instance's own, for bounds."""

from dataclasses import replace

import numpy as np

from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.network import Network


def without_batteries(network: Network) -> Network:
    """Every plan stays feasible and costs no more, so a bound on this holds for the original."""
    if not any(vehicle.has_battery for vehicle in network.vehicles):
        return network
    stations = range(network.first_station, network.num_nodes)
    unlimited = {"has_battery": False, "battery_capacity": 0, "initial_charge": 0, "consumption": 0}
    return replace(
        network,
        distance=shortest_paths(network.distance, via=stations),
        time=shortest_paths(network.time, via=stations),
        vehicles=tuple(replace(vehicle, **unlimited) for vehicle in network.vehicles),  # type: ignore[arg-type]
        is_decision=np.zeros_like(network.is_decision),
    )


def counting_vehicles(network: Network) -> Network:
    """The same plans, each at a cost of its number of vehicles."""
    vehicles = (replace(v, fixed_cost=1.0, distance_cost=0.0) for v in network.vehicles)
    return replace(network, vehicles=tuple(vehicles))
