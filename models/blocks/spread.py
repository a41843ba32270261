"""The arrival spread. A later start could help to keep it, so starts are pinned from both sides."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from evrp_exact.models.blocks.builder import Builder, LayerBuilder, Term, total
from evrp_exact.models.blocks.clock import stay_at
from evrp_exact.models.graphs.layer import Layer, Vertex
from evrp_exact.network.network import Network


def add_no_idling(b: LayerBuilder) -> None:
    """Service starts on arrival or, where `waits` is 1, just as the window opens."""
    layer, departure = b.layer, b.block.departure
    longest = {stop: _longest_wait(layer, stop) for stop in layer.stops}
    waits = b.binaries("waits", (stop.name for stop in layer.stops if longest[stop] > 0))
    most, until_open = b.rows("stay_most"), b.rows("waits_until_open")
    for stop in layer.stops:
        name, served = stop.name, b.used(layer.into[stop])
        waiting = longest[stop] * waits[name] if name in waits else 0
        most[name] = stay_at(b, stop) <= stop.service * served + waiting
        if name in waits:
            latest = max(stop.ready, min(stop.latest_departure, layer.horizon))
            sooner = (latest - stop.ready) * waits[name]
            until_open[name] = departure[name] <= latest * served - sooner


def _longest_wait(layer: Layer, stop: Vertex) -> float:
    """For the customer's own window. The vertex's has been narrowed to the earliest arrival."""
    opens = float(layer.vehicle.orders.opens[stop.customer]) - layer.origin
    return max((opens - arc.tail.ready - arc.time for arc in layer.into[stop]), default=0.0)


def add_spread(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    """Times count from each class's own opening, but a customer's is the same on all days."""
    starts: dict[str, dict[str, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for layer in layers:
        if layer.has_spread:
            block = b.block.routing[layer.key]
            for stop in layer.stops:
                start = block.departure[stop.name] - stop.service * block.serves[stop.name]
                starts[stop.name][layer.key[0]].append(start)
    within = b.rows("arrival_spread")
    for customer, days in starts.items():
        for late, early in permutations(days, 2):
            spread = total(days[late]) - total(days[early])
            within[customer, late, early] = spread <= network.arrival_spread
