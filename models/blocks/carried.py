"""What is on board along each single arc, as parallel arcs differ in length.

The balances are equations, since freight that is not there could earn energy downhill.
"""

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder, total
from evrp_exact.models.graphs.layer import Arc, Layer


def add_carried(b: LayerBuilder) -> None:
    layer, x = b.layer, b.block.x
    # A vehicle reaches a reload, and the end of its route, empty.
    laden = [arc for arc in layer.arcs if not (arc.head.reloads or arc.head is layer.sink)]
    carried = b.amounts("carried", {arc.key: layer.max_load for arc in laden})
    least, most = b.rows("carried_least"), b.rows("carried_most")
    for arc in laden:
        least[arc.key] = carried[arc.key] >= _min_load(layer, arc) * x[arc.key]
        most[arc.key] = carried[arc.key] <= _max_load(layer, arc) * x[arc.key]
    balance = b.rows("carried_balance")
    for stop in (stop for stop in layer.stops if not stop.reloads):
        arriving, leaving = (
            total(carried[arc.key] for arc in arcs if arc.key in carried)
            for arcs in (layer.into[stop], layer.out_of[stop])
        )
        balance[stop.name] = arriving - leaving == stop.unloads * b.used(layer.into[stop])
    b.block.load_distance = pyo.Expression(expr=total(a.distance * carried[a.key] for a in laden))


def _min_load(layer: Layer, arc: Arc) -> float:
    """What the head receives, and what was picked up at the tail for another customer."""
    tail, head = arc.tail, arc.head
    stays = tail.amount > 0 and layer.vehicle.orders.partner[tail.customer] != head.customer
    return head.demand + max(0.0, -head.amount) + (tail.amount if stays else 0.0)


def _max_load(layer: Layer, arc: Arc) -> float:
    """The arcs before and after it must not be overloaded either."""
    return layer.max_load - max(0.0, arc.tail.unloads, -arc.head.unloads)
