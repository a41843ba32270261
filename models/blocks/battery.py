"""Charge as a flow between vertices.

A balance may discard charge, as it must where a slope would overfill the battery. That admits no
further route, since more charge never delays one or makes it cost more.
"""

from functools import partial

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.blocks.chargers import add_chargers, add_energy_premium
from evrp_exact.models.blocks.load_consumption import spent
from evrp_exact.models.graphs.layer import Arc, Layer, VertexPair
from evrp_exact.models.graphs.tighten import max_on_arrival, min_on_arrival, min_on_leaving


def add_battery(b: LayerBuilder) -> None:
    layer, pairs = b.layer, b.layer.parallel
    capacity = layer.vehicle.battery_capacity
    charge = b.amounts("charge", dict.fromkeys(pairs, capacity))
    add_chargers(b)
    least, most = b.rows("charge_least"), b.rows("charge_most")
    for pair, arcs in pairs.items():
        least[pair] = charge[pair] >= b.used(arcs, partial(min_on_leaving, layer))
        most[pair] = charge[pair] <= arcs[0].tail.max_charge * b.used(arcs)
    _add_charging_on_the_way(b)
    balance = b.rows("charge_balance")
    for stop in layer.stops:
        arriving = total(_on_arrival(b, pair) for pair in layer.pairs_into(stop))
        charged = b.block.charged_at[stop.name] if stop.charges else 0
        leaving = total(charge[pair] for pair in layer.pairs_out_of(stop))
        balance[stop.name] = leaving <= arriving + charged
    first = layer.vehicle.initial_charge
    homeward = layer.pairs_into(layer.sink)
    add_energy_premium(b, {k[0]: first * b.used(pairs[k]) - _on_arrival(b, k) for k in homeward})


def _add_charging_on_the_way(b: LayerBuilder) -> None:
    layer = b.layer
    pairs = {k: arcs for k, arcs in layer.parallel.items() if any(arc.chain for arc in arcs)}
    room = partial(_max_charged, layer)
    charged = b.amounts("charged_on", {k: max(map(room, arcs)) for k, arcs in pairs.items()})
    within_room = b.rows("charged_on_most")
    least, most = b.rows("arrival_charge_least"), b.rows("arrival_charge_most")
    for pair, arcs in pairs.items():
        within_room[pair] = charged[pair] <= b.used(arcs, room)
        least[pair] = _on_arrival(b, pair) >= b.used(arcs, partial(min_on_arrival, layer))
        most[pair] = _on_arrival(b, pair) <= b.used(arcs, partial(max_on_arrival, layer))


def _max_charged(layer: Layer, arc: Arc) -> float:
    if not arc.chain:
        return 0.0
    return max(0.0, max_on_arrival(layer, arc) + arc.energy - min_on_leaving(layer, arc))


def _on_arrival(b: LayerBuilder, pair: VertexPair) -> Term:
    return b.block.charge[pair] - spent(b, pair) + charged_on(b, pair)


def charged_on(b: LayerBuilder, pair: VertexPair) -> Term:
    """The energy taken at the stations inside the arcs between two vertices."""
    has_stations = b.layer.has_battery and pair in b.block.charged_on
    return b.block.charged_on[pair] if has_stations else 0
