"""What plans can cost, told without knowing any."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from evrp_exact.network.arrays import Floats
from evrp_exact.network.blocks import row_blocks
from evrp_exact.network.fixed_costs import FixedCosts
from evrp_exact.network.network import Network


def rough_cost(network: Network) -> float:
    """The order of magnitude of a plan's cost."""
    return _cost(network, np.mean, legs_per_gap=1)


def cost_ceiling(network: Network) -> float:
    """If there is any plan, one costs less than this. So a higher bound proves there is none."""
    return 1 + 2 * _cost(network, np.max, legs_per_gap=_most_legs(network))


def granularity(network: Network, costs: FixedCosts) -> float:
    """A step of which every plan's cost is a multiple, or 0."""

    def all_multiples(values: Floats, step: float) -> bool:
        return bool(np.allclose(values / step, np.round(values / step), rtol=1e-13, atol=0))

    if network.has_surcharges:
        return 0.0
    prices = np.array([float(price) for price in costs.prices.values()])
    blocks = [network.distance[rows] for rows in row_blocks(network.num_nodes)]
    rates = {day.weight * v.distance_cost for day in network.days for v in network.vehicles}
    for step in (1.0, 0.1, 0.01):
        arc_costs = (r * block[np.isfinite(block)] for r in rates - {0.0} for block in blocks)
        if all(all_multiples(values, step) for values in chain([prices], arc_costs)):
            return step
    return 0.0


def _most_legs(network: Network) -> int:
    """Of a quickest way through a gap.

    With one rate it reaches no charger twice, and otherwise only empty or from filling up at
    another. Between two chargers it may pass every station that only reloads.
    """
    stations = network.num_stations + 2
    chargers = stations**2 if network.has_charger_choice else stations
    return chargers * (2 * stations if network.has_reloads else 1)


def _cost(network: Network, typical: Callable[[Floats], float], legs_per_gap: int) -> float:
    """Pays for every vehicle, station and carrier, and for two gaps for each order."""
    is_finite = np.isfinite(network.distance)
    exists = slice(None) if is_finite.all() else is_finite  # a slice copies nothing
    rates = [rate for rates in network.chargers for rate in rates]
    battery = max(vehicle.battery_capacity for vehicle in network.vehicles)
    stay = (network.stop_time + network.reload_time).max(initial=0)
    stay += battery * max((rate.time_per_energy for rate in rates), default=0)
    leg = (
        max(vehicle.distance_cost for vehicle in network.vehicles)
        * typical(network.distance[exists])
        + battery * max([network.depot_premium, *(rate.premium for rate in rates)])
        + network.time_cost * (typical(network.time[exists]) + stay)
    )
    total = network.opening_cost.sum() + sum(v.fixed_cost * v.count for v in network.vehicles)
    for orders in network.days:
        carrier = network.carrier_cost[orders.customers]
        waiting = network.time_cost * (orders.opens + orders.service)[orders.customers].sum()
        driving = 2 * len(orders.customers) * (legs_per_gap + 1) * leg
        total += orders.weight * (driving + waiting + carrier[np.isfinite(carrier)].sum())
    return float(total)
