"""The papers' layer, in which each station has a fixed number of copies."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from evrp_exact.models.graphs.layer import Arc, Layer, Names, Slot, Vertex
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.polling import polling
from evrp_exact.network.network import Network, Orders, Vehicle
from evrp_exact.network.trip import node_of
from evrp_exact.runtime.budget import Budget


def copy_layer(network: Network, day: int, vehicle: int, copies: int, budget: Budget) -> Layer:
    orders, kind, names = network.days[day], network.vehicles[vehicle], Names(network.ids)
    closes = float(orders.closes[0] - orders.opens[0])
    source = Vertex(name=network.ids[0], closes=closes)
    sink = Vertex(name=names.new(f"{network.ids[0]}_end"), closes=closes)
    customers = {node: _customer(network, orders, node) for node in orders.customers.tolist()}
    stops = [*customers.values(), *_station_stops(network, kind, customers, copies, names)]
    arcs = []
    for tail, head in polling(product([source, *stops], [*stops, sink]), budget):
        between = node_of(network, tail.visit), node_of(network, head.visit)
        distance, time = float(network.distance[between]), float(network.time[between])
        fits = tail.demand + head.demand <= kind.capacity
        if between[0] != between[1] and math.isfinite(distance) and fits:
            energy = kind.consumption * distance
            arcs.append(Arc(tail=tail, head=head, distance=distance, time=time, energy=energy))
    return tightened(Layer(network, day, vehicle, source, sink, stops, arcs), budget)


def _customer(network: Network, orders: Orders, node: int) -> Vertex:
    return Vertex(
        name=network.ids[node],
        visit=node,
        customer=node,
        opens=max(0.0, float(orders.opens[node] - orders.opens[0])),
        closes=float(orders.closes[node] - orders.opens[0]),
        service=float(orders.service[node]),
        demand=float(orders.demand[node]),
    )


def _station_stops(
    network: Network, kind: Vehicle, customers: dict[int, Vertex], copies: int, names: Names
) -> Iterator[Vertex]:
    for station, host in enumerate(network.host.tolist()):
        node, plug_time = network.first_station + station, float(network.stop_time[station])
        rates = network.chargers[station] if kind.has_battery else ()
        if rates and host in customers:
            yield replace(
                customers[host],
                name=names.new(f"{network.ids[host]}_charging_{network.ids[node]}"),
                visit=network.num_nodes + station,
                station=station,
                slot=Slot("at", host),
                rates=rates,
                plug_time=plug_time,
            )
        for copy in range(1, copies + 1) if rates or network.reloads[station] else ():
            yield Vertex(
                name=names.new(f"{network.ids[node]}_copy{copy}"),
                visit=node,
                station=station,
                slot=Slot("copy", repeat=copy),
                rates=rates,
                plug_time=plug_time,
                reloads=bool(network.reloads[station]),
                service=plug_time + float(network.reload_time[station]),
            )
