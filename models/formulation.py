"""Puts the blocks together into a Pyomo model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import pyomo.core as pyo

from evrp_exact.models.blocks import (
    battery,
    big_m,
    clock,
    consistency,
    depots,
    fleet,
    load,
    load_consumption,
    location,
    routing,
    service,
    shift,
    shipments,
    spread,
    traffic,
)
from evrp_exact.models.blocks.builder import Block, Builder, LayerBuilder, Term
from evrp_exact.models.blocks.carried import add_carried
from evrp_exact.models.blocks.max_distance import add_max_distance
from evrp_exact.models.graphs.copies import copy_layer
from evrp_exact.models.graphs.layer import Layer
from evrp_exact.models.graphs.origin import without_idle_hours
from evrp_exact.models.graphs.segments import segment_layer
from evrp_exact.models.size import require_possible
from evrp_exact.network.network import Network, build_network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.problem import InputError, Instance, UnsupportedError
from evrp_exact.problem._checks import checked_whole
from evrp_exact.runtime import memory
from evrp_exact.runtime.budget import Budget


class RouteBlock(NamedTuple):
    """A rule on single routes: how each formulation adds its rows, and to which layers."""

    flows: Callable[[LayerBuilder], None]
    copies: Callable[[LayerBuilder], None] | None
    applies: Callable[[Layer], bool] = lambda _: True


# A rule is one entry in one of these tables. It may use the components of those before it.
ROUTE_BLOCKS = (
    RouteBlock(routing.add_routing, routing.add_routing),
    RouteBlock(routing.add_succession, None),
    RouteBlock(
        load.add_load,
        big_m.add_load,
        lambda layer: layer.capacity_binds and not layer.has_shipments,
    ),
    RouteBlock(add_carried, add_carried, lambda layer: layer.tracks_load),
    RouteBlock(
        partial(shipments.add_shipments, shipments.between_customers),
        partial(shipments.add_shipments, shipments.between_stops),
        lambda layer: layer.has_shipments,
    ),
    RouteBlock(
        load_consumption.add_load_energy,
        load_consumption.add_load_energy,
        lambda layer: layer.has_load_consumption,
    ),
    RouteBlock(battery.add_battery, big_m.add_battery, lambda layer: layer.has_battery),
    RouteBlock(load_consumption.add_laden_range, None, lambda layer: layer.has_load_consumption),
    RouteBlock(traffic.add_traffic, traffic.add_traffic, lambda layer: layer.has_traffic),
    RouteBlock(clock.add_clock, big_m.add_clock, lambda layer: layer.time_matters),
    RouteBlock(spread.add_no_idling, None, lambda layer: layer.has_spread),
    RouteBlock(traffic.tie_to_flows, traffic.tie_to_vertices, lambda layer: layer.has_traffic),
    RouteBlock(
        partial(shift.add_max_duration, clock.times),
        partial(shift.add_max_duration, big_m.times),
        lambda layer: layer.limits_duration,
    ),
    RouteBlock(
        partial(shift.add_paid_time, clock.times),
        partial(shift.add_paid_time, big_m.times),
        lambda layer: layer.vehicle.time_cost > 0,
    ),
    RouteBlock(add_max_distance, add_max_distance, lambda layer: layer.limits_distance),
    RouteBlock(load.add_counting, big_m.add_counting, routing.needs_counting),
)
PLAN_BLOCKS = (
    service.add_service,
    fleet.add_fleet,
    location.add_location,
    depots.add_depots,
    consistency.add_consistency,
    spread.add_spread,
)


@dataclass(frozen=True, eq=False)
class Layout:
    """What a model's variables stand for. It travels with the model and with its clones."""

    network: Network
    layers: list[Layer]
    station_copies: int | None

    def __deepcopy__(self, _: object) -> "Layout":
        return self


def build(instance: Instance, *, station_copies: int | None = None) -> Block:
    """The instance as a Pyomo `ConcreteModel`, to extend, to export or to hand to any solver.

    With `station_copies`, it is the papers' formulation, which caps the visits to each station.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"instance must be an Instance, not {instance!r}; read it first")
    network, copies = build_network(instance), checked_copies(station_copies)
    require_possible(network, copies, memory.default_limit())
    if network.fleet_first and not network.allows(SpeedUp.COST_CEILING):
        raise UnsupportedError(
            "no limit on the cost of a plan is known under this instance's rules, so one "
            "objective cannot put the fleet first; choose another objective"
        )
    return assemble(network, copies, Budget())


def checked_copies(station_copies: int | None) -> int | None:
    return None if station_copies is None else checked_whole(station_copies, "station_copies", 1)


def assemble(network: Network, copies: int | None, budget: Budget) -> Block:
    layers = [
        segment_layer(network, number, budget)
        if copies is None
        else copy_layer(network, number, copies, budget)
        for number in range(len(network.classes))
    ]
    layers = [without_idle_hours(layer) for layer in layers]
    model = pyo.ConcreteModel(name="evrp_exact")
    model._layout = Layout(network, layers, copies)
    model.routing = pyo.Block([layer.key for layer in layers])
    for layer in layers:
        builder = LayerBuilder(model.routing[layer.key], budget, layer)
        for block in ROUTE_BLOCKS:
            add = block.flows if copies is None else block.copies
            if add is not None and block.applies(layer):
                add(builder)
    for add_rows in PLAN_BLOCKS:
        add_rows(Builder(model, budget), network, layers)
    model.cost = pyo.Expression(
        expr=model.fleet_cost + model.station_cost + model.depot_cost + model.carrier_cost
    )
    weight = fleet.vehicle_weight(network, layers) if network.fleet_first else 0
    model.vehicle_weight = pyo.Param(initialize=weight)
    model.objective = pyo.Objective(expr=stated_objective(model))
    return model


def stated_objective(model: Block) -> Term:
    return model.vehicle_weight * model.vehicles + model.cost


def layout_of(model: Block) -> Layout:
    layout = getattr(model, "_layout", None)
    if not isinstance(layout, Layout):
        raise InputError(f"the model must come from models.build, which {model!r} does not")
    return layout
