"""Distance as a flow between vertices: how far the vehicle has come on leaving the tail."""

import numpy as np

from evrp_exact.models.blocks.builder import LayerBuilder, total
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.closure import only_at, shortest_from


def add_max_distance(b: LayerBuilder) -> None:
    layer, vehicle = b.layer, b.layer.vehicle
    # A generous limit would otherwise set the scale of these rows.
    longest = (max(arc.distance for arc in arcs) for arcs in layer.out_of.values() if arcs)
    limit, depot = min(vehicle.max_distance, 1.01 * sum(longest)), only_at(len(layer.ids), [DEPOT])
    outward, homeward = (
        np.minimum(shortest_from(matrix, depot), limit)[vehicle.visits.node].tolist()
        for matrix in (vehicle.distance, vehicle.distance.T)
    )
    pairs = layer.parallel
    driven = b.amounts("driven", {k: limit * (pairs[k][0].tail is not layer.source) for k in pairs})
    on_arrival = {k: driven[k] + b.used(arcs, lambda a: a.distance) for k, arcs in pairs.items()}
    least, most = b.rows("driven_least"), b.rows("driven_most")
    for pair, arcs in pairs.items():
        least[pair] = driven[pair] >= outward[arcs[0].tail.visit] * b.used(arcs)
        most[pair] = on_arrival[pair] <= (limit - homeward[arcs[0].head.visit]) * b.used(arcs)
    balance = b.rows("driven_balance")
    for stop in layer.stops:
        onward = total(driven[pair] for pair in layer.pairs_out_of(stop))
        balance[stop.name] = onward == total(on_arrival[pair] for pair in layer.pairs_into(stop))
