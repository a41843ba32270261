"""The default layer, in which every gap between two customers may hold any stations."""

from dataclasses import replace

from evrp_exact.models.graphs.contract import contracted
from evrp_exact.models.graphs.layer import Arc, Layer, Names, Vertex
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.polling import polling
from evrp_exact.network.build_graph import build_graph, has_waypoints
from evrp_exact.network.graph import SINK, SOURCE, Graph
from evrp_exact.network.network import Network
from evrp_exact.runtime.budget import Budget


def gap_layer(network: Network, day: int, vehicle: int, budget: Budget) -> Layer:
    graph = build_graph(network, day, vehicle, budget)
    names = Names(network.ids)
    vertices = [_vertex(network, graph, index, names) for index in range(graph.num_vertices)]
    arcs = _arcs(network, graph, vertices, budget)
    layer = Layer(network, day, vehicle, vertices[SOURCE], vertices[SINK], vertices[2:], arcs)
    if has_waypoints(network, vehicle):
        layer = tightened(layer, budget)
        layer = contracted(layer, budget) or _with_private_first_gaps(layer, names, budget)
    return tightened(layer, budget)


def _vertex(network: Network, graph: Graph, index: int, names: Names) -> Vertex:
    owner, station = int(graph.owner[index]), int(graph.station[index])
    serves, start = bool(graph.serves[index]), float(network.days[graph.day].opens[0])
    name = network.ids[owner]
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
        slot=("after", owner),
        opens=float(graph.opens[index]) - start,
        closes=float(graph.closes[index]) - start,
        service=float(graph.service[index]),
        demand=float(graph.demand[index]),
    )


def _arcs(network: Network, graph: Graph, vertices: list[Vertex], budget: Budget) -> list[Arc]:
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
    ]


def _with_private_first_gaps(layer: Layer, names: Names, budget: Budget) -> Layer:
    """Gives each first customer its own copy of the waypoints that follow the depot.

    All routes share those waypoints, so flows on their arcs would mix several vehicles.
    """
    ids, first_station = layer.network.ids, layer.network.first_station
    shared = dict.fromkeys(stop for stop in layer.stops if not stop.after)
    touching = [arc for arc in layer.arcs if arc.tail in shared or arc.head in shared]
    stops = [stop for stop in layer.stops if stop not in shared]
    arcs = [arc for arc in layer.arcs if arc.tail not in shared and arc.head not in shared]
    for first in sorted({arc.head.customer for arc in touching} - {0}):
        budget.check()
        own = {
            waypoint: replace(
                waypoint,
                name=names.new(f"{ids[first_station + waypoint.station]}_before_{ids[first]}"),
                slot=("before", first),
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
