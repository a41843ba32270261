"""Time as a flow between vertices: when the vehicle leaves the tail, or 0 if none does."""

from collections import defaultdict
from functools import partial

import pyomo.core as pyo

from evrp_exact.models.blocks.battery import charged_on
from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.blocks.chargers import charging_time
from evrp_exact.models.blocks.shift import Times
from evrp_exact.models.blocks.traffic import delay
from evrp_exact.models.graphs.layer import Vertex, VertexPair
from evrp_exact.models.graphs.tighten import latest_departure


def add_clock(b: LayerBuilder) -> None:
    layer, pairs = b.layer, b.layer.parallel
    time = b.amounts("time", dict.fromkeys(pairs, layer.horizon))
    earliest, latest, in_time = b.rows("time_least"), b.rows("time_most"), b.rows("arrive_in_time")
    for pair, arcs in pairs.items():
        earliest[pair] = time[pair] >= arcs[0].tail.ready * b.used(arcs)
        latest[pair] = time[pair] <= b.used(arcs, partial(latest_departure, layer))
        # Without a chain the departure decides the arrival, so the row above keeps the window.
        if any(arc.chain for arc in arcs):
            closes = min(arcs[0].head.closes, layer.horizon)
            in_time[pair] = _arrival(b, pair) <= closes * b.used(arcs)
    for_service, for_charging = b.rows("stay_for_service"), b.rows("stay_for_charging")
    for stop in layer.stops:
        if stop.service or not stop.charges:
            for_service[stop.name] = stay_at(b, stop) >= stop.service * b.used(layer.into[stop])
        if stop.charges:
            for_charging[stop.name] = stay_at(b, stop) >= charging_time(b, stop)
    returns = (_arrival(b, pair) for pair in layer.pairs_into(layer.sink))
    b.block.total_time = pyo.Expression(expr=total(returns))
    _add_departures(b)


def times(b: LayerBuilder) -> Times:
    pairs = b.layer.parallel
    return Times({k: b.block.time[k] for k in pairs}, {k: _arrival(b, k) for k in pairs})


def _arrival(b: LayerBuilder, pair: VertexPair) -> Term:
    driving = b.used(b.layer.parallel[pair], lambda arc: arc.time) + delay(b, pair)
    return b.block.time[pair] + driving + b.layer.vehicle.time_per_energy * charged_on(b, pair)


def stay_at(b: LayerBuilder, stop: Vertex) -> Term:
    departure = total(b.block.time[pair] for pair in b.layer.pairs_out_of(stop))
    return departure - total(_arrival(b, pair) for pair in b.layer.pairs_into(stop))


def _add_departures(b: LayerBuilder) -> None:
    network = b.layer.network
    leaving: dict[int, list[Term]] = defaultdict(list)
    for stop in b.layer.stops:
        leaving[stop.customer] += [b.block.time[pair] for pair in b.layer.pairs_out_of(stop)]
    present = b.layer.vehicle.orders.customers.tolist()
    b.expressions("departure", {network.ids[node]: total(leaving[node]) for node in present})
