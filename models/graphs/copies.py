"""The papers' layer, in which each station has a fixed number of copies."""

import math
from itertools import product

from evrp_exact.models.graphs.layer import Arc, Layer, Names, Vertex
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.polling import polling
from evrp_exact.network.network import Network
from evrp_exact.network.trip import node_of
from evrp_exact.runtime.budget import Budget


def copy_layer(network: Network, day: int, vehicle: int, copies: int, budget: Budget) -> Layer:
    orders, kind, names = network.days[day], network.vehicles[vehicle], Names(network.ids)
    closes = float(orders.closes[0] - orders.opens[0])
    source = Vertex(name=network.ids[0], closes=closes)
    sink = Vertex(name=names.new(f"{network.ids[0]}_end"), closes=closes)
    stops = [_customer(network, day, node, network.ids[node]) for node in orders.customers.tolist()]
    for station in range(network.num_stations if kind.has_battery else 0):
        node, host = network.first_station + station, int(network.host[station])
        if host in orders.customers:
            name = names.new(f"{network.ids[host]}_charging_{network.ids[node]}")
            stops.append(_customer(network, day, host, name, station))
        stops += [
            Vertex(
                name=names.new(f"{network.ids[node]}_copy{copy}"),
                visit=node,
                station=station,
                slot=("copy", copy),
                closes=closes,
            )
            for copy in range(1, copies + 1)
        ]
    arcs = []
    for tail, head in polling(product([source, *stops], [*stops, sink]), budget):
        between = node_of(network, tail.visit), node_of(network, head.visit)
        distance, time = float(network.distance[between]), float(network.time[between])
        fits = tail.demand + head.demand <= kind.capacity
        if between[0] != between[1] and math.isfinite(distance) and fits:
            energy = kind.consumption * distance
            arcs.append(Arc(tail=tail, head=head, distance=distance, time=time, energy=energy))
    return tightened(Layer(network, day, vehicle, source, sink, stops, arcs), budget)


def _customer(network: Network, day: int, node: int, name: str, station: int = -1) -> Vertex:
    orders = network.days[day]
    return Vertex(
        name=name,
        visit=node if station < 0 else network.num_nodes + station,
        customer=node,
        after=node,
        station=station,
        slot=("after", node),
        opens=max(0.0, float(orders.opens[node] - orders.opens[0])),
        closes=float(orders.closes[node] - orders.opens[0]),
        service=float(orders.service[node]),
        demand=float(orders.demand[node]),
    )
