"""The default layer, in which each segment between two customers may hold any stations."""

from evrp_exact.models.graphs.contract import contracted
from evrp_exact.models.graphs.layer import (
    Arc,
    Layer,
    Names,
    Slot,
    Vertex,
    class_ids,
    fastest_rows,
    grouped,
)
from evrp_exact.models.graphs.revisits import max_visits
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.graphs.wages import without_wages
from evrp_exact.models.graphs.waypoints import with_private_first_segments, with_repeats
from evrp_exact.network.arrays import NONE
from evrp_exact.network.build_graph import build_graph, has_waypoints
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget


def segment_layer(network: Network, vehicle_class: int, budget: Budget) -> Layer:
    vehicle, ids = without_wages(network.classes[vehicle_class]), class_ids(network, vehicle_class)
    graph, names = build_graph(vehicle, budget, all_vertices=True), Names(ids)
    rows = fastest_rows(vehicle, graph.stops)
    vertices = {row: _vertex(ids, vehicle, graph, row, names) for row in rows}
    arcs, stops = _arcs(graph, vertices, budget), list(vertices.values())[2:]
    layer = Layer(network, vehicle_class, vertices[SOURCE], vertices[SINK], stops, arcs)
    if has_waypoints(vehicle):
        layer = tightened(layer, budget)
        if vehicle.allows(SpeedUp.CHAIN_CONTRACTION):
            layer = contracted(layer, budget) or layer
        layer = with_repeats(layer, max_visits(network, vehicle), names, budget)
        layer = with_private_first_segments(layer, names, budget)
    layer, vias = tightened(layer, budget), Names([""])
    for chain, arcs in grouped(layer.arcs, lambda arc: arc.chain).items():
        via = vias.new("_".join(ids[node] for node in chain)) if chain else ""
        for arc in arcs:
            arc.via = via
    return layer


def _vertex(
    ids: tuple[str, ...], vehicle: VehicleClass, graph: Graph, row: int, names: Names
) -> Vertex:
    node, serves = int(graph.customer_node[row]), graph.serves[row]
    name, after_reload = ids[node], bool(graph.after_reload[row])
    if row == SINK:
        name = names.new(f"{name}_end")
    elif (station := graph.stops.station[row]) != NONE:
        place = ids[vehicle.visits.first_station + station]
        name = names.new(f"{name}_charging_{place}" if serves else f"{place}_after_{name}")
    slot = Slot("at" if serves else "reloaded" if after_reload else "waypoint", node)
    return Vertex.at(
        vehicle, graph.stops, row, name, last_served=node, slot=slot, after_reload=after_reload
    )


def _arcs(graph: Graph, vertices: dict[int, Vertex], budget: Budget) -> list[Arc]:
    # The last entry is for the direct arcs, whose chain is NONE.
    chains = [*graph.chains, ()]
    figures = ("distance", "cost", "time", "energy", "energy_to_first", "energy_from_last")
    columns = (getattr(graph, name).tolist() for name in ("tail", "head", "chain", *figures))
    return [
        Arc(
            tail=vertices[tail],
            head=vertices[head],
            chain=chains[chain],
            **dict(zip(figures, values, strict=True)),
        )
        for tail, head, chain, *values in budget.polling(zip(*columns, strict=True))
        if tail in vertices and head in vertices
    ]
