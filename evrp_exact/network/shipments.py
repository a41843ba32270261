"""Graphs whose paths keep shipments paired, with a vertex for each stop and set on board."""

from dataclasses import replace

import numpy as np

from evrp_exact.native import _kernels
from evrp_exact.network.closure import shortest_paths
from evrp_exact.network.graph import Graph
from evrp_exact.network.rules import SpeedUp
from evrp_exact.network.vehicle_class import VehicleClass
from evrp_exact.runtime.budget import Budget

_KEPT = 0.7  # of the paired shipments, after a graph that was too large


def with_shipments(
    graph: Graph, vehicle: VehicleClass, max_size: int, budget: Budget, *, relaxed: bool = False
) -> Graph | None:
    """None if that is too large, or if the class does not allow pruning by the arcs' times.

    The `relaxed` graph pairs as many shipments as fit, the most urgent first. The ends of the
    others pass for plain customers.
    """
    orders, pickups = vehicle.orders, vehicle.orders.pickups
    if not len(pickups):
        return graph
    if not vehicle.allows(SpeedUp.WINDOW_FILTERS):
        return graph if relaxed else None
    time = vehicle.time if vehicle.is_metric else shortest_paths(vehicle.time, None, budget)
    span = orders.closes[orders.partner[pickups]] - orders.opens[pickups]
    pickups = pickups[np.argsort(span, kind="stable")]
    while len(pickups):
        is_paired = np.zeros(len(orders.partner), dtype=bool)
        is_paired[pickups] = is_paired[orders.partner[pickups]] = True
        found = _kernels.with_open_shipments(
            vehicle.kernel, graph, is_paired, time, max_size, budget
        )
        if found is not None:
            vertex, aboard, opens, closes, arc, tail, head = found
            order = np.argsort(tail, kind="stable")
            copied = graph.take(vertex, arc[order])
            stops = replace(copied.stops, aboard=aboard, opens=opens, closes=closes)
            return replace(copied, stops=stops, tail=tail[order], head=head[order])
        budget.check()
        if not relaxed:
            return None
        pickups = pickups[: int(_KEPT * len(pickups))]
    return graph
