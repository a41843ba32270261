"""What is on board along each single arc, as parallel arcs differ in length.

The balances are equations, since freight that is not there could earn energy downhill.
"""

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder, total


def add_carried(b: LayerBuilder) -> None:
    layer, x = b.layer, b.block.x
    # A vehicle reaches a reload, and the end of its route, empty.
    laden = [arc for arc in layer.arcs if not (arc.head.reloads or arc.head is layer.sink)]
    carried = b.amounts("carried", {arc.key: layer.max_load for arc in laden})
    least, most = b.rows("carried_least"), b.rows("carried_most")
    for arc in laden:
        least[arc.key] = carried[arc.key] >= arc.head.demand * x[arc.key]
        most[arc.key] = carried[arc.key] <= (layer.max_load - arc.tail.demand) * x[arc.key]
    balance = b.rows("carried_balance")
    for stop in (stop for stop in layer.stops if not stop.reloads):
        arriving, leaving = (
            total(carried[arc.key] for arc in arcs if arc.key in carried)
            for arcs in (layer.into[stop], layer.out_of[stop])
        )
        balance[stop.name] = arriving - leaving == stop.demand * b.used(layer.into[stop])
    b.block.load_distance = pyo.Expression(expr=total(a.distance * carried[a.key] for a in laden))
