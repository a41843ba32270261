"""The papers' layer, in which each station has a fixed number of copies."""

import math
from collections.abc import Iterator
from itertools import product

from evrp_exact.models.graphs.layer import Arc, Layer, Names, Slot, Vertex, class_ids, fastest_rows
from evrp_exact.models.graphs.tighten import tightened
from evrp_exact.models.graphs.wages import without_wages
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.network import Network
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget


def copy_layer(network: Network, vehicle_class: int, copies: int, budget: Budget) -> Layer:
    vehicle, ids = without_wages(network.classes[vehicle_class]), class_ids(network, vehicle_class)
    depot, names = ids[DEPOT], Names(ids)
    source = Vertex.at(vehicle, vehicle.stops, DEPOT, depot)
    sink = Vertex.at(vehicle, vehicle.stops, DEPOT, names.new(f"{depot}_end"))
    stops, node = list(_stops(network, vehicle, copies, names)), network.visits.node
    arcs = []
    for tail, head in budget.polling(product([source, *stops], [*stops, sink])):
        between = node[tail.visit], node[head.visit]
        fits = tail.demand + head.demand <= vehicle.route_capacity
        if between[0] != between[1] and math.isfinite(vehicle.cost[between]) and fits:
            names_of = ("distance", "cost", "time", "energy")
            figures = {name: getattr(vehicle, name)[between].item() for name in names_of}
            arcs.append(Arc(tail=tail, head=head, **figures))
    return tightened(Layer(network, vehicle_class, source, sink, stops, arcs), budget)


def _stops(network: Network, vehicle: VehicleClass, copies: int, names: Names) -> Iterator[Vertex]:
    table, ids, orders = vehicle.stops, network.ids, vehicle.orders
    present = {c for c in orders.customers.tolist() if orders.demand[c] <= vehicle.capacity}
    for row in fastest_rows(vehicle, table):
        customer, station = int(table.customer[row]), int(table.station[row])
        if station == NONE:
            if customer in present:
                yield Vertex.at(vehicle, table, row, ids[customer])
        elif customer in present:
            name = names.new(f"{ids[customer]}_charging_{ids[network.first_station + station]}")
            yield Vertex.at(vehicle, table, row, name, slot=Slot("at", customer))
        elif customer == NONE:
            for copy in range(1, copies + 1):
                name = names.new(f"{ids[table.node[row]]}_copy{copy}")
                yield Vertex.at(vehicle, table, row, name, slot=Slot("copy", repeat=copy))
