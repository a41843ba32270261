"""Narrows windows and charge levels along the arcs, and drops what no route can use.

Each rule takes the best case over all arcs of a vertex, so none needs the triangle inequality.
"""

import math
from dataclasses import replace

from evrp_exact.models.graphs.layer import Arc, Layer
from evrp_exact.models.graphs.origin import counted_from
from evrp_exact.network.rules import SpeedUp
from evrp_exact.runtime.budget import Budget

_ROUNDS = 3


def tightened(layer: Layer, budget: Budget) -> Layer:
    layer = counted_from(layer, layer.source.opens)
    for stop in layer.stops:
        stop.max_charge = layer.vehicle.battery_capacity
        stop.closes = min(stop.closes, layer.sink.closes - stop.service)
    layer.source.max_charge = layer.vehicle.initial_charge
    for _ in range(_ROUNDS):
        _narrow(layer, budget)
        arcs = [arc for arc in budget.polling(layer.arcs) if is_usable(layer, arc)]
        layer = replace(layer, arcs=arcs)
    stops = [stop for stop in layer.stops if layer.into[stop] or layer.out_of[stop]]
    return replace(layer, stops=stops)


def min_on_leaving(layer: Layer, arc: Arc) -> float:
    """The least charge with which a vehicle starts along the arc."""
    if arc.tail is layer.source or (arc.tail.charges and layer.vehicle.full_recharge):
        return max(arc.tail.max_charge, _needed(arc))
    return _needed(arc)


def max_on_arrival(layer: Layer, arc: Arc) -> float:
    if arc.chain:
        return layer.vehicle.battery_capacity - arc.energy_from_last
    return arc.tail.max_charge - arc.energy


def min_on_arrival(layer: Layer, arc: Arc) -> float:
    if arc.chain and layer.vehicle.full_recharge:
        return max_on_arrival(layer, arc)
    return arc.head.min_charge


def min_duration(layer: Layer, arc: Arc) -> float:
    """Driving time, and the charging on the way that no vehicle can avoid."""
    shortfall = min_on_arrival(layer, arc) + arc.energy - arc.tail.max_charge
    return arc.time + (layer.vehicle.time_per_energy * max(0.0, shortfall) if arc.chain else 0.0)


def latest_departure(layer: Layer, arc: Arc) -> float:
    """After this, a vehicle is too late or has waited for nothing."""
    latest = _departure_for(layer, arc, min(arc.head.closes, layer.horizon))
    if layer.waiting_pays:
        return latest
    leaves_at_opening = arc.tail is layer.source and not layer.may_leave_later
    return min(latest, 0.0 if leaves_at_opening else arc.tail.latest_departure)


def _departure_for(layer: Layer, arc: Arc, arrival: float) -> float:
    if layer.vehicle.traffic:
        return layer.timed(arc).departure(arrival)
    return arrival - min_duration(layer, arc)


def _earliest_arrival(layer: Layer, arc: Arc) -> float:
    if layer.vehicle.traffic:
        return layer.timed(arc).arrival(arc.tail.ready)
    return arc.tail.ready + min_duration(layer, arc)


def _needed(arc: Arc) -> float:
    return arc.energy_to_first if arc.chain else arc.energy + arc.head.min_charge


def _narrow(layer: Layer, budget: Budget) -> None:
    for stop in budget.polling(layer.stops):
        into, out_of = layer.into[stop], layer.out_of[stop]
        if not (into and out_of):
            stop.closes = -math.inf
            continue
        if not stop.charges and layer.vehicle.allows(SpeedUp.RANGE_FILTERS):
            stop.max_charge = max(max_on_arrival(layer, arc) for arc in into)
            stop.min_charge = min(_needed(arc) for arc in out_of)
        if layer.vehicle.allows(SpeedUp.WINDOW_FILTERS):
            earliest = min(_earliest_arrival(layer, arc) for arc in into)
            latest = max(_departure_for(layer, arc, arc.head.closes) for arc in out_of)
            stop.opens = max(stop.opens, earliest)
            stop.closes = min(stop.closes, latest - stop.service)


def is_usable(layer: Layer, arc: Arc) -> bool:
    tail, head, allows = arc.tail, arc.head, layer.vehicle.allows
    in_time = _earliest_arrival(layer, arc) <= head.closes
    in_range = _needed(arc) <= tail.max_charge and head.min_charge <= max_on_arrival(layer, arc)
    return (
        tail.opens <= tail.closes
        and head.opens <= head.closes
        and (in_time or not allows(SpeedUp.WINDOW_FILTERS))
        and (in_range or not allows(SpeedUp.RANGE_FILTERS))
    )
