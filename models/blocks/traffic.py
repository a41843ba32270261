"""Travel times by time of day. Every arc is then direct, and the only one of its pair.

A departure is a mix of the corners of one stretch. As the arrival is convex there, a mix may
overstate it, which admits no further route, but never understates it.
"""

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.graphs.layer import VertexPair
from evrp_exact.models.graphs.tighten import latest_departure


def add_traffic(b: LayerBuilder) -> None:
    layer = b.layer
    stretches = {
        arc: layer.timed(arc).stretches(arc.tail.ready, latest_departure(layer, arc))
        for arc in b.budget.polling(layer.arcs)
    }
    choices = {arc: range(len(own)) for arc, own in stretches.items() if len(own) != 1}
    chosen = b.binaries("stretch", ((*a.pair, s) for a, own in choices.items() for s in own))
    corners = {
        arc: {(*arc.pair, s, k): c for s, part in enumerate(own) for k, c in enumerate(part)}
        for arc, own in stretches.items()
    }
    share = b.amounts("corner", {key: 1.0 for own in corners.values() for key in own})
    one, mixed = b.rows("one_stretch"), b.rows("corners_mixed")
    sets_out, delays = {}, {}
    for arc, own in corners.items():
        if arc in choices:
            one[arc.pair] = total(chosen[*arc.pair, s] for s in choices[arc]) == b.used([arc])
        for s, part in enumerate(stretches[arc]):
            taken = chosen[*arc.pair, s] if arc in choices else b.used([arc])
            mixed[*arc.pair, s] = total(share[*arc.pair, s, k] for k in range(len(part))) == taken
        sets_out[arc.pair] = total(c.departure * share[key] for key, c in own.items())
        delays[arc.pair] = total(max(0, c.driving - arc.time) * share[k] for k, c in own.items())
    b.expressions("sets_out", sets_out)
    b.expressions("delay", delays)


def delay(b: LayerBuilder, pair: VertexPair) -> Term:
    """What the time of day adds to the least time between two vertices."""
    return b.block.delay[pair] if b.layer.has_traffic else 0


def tie_to_flows(b: LayerBuilder) -> None:
    on_time = b.rows("sets_out_on_time")
    for pair in b.layer.parallel:
        on_time[pair] = b.block.sets_out[pair] == b.block.time[pair]


def tie_to_vertices(b: LayerBuilder) -> None:
    """For station copies, whose own rows allow each arc its least time."""
    layer, block = b.layer, b.block
    when_ready, arrives = b.rows("sets_out_when_ready"), b.rows("arrives_delayed")
    arrival = {
        a.pair: block.sets_out[a.pair] + a.time * block.x[a.key] + delay(b, a.pair)
        for a in layer.arcs
    }
    for stop in layer.stops:
        sets_out = total(block.sets_out[pair] for pair in layer.pairs_out_of(stop))
        slack = layer.horizon * (1 - b.used(layer.out_of[stop]))
        when_ready[stop.name] = sets_out + slack >= block.leave[stop.name]
        arrives[stop.name] = block.arrive[stop.name] >= total(
            arrival[pair] for pair in layer.pairs_into(stop)
        )
    starts, returns = b.rows("sets_out_after_start"), b.rows("returns_delayed")
    for pair in layer.pairs_out_of(layer.source) if layer.may_leave_later else ():
        starts[pair] = block.sets_out[pair] >= block.start[pair[1]]
    for pair in layer.pairs_into(layer.sink) if layer.duration_matters else ():
        returns[pair] = block.back[pair[0]] >= arrival[pair]
