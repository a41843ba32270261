"""Puts the blocks together into a Pyomo model."""

from dataclasses import dataclass

import pyomo.core as pyo

from evrp_exact.models.blocks import big_m
from evrp_exact.models.blocks.battery import add_battery
from evrp_exact.models.blocks.builder import Block, Builder, LayerBuilder, Term
from evrp_exact.models.blocks.clock import add_clock
from evrp_exact.models.blocks.fleet import add_fleet, vehicle_weight
from evrp_exact.models.blocks.load import add_counting, add_load
from evrp_exact.models.blocks.location import add_location
from evrp_exact.models.blocks.routing import add_routing, add_succession, needs_counting
from evrp_exact.models.blocks.service import add_service
from evrp_exact.models.graphs.copies import copy_layer
from evrp_exact.models.graphs.gaps import gap_layer
from evrp_exact.models.graphs.layer import Layer
from evrp_exact.models.size import require_possible
from evrp_exact.network.network import Network, build_network
from evrp_exact.problem import InputError, Instance
from evrp_exact.runtime import memory
from evrp_exact.runtime.budget import Budget
from evrp_exact.runtime.watchdog import whole_number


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
    return assemble(network, copies, Budget())


def checked_copies(station_copies: int | None) -> int | None:
    return None if station_copies is None else whole_number(station_copies, "station_copies", 1)


def assemble(network: Network, copies: int | None, budget: Budget) -> Block:
    layers = [
        gap_layer(network, number, budget)
        if copies is None
        else copy_layer(network, number, copies, budget)
        for number in range(len(network.classes))
    ]
    model = pyo.ConcreteModel(name="evrp_exact")
    model._layout = Layout(network, layers, copies)
    model.routing = pyo.Block([layer.key for layer in layers])
    for layer in layers:
        add_layer = _add_flow_layer if copies is None else _add_big_m_layer
        add_layer(LayerBuilder(model.routing[layer.key], budget, layer))
    for add_shared in (add_service, add_fleet, add_location):
        add_shared(Builder(model, budget), network, layers)
    model.cost = pyo.Expression(expr=model.fleet_cost + model.station_cost + model.carrier_cost)
    weight = vehicle_weight(network, layers) if network.fleet_first else 0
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


def _add_flow_layer(b: LayerBuilder) -> None:
    add_routing(b)
    add_succession(b)
    if b.layer.capacity_binds:
        add_load(b)
    if b.layer.vehicle.has_battery:
        add_battery(b)
    if b.layer.time_matters:
        add_clock(b)
    if needs_counting(b.layer):
        add_counting(b)


def _add_big_m_layer(b: LayerBuilder) -> None:
    add_routing(b)
    if b.layer.capacity_binds:
        big_m.add_load(b)
    if b.layer.vehicle.has_battery:
        big_m.add_battery(b)
    if b.layer.time_matters:
        big_m.add_clock(b)
    if needs_counting(b.layer):
        big_m.add_counting(b)
