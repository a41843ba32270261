"""The default layer, in which every gap between two customers may hold any stations."""

from evrp_exact.models.graphs.contract import contracted
from evrp_exact.models.graphs.layer import Arc, Layer, Names, Slot, Vertex, fastest_rows
from evrp_exact.models.graphs.revisits import max_visits
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.graphs.waypoints import with_private_first_gaps, with_repeats
from evrp_exact.models.polling import polling
from evrp_exact.network.arrays import NONE
from evrp_exact.network.build_graph import build_graph, has_waypoints
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget


def gap_layer(network: Network, vehicle_class: int, budget: Budget) -> Layer:
    vehicle = network.classes[vehicle_class]
    graph, names = build_graph(vehicle, budget), Names(network.ids)
    rows = fastest_rows(vehicle, graph.stops)
    vertices = {row: _vertex(network, vehicle, graph, row, names) for row in rows}
    arcs, stops = _arcs(network, graph, vertices, budget), list(vertices.values())[2:]
    layer = Layer(network, vehicle_class, vertices[SOURCE], vertices[SINK], stops, arcs)
    if has_waypoints(vehicle):
        layer = tightened(layer, budget)
        if not vehicle.has_charger_choice:
            layer = contracted(layer, budget) or layer
        layer = with_repeats(layer, max_visits(network, vehicle), names, budget)
        layer = with_private_first_gaps(layer, names, budget)
    return tightened(layer, budget)


def _vertex(
    network: Network, vehicle: VehicleClass, graph: Graph, row: int, names: Names
) -> Vertex:
    owner, serves = int(graph.owner[row]), graph.serves[row]
    name, after_reload = network.ids[owner], bool(graph.after_reload[row])
    if row == SINK:
        name = names.new(f"{name}_end")
    elif (station := graph.stops.station[row]) != NONE:
        place = network.ids[network.first_station + station]
        name = names.new(f"{name}_charging_{place}" if serves else f"{place}_after_{name}")
    slot = Slot("at" if serves else "reloaded" if after_reload else "waypoint", owner)
    return Vertex.at(
        vehicle, graph.stops, row, name, after=owner, slot=slot, after_reload=after_reload
    )


def _arcs(network: Network, graph: Graph, vertices: dict[int, Vertex], budget: Budget) -> list[Arc]:
    # The last entry is for the direct arcs, whose chain is NONE.
    chains, names = [*graph.chains, ()], Names([""])
    vias = [names.new("_".join(network.ids[node] for node in c)) if c else "" for c in chains]
    figures = ("distance", "cost", "time", "energy", "energy_to_first", "energy_from_last")
    columns = (getattr(graph, name).tolist() for name in ("tail", "head", "chain", *figures))
    return [
        Arc(
            tail=vertices[tail],
            head=vertices[head],
            chain=chains[chain],
            via=vias[chain],
            **dict(zip(figures, values, strict=True)),
        )
        for tail, head, chain, *values in polling(zip(*columns, strict=True), budget)
        if tail in vertices and head in vertices
    ]
