"""Copies of waypoints, so that each is entered once at most and flows never mix vehicles."""

from dataclasses import replace

from evrp_exact.models.graphs.layer import Layer, Names, Vertex
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.runtime.budget import Budget


def with_private_first_segments(layer: Layer, names: Names, budget: Budget) -> Layer:
    """Gives each first customer its own copy of the waypoints that all routes would share."""
    ids = layer.network.ids
    shared = dict.fromkeys(stop for stop in layer.stops if stop.last_served == DEPOT)
    touching = [arc for arc in layer.arcs if arc.tail in shared or arc.head in shared]
    stops = [stop for stop in layer.stops if stop not in shared]
    arcs = [arc for arc in layer.arcs if arc.tail not in shared and arc.head not in shared]
    for first in budget.polling(sorted({arc.head.customer for arc in touching} - {NONE})):
        own = {
            waypoint: replace(
                waypoint,
                name=names.new(f"{ids[waypoint.visit]}_before_{ids[first]}"),
                slot=waypoint.slot._replace(role=f"first_{waypoint.slot.role}", node=first),
            )
            for waypoint in shared
        }
        stops += own.values()
        arcs += [
            replace(arc, tail=own.get(arc.tail, arc.tail), head=own.get(arc.head, arc.head))
            for arc in touching
            if arc.head in shared or arc.head.customer == first
        ]
    return replace(layer, stops=stops, arcs=arcs)


def with_repeats(layer: Layer, max_visits: list[int], names: Names, budget: Budget) -> Layer:
    """Gives a waypoint one copy for each visit that its station may need in a segment."""
    copies: dict[Vertex, list[Vertex]] = {v: [v] for v in (layer.source, layer.sink, *layer.stops)}
    for stop in layer.stops:
        visits = 1 if stop.serves else max_visits[stop.station]
        copies[stop] += [
            replace(stop, name=names.new(stop.name), slot=stop.slot._replace(repeat=repeat))
            for repeat in range(2, visits + 1)
        ]
    arcs = [
        replace(arc, tail=tail, head=head)
        for arc in budget.polling(layer.arcs)
        for tail in copies[arc.tail]
        for head in copies[arc.head]
        # A segment begins with a first visit.
        if head is not tail and (head is arc.head or not (tail.serves or tail is layer.source))
    ]
    return replace(layer, stops=[v for stop in layer.stops for v in copies[stop]], arcs=arcs)
