"""Each shipment as a flow of one unit from its pickup to its delivery, which avoids the depot.

Such a path exists just where one route has both ends, the pickup first, whatever the times are.
"""

from collections import defaultdict
from collections.abc import Callable

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.graphs.layer import Arc, Layer, Vertex, grouped
from evrp_exact.network.arrays import DEPOT

Link = tuple[str, str]  # two places, each of which is entered once at most
Links = dict[Link, list[Arc]]


def between_customers(layer: Layer) -> Links:
    ids, pairs = layer.ids, successions(layer)
    return {(ids[i], ids[j]): pairs[i, j] for i, j in pairs if DEPOT not in (i, j)}


def between_stops(layer: Layer) -> Links:
    """A customer is one place with its twins that charge."""

    def place(stop: Vertex) -> str:
        return layer.ids[stop.customer] if stop.serves else stop.name

    inner = (a for a in layer.arcs if a.tail is not layer.source and a.head is not layer.sink)
    return grouped(inner, lambda arc: (place(arc.tail), place(arc.head)))


def add_shipments(links_of: Callable[[Layer], Links], b: LayerBuilder) -> None:
    layer, orders, links = b.layer, b.layer.vehicle.orders, links_of(b.layer)
    ids, serving = layer.ids, grouped(layer.arcs, lambda arc: arc.head.customer)
    ends = {p: (ids[p], ids[orders.partner[p]]) for p in orders.pickups.tolist()}
    ways = {p: [(i, j) for i, j in links if j != ends[p][0] and i != ends[p][1]] for p in ends}
    aboard = b.amounts("aboard", {(ids[p], *link): 1 for p in ends for link in ways[p]})
    driven = {link: b.used(arcs) for link, arcs in links.items()}
    most, balance, no_return = map(b.rows, ("aboard_most", "aboard_balance", "pickup_first"))
    freight: dict[Link, list[Term]] = defaultdict(list)
    for p, (pickup, delivery) in ends.items():
        outflow: dict[str, list[Term]] = defaultdict(list)
        outflow[pickup].append(-b.used(serving[p]))
        outflow[delivery].append(b.used(serving[orders.partner[p]]))
        for link in ways[p]:
            share = aboard[pickup, *link]
            most[pickup, *link] = share <= driven[link]
            outflow[link[0]].append(share)
            outflow[link[1]].append(-share)
            freight[link].append(float(orders.amount[p]) * share)
        for place, terms in outflow.items():
            balance[pickup, place] = total(terms) == 0
        no_return[pickup] = driven.get((delivery, pickup), 0) == 0
    if layer.tracks_load:
        _tie_to_load(b, links, freight)


def _tie_to_load(b: LayerBuilder, links: Links, freight: dict[Link, list[Term]]) -> None:
    """Whole routes keep these rows anyway. They stop fractions from passing goods to each other."""
    covers = b.rows("carried_covers")
    for link, terms in freight.items():
        carried = total(b.block.carried[arc.key] for arc in links[link])
        covers[link] = carried >= total(terms) + b.used(links[link], lambda arc: arc.head.demand)
