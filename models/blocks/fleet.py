"""The fleet, which all days share, and what it costs to run."""

from collections.abc import Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Builder, Term, total
from evrp_exact.models.graphs.layer import Layer
from evrp_exact.network.fleet_bound import least_routes
from evrp_exact.network.network import Network


def add_fleet(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    model, routing = b.block, b.block.routing
    kinds = {k.id: v for k, v in zip(network.instance.vehicle_types, network.vehicles, strict=True)}
    fleet = b.amounts("fleet", {name: kind.count for name, kind in kinds.items()}, whole=True)
    model.vehicles = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, network.max_vehicles))
    model.fleet_total = pyo.Constraint(expr=model.vehicles == total(fleet.values()))

    def covers(day: str, kind: str) -> Term:
        routes = routing[day, kind].routes
        return fleet[kind] == routes if len(network.days) == 1 else fleet[kind] >= routes

    b.rows("fleet_covers", ((layer.key, covers(*layer.key)) for layer in layers))
    model.fleet_least = pyo.Constraint(expr=model.vehicles >= max(least_routes(network)))

    driven = [(w.vehicle, network.days[w.day].weight * routing[w.key].distance) for w in layers]
    model.distance = pyo.Expression(expr=total(distance for _, distance in driven))
    model.fleet_cost = pyo.Expression(
        expr=total(kind.fixed_cost * fleet[name] for name, kind in kinds.items())
        + total(kind.distance_cost * distance for kind, distance in driven)
    )
