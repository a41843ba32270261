"""The default layer, in which every gap between two customers may hold any stations."""

from evrp_exact.models.graphs.contract import contracted
from evrp_exact.models.graphs.layer import Arc, Layer, Names, Slot, Vertex
from evrp_exact.models.graphs.revisits import most_visits
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.graphs.waypoints import with_private_first_gaps, with_repeats
from evrp_exact.models.polling import polling
from evrp_exact.network.build_graph import build_graph, has_waypoints
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.runtime.budget import Budget


def gap_layer(network: Network, day: int, vehicle: int, budget: Budget) -> Layer:
    graph, names = build_graph(network, day, vehicle, budget), Names(network.ids)
    # The graph has a vertex for each charger. The model has one for each station, and chooses.
    vertices = {
        index: _vertex(network, graph, index, names)
        for index, station in enumerate(graph.station.tolist())
        if not graph.charges[index]
        or graph.time_per_energy[index] == network.chargers[station][0].time_per_energy
    }
    arcs, stops = _arcs(network, graph, vertices, budget), list(vertices.values())[2:]
    layer = Layer(network, day, vehicle, vertices[SOURCE], vertices[SINK], stops, arcs)
    if has_waypoints(network, vehicle):
        layer = tightened(layer, budget)
        if not network.has_charger_choice:
            layer = contracted(layer, budget) or layer
        layer = with_repeats(layer, most_visits(network, layer.vehicle), names, budget)
        layer = with_private_first_gaps(layer, names, budget)
    return tightened(layer, budget)


def _vertex(network: Network, graph: Graph, index: int, names: Names) -> Vertex:
    owner, station = int(graph.owner[index]), int(graph.station[index])
    serves, start = bool(graph.serves[index]), float(network.days[graph.day].opens[0])
    name, after_reload = network.ids[owner], bool(graph.after_reload[index])
    if index == SINK:
        name = names.new(f"{name}_end")
    elif station >= 0:
        place = network.ids[network.first_station + station]
        name = names.new(f"{name}_charging_{place}" if serves else f"{place}_after_{name}")
    return Vertex(
        name=name,
        visit=int(graph.visit[index]),
        customer=owner if serves else 0,
        after=owner,
        station=station,
        slot=Slot("at" if serves else "reloaded" if after_reload else "waypoint", owner),
        rates=network.chargers[station] if graph.charges[index] else (),
        plug_time=float(graph.plug_time[index]),
        reloads=bool(graph.reloads[index]),
        after_reload=after_reload,
        opens=float(graph.opens[index]) - start,
        closes=float(graph.closes[index]) - start,
        service=float(graph.service[index]),
        demand=float(graph.demand[index]),
    )


def _arcs(network: Network, graph: Graph, vertices: dict[int, Vertex], budget: Budget) -> list[Arc]:
    consumption, names = network.vehicles[graph.vehicle].consumption, Names([""])
    # The last entry is for the direct arcs, whose chain is -1.
    chains = [*graph.chains, ()]
    vias = [names.new("_".join(network.ids[node] for node in c)) if c else "" for c in chains]
    columns = (graph.tail, graph.head, graph.distance, graph.time, graph.chain)
    ends = (graph.distance_to_first, graph.distance_from_last)
    rows = zip(*(column.tolist() for column in (*columns, *ends)), strict=True)
    return [
        Arc(
            tail=vertices[tail],
            head=vertices[head],
            distance=distance,
            time=time,
            energy=consumption * distance,
            chain=chains[chain],
            via=vias[chain],
            energy_to_first=consumption * to_first,
            energy_from_last=consumption * from_last,
        )
        for tail, head, distance, time, chain, to_first, from_last in polling(rows, budget)
        if tail in vertices and head in vertices
    ]
