"""The papers' resources: a variable at each vertex, and a big-M row for each arc."""

from collections.abc import Mapping

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.blocks.chargers import add_chargers, add_energy_premium, charging_time
from evrp_exact.models.blocks.load_consumption import spent
from evrp_exact.models.blocks.shift import Times
from evrp_exact.models.graphs.layer import Arc, Vertex


def add_load(b: LayerBuilder) -> None:
    demand = {stop: stop.demand for stop in b.layer.stops}
    keeping = [arc for arc in b.layer.arcs if not arc.head.reloads]
    _add_delivery(b, "load", keeping, demand, b.layer.vehicle.capacity)


def add_counting(b: LayerBuilder) -> None:
    units = {stop: float(stop.serves) for stop in b.layer.stops}
    _add_delivery(b, "to_serve", b.layer.arcs, units, sum(units.values()))


def _add_delivery(
    b: LayerBuilder, name: str, arcs: list[Arc], demand: Mapping[Vertex, float], capacity: float
) -> None:
    """The variable is what is left on leaving a stop."""
    x = b.block.x
    left = b.amounts(name, {stop.name: capacity - amount for stop, amount in demand.items()})
    falls = b.rows(f"{name}_falls")
    for arc in arcs:
        if arc.tail in demand and arc.head in demand:
            delivered = left[arc.tail.name] - left[arc.head.name]
            falls[arc.pair] = delivered >= demand[arc.head] - capacity * (1 - x[arc.key])


def add_battery(b: LayerBuilder) -> None:
    layer, x, capacity = b.layer, b.block.x, b.layer.vehicle.battery_capacity
    charge = b.amounts("charge", {stop.name: capacity for stop in layer.stops})
    add_chargers(b)

    def on_leaving(vertex: Vertex) -> Term:
        if vertex is layer.source:
            return layer.vehicle.initial_charge
        return charge[vertex.name] + (b.block.charged_at[vertex.name] if vertex.charges else 0)

    filled, falls = b.rows("charge_level"), b.rows("charge_falls")
    for stop in (stop for stop in layer.stops if stop.charges):
        level = on_leaving(stop)
        filled[stop.name] = level == capacity if layer.vehicle.full_recharge else level <= capacity
    for arc in layer.arcs:
        left = on_leaving(arc.tail) - spent(b, arc.pair)
        if arc.head is layer.sink:
            falls[arc.pair] = left >= 0
        else:
            falls[arc.pair] = charge[arc.head.name] <= left + capacity * (1 - x[arc.key])
    first = layer.vehicle.initial_charge
    homeward = layer.into[layer.sink]
    add_energy_premium(
        b, {a.tail.name: first * x[a.key] + spent(b, a.pair) - on_leaving(a.tail) for a in homeward}
    )


def add_clock(b: LayerBuilder) -> None:
    """Charging at a customer overlaps waiting and service, so a stop has two times."""
    layer, x, horizon = b.layer, b.block.x, b.layer.horizon
    ends = [*layer.stops, layer.sink]
    arrival = b.amounts("arrive", {vertex.name: min(vertex.closes, horizon) for vertex in ends})
    latest = {stop: min(stop.latest_departure, horizon) for stop in layer.stops}
    departure = b.amounts("leave", {stop.name: time for stop, time in latest.items()})
    for_service, for_charging = b.rows("stay_for_service"), b.rows("stay_for_charging")
    for stop in layer.stops:
        departure[stop.name].setlb(stop.ready)
        # Without a charger to use meanwhile, an early vehicle may as well arrive on time.
        arrival[stop.name].setlb(0 if stop.charges and stop.serves else stop.opens)
        stay = departure[stop.name] - arrival[stop.name]
        for_service[stop.name] = stay >= stop.service
        if stop.charges:
            for_charging[stop.name] = stay >= charging_time(b, stop)
    if layer.may_leave_later:
        _add_starts(b)
    passes = b.rows("time_passes")
    for arc in layer.arcs:
        left = _start(b, arc) if arc.tail is layer.source else departure[arc.tail.name]
        reached = arrival[arc.head.name]
        slack = max(0.0, latest.get(arc.tail, 0.0) - reached.lb)
        passes[arc.pair] = left + arc.time * x[arc.key] - slack * (1 - x[arc.key]) <= reached
    if layer.duration_matters:
        _add_returns(b)


def times(b: LayerBuilder) -> Times:
    layer = b.layer
    return Times(
        {arc.pair: _start(b, arc) for arc in layer.out_of[layer.source]},
        {arc.pair: b.block.back[arc.tail.name] for arc in layer.into[layer.sink]},
    )


def _start(b: LayerBuilder, arc: Arc) -> Term:
    return b.block.start[arc.head.name] if b.layer.may_leave_later else 0


def _add_starts(b: LayerBuilder) -> None:
    """Each first stop has a departure from the depot of its own, or 0 where no route begins."""
    outward, x, horizon = b.layer.out_of[b.layer.source], b.block.x, b.layer.horizon
    start = b.amounts("start", {arc.head.name: horizon for arc in outward})
    most = b.rows("start_most")
    for arc in outward:
        most[arc.head.name] = start[arc.head.name] <= horizon * x[arc.key]


def _add_returns(b: LayerBuilder) -> None:
    """Each last stop has a return time of its own, which falls to 0 where no route ends."""
    homeward, x, horizon = b.layer.into[b.layer.sink], b.block.x, b.layer.horizon
    back = b.amounts("back", {arc.tail.name: horizon for arc in homeward})
    least = b.rows("back_least")
    for arc in homeward:
        last, taken = arc.tail.name, x[arc.key]
        least[last] = back[last] >= b.block.leave[last] + arc.time * taken - horizon * (1 - taken)
    b.block.total_time = pyo.Expression(expr=total(back.values()))
