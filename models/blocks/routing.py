"""Routing: a binary for each arc, and what users may want to say about them."""

from collections import defaultdict

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder
from evrp_exact.models.graphs.layer import Arc, Layer, grouped
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.rules import Property

# A solver's tolerance could hide a share of a resource that is smaller than this.
_NEGLIGIBLE = 1e-4


def add_routing(b: LayerBuilder) -> None:
    layer, ids = b.layer, b.layer.ids
    b.binaries("x", (arc.key for arc in layer.arcs))
    pass_through = b.rows("pass_through")
    for stop in layer.stops:
        pass_through[stop.name] = b.used(layer.into[stop]) == b.used(layer.out_of[stop])
    b.block.routes = pyo.Expression(expr=b.used(layer.out_of[layer.source]))
    b.block.distance = pyo.Expression(expr=b.used(layer.arcs, lambda arc: arc.distance))
    b.block.arc_cost = pyo.Expression(expr=b.used(layer.arcs, lambda arc: arc.cost))
    serving = grouped(layer.arcs, lambda arc: arc.head.customer)
    present = layer.vehicle.orders.customers.tolist()
    b.expressions("serves", {ids[customer]: b.used(serving[customer]) for customer in present})
    _add_station_visits(b)


def add_succession(b: LayerBuilder) -> None:
    """`follows[i, j]` is 1 if j is the next customer after i, whatever stations lie between."""
    layer, ids = b.layer, b.layer.ids
    pairs = successions(layer)
    nodes = [DEPOT, *layer.vehicle.orders.customers.tolist()]
    b.expressions(
        "follows",
        {(ids[i], ids[j]): b.used(pairs.get((i, j), ())) for i in nodes for j in nodes if i != j},
    )
    one_way = b.rows("one_way")
    for (i, j), arcs in pairs.items():
        if DEPOT not in (i, j) and i < j and (j, i) in pairs:
            one_way[ids[i], ids[j]] = b.used(arcs) + b.used(pairs[j, i]) <= b.block.serves[ids[i]]


def successions(layer: Layer) -> dict[tuple[int, int], list[Arc]]:
    """The arcs that end a segment, by the nodes before and after that segment."""
    ending = (arc for arc in layer.arcs if arc.head.serves or arc.head is layer.sink)
    return dict(
        grouped(ending, lambda a: (a.tail.last_served, a.head.customer if a.head.serves else DEPOT))
    )


def needs_counting(layer: Layer) -> bool:
    """Whether a subtour might use up neither time nor load, so that neither would forbid it."""
    load_falls = layer.capacity_binds and layer.vehicle.allows(Property.ADDITIVE_LOAD)
    idle = [
        arc
        for arc in layer.arcs
        if arc.tail is not layer.source
        and arc.head is not layer.sink
        and not (layer.time_matters and arc.time + arc.head.service > _NEGLIGIBLE * layer.horizon)
        and not (load_falls and arc.head.demand > _NEGLIGIBLE * layer.vehicle.capacity)
    ]
    return any(stop.serves for stop in {arc.head for arc in idle} & {arc.tail for arc in idle})


def _add_station_visits(b: LayerBuilder) -> None:
    network = b.layer.network
    visiting = defaultdict(list)
    for arc in b.layer.arcs:
        for node in arc.chain:
            visiting[node - network.first_station].append(arc)
        if arc.head.station != NONE:
            visiting[arc.head.station].append(arc)
    stations = enumerate(network.instance.stations)
    b.expressions("visits", {station.id: b.used(visiting[index]) for index, station in stations})
