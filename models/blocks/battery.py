"""Charge as a flow on links.

A balance may discard charge. That admits no further route, since more charge never delays one.
"""

from functools import partial

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.blocks.chargers import add_chargers, add_energy_premium
from evrp_exact.models.graphs.layer import Arc, Layer, Link, Vertex
from evrp_exact.models.graphs.tighten import max_on_arrival, min_on_arrival, min_on_leaving


def add_battery(b: LayerBuilder) -> None:
    layer, links = b.layer, b.layer.links
    capacity = layer.vehicle.battery_capacity
    charge = b.amounts("charge", dict.fromkeys(links, capacity))
    add_chargers(b)
    least = partial(min_on_leaving, layer)
    b.rows("charge_least", ((k, charge[k] >= b.used(arcs, least)) for k, arcs in links.items()))
    b.rows(
        "charge_most",
        ((k, charge[k] <= arcs[0].tail.max_charge * b.used(arcs)) for k, arcs in links.items()),
    )
    _add_charging_on_the_way(b)
    b.rows("charge_balance", ((stop.name, _balance(b, stop)) for stop in layer.stops))
    first = layer.vehicle.initial_charge
    homeward = layer.links_into(layer.sink)
    add_energy_premium(b, {k[0]: first * b.used(links[k]) - _on_arrival(b, k) for k in homeward})


def _add_charging_on_the_way(b: LayerBuilder) -> None:
    layer = b.layer
    links = {k: arcs for k, arcs in layer.links.items() if any(arc.chain for arc in arcs)}
    room = partial(_max_charged, layer)
    least, most = partial(min_on_arrival, layer), partial(max_on_arrival, layer)
    charged = b.amounts("charged_on", {k: max(map(room, arcs)) for k, arcs in links.items()})
    b.rows("charged_on_most", ((k, charged[k] <= b.used(arcs, room)) for k, arcs in links.items()))
    b.rows(
        "arrival_charge_least",
        ((k, _on_arrival(b, k) >= b.used(arcs, least)) for k, arcs in links.items()),
    )
    b.rows(
        "arrival_charge_most",
        ((k, _on_arrival(b, k) <= b.used(arcs, most)) for k, arcs in links.items()),
    )


def _max_charged(layer: Layer, arc: Arc) -> float:
    if not arc.chain:
        return 0.0
    return max(0.0, max_on_arrival(layer, arc) + arc.energy - min_on_leaving(layer, arc))


def _on_arrival(b: LayerBuilder, link: Link) -> Term:
    spent = b.used(b.layer.links[link], lambda arc: arc.energy)
    return b.block.charge[link] - spent + charged_on(b, link)


def _balance(b: LayerBuilder, stop: Vertex) -> Term:
    arriving = total(_on_arrival(b, link) for link in b.layer.links_into(stop))
    leaving = total(b.block.charge[link] for link in b.layer.links_out_of(stop))
    return leaving <= arriving + (b.block.charged_at[stop.name] if stop.charges else 0)


def charged_on(b: LayerBuilder, link: Link) -> Term:
    """The energy taken at the stations inside a link."""
    has_stations = b.layer.vehicle.has_battery and link in b.block.charged_on
    return b.block.charged_on[link] if has_stations else 0
