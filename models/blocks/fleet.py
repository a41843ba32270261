"""The fleet, which all scenarios share, and what it costs to run."""

import math
from collections.abc import Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Block, Builder, Term, total
from evrp_exact.models.graphs.layer import Arc, Layer, grouped
from evrp_exact.network.fleet_bound import min_routes
from evrp_exact.network.network import Network


def add_fleet(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    model, routing = b.block, b.block.routing
    kinds = {
        k.id: v for k, v in zip(network.instance.vehicle_types, network.vehicle_types, strict=True)
    }
    fleet = b.amounts("fleet", {name: kind.count for name, kind in kinds.items()}, whole=True)
    model.vehicles = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, network.max_vehicles))
    model.fleet_total = pyo.Constraint(expr=model.vehicles == total(fleet.values()))
    covers = b.rows("fleet_covers")
    for (scenario, name), own in grouped(layers, lambda layer: layer.key[:2]).items():
        size, routes = fleet[name], total(routing[layer.key].routes for layer in own)
        covers[scenario, name] = size == routes if len(network.days) == 1 else size >= routes
    model.fleet_least = pyo.Constraint(expr=model.vehicles >= max(min_routes(network)))

    weighted = [(layer.vehicle.orders.weight, layer, routing[layer.key]) for layer in layers]
    model.distance = pyo.Expression(expr=total(w * block.distance for w, _, block in weighted))
    model.fleet_cost = pyo.Expression(
        expr=total(kind.fixed_cost * fleet[name] for name, kind in kinds.items())
        + total(w * _running_cost(layer, block) for w, layer, block in weighted)
    )


def _running_cost(layer: Layer, block: Block) -> Term:
    vehicle = layer.vehicle
    energy = block.energy_premium if layer.has_battery else 0
    time = vehicle.time_cost * block.paid_time if vehicle.time_cost else 0
    load = vehicle.load_cost * block.load_distance if vehicle.load_cost else 0
    delay = vehicle.driving_cost * total(block.delay.values()) if layer.waiting_pays else 0
    laden = vehicle.energy_price * total(block.load_energy.values()) if vehicle.energy_price else 0
    return block.arc_cost + energy + time + load + delay + laden


def vehicle_weight(network: Network, layers: Sequence[Layer]) -> float:
    """A power of ten above the cost of any plan, so that one objective ranks as two do."""
    fixed = sum(kind.fixed_cost * kind.count for kind in network.vehicle_types)
    fixed += sum(depot.opening_cost for depot in network.depots)
    running = sum(layer.vehicle.orders.weight * _max_running_cost(layer) for layer in layers)
    return float(10 ** math.ceil(math.log10(fixed + network.opening_cost.sum() + running + 1)))


def _max_running_cost(layer: Layer) -> float:
    """Each stop is entered once at most, and left for the depot once at most."""
    vehicle = layer.vehicle
    count = layer.network.vehicle_types[vehicle.vehicle_type].count
    entering = [layer.into[stop] for stop in layer.stops]
    homeward = [layer.parallel[pair] for pair in layer.pairs_into(layer.sink)]
    premium = max(vehicle.depot_premium, float(vehicle.stops.premium.max()))
    laden = vehicle.load_cost * layer.max_load

    def most(arc: Arc) -> float:
        energy = (premium + vehicle.energy_price) * layer.max_energy(arc)
        return arc.cost + energy + laden * arc.distance + vehicle.driving_cost * layer.max_time(arc)

    driving = (max(map(most, arcs), default=0) for arcs in entering + homeward)
    time = vehicle.time_cost * layer.horizon if vehicle.time_cost else 0.0
    return sum(driving) + count * (premium * vehicle.battery_capacity + time)
