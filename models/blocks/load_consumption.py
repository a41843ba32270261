"""Energy by the load on board. Every arc is then direct, and the only one of its pair."""

from evrp_exact.models.blocks.builder import LayerBuilder, Term
from evrp_exact.models.graphs.layer import VertexPair


def add_load_energy(b: LayerBuilder) -> None:
    carried, added = dict(b.block.carried.items()), {}
    for arc in b.layer.arcs:
        empty, per_load = b.layer.energy_by_load(arc)
        load = carried.get(arc.key, 0)
        added[arc.pair] = (empty - arc.energy) * b.used([arc]) + per_load * load
    b.expressions("load_energy", added)


def spent(b: LayerBuilder, pair: VertexPair) -> Term:
    """The energy that driving takes between two vertices."""
    least = b.used(b.layer.parallel[pair], lambda arc: arc.energy)
    return least + b.block.load_energy[pair] if b.layer.has_load_consumption else least


def add_laden_range(b: LayerBuilder) -> None:
    """The flow of charge has such a row for the least energy only."""
    enough = b.rows("charge_for_load")
    for arc in b.layer.arcs:
        left = b.block.charge[arc.pair] - spent(b, arc.pair)
        enough[arc.pair] = left >= arc.head.min_charge * b.used([arc])
