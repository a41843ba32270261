"""Depots: which are opened, for all scenarios at once, and how much each can ship."""

from collections.abc import Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Builder, total
from evrp_exact.models.graphs.layer import Layer, grouped, scenario_name
from evrp_exact.network.network import Network


def add_depots(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    ids = [depot.id for depot in network.instance.all_depots]
    cost = {ids[k]: d.opening_cost for k, d in enumerate(network.depots) if d.opening_cost}
    is_open = b.binaries("open_depot", cost)
    b.block.depot_cost = pyo.Expression(expr=total(cost[d] * is_open[d] for d in cost))
    if_open, within = b.rows("serve_if_open"), b.rows("depot_capacity")
    for (day, depot), own in grouped(layers, lambda k: (k.scenario, k.vehicle.depot)).items():
        key, opened = (scenario_name(network, day), ids[depot]), 1
        demands = {network.ids[c]: q for layer in own for c, q in layer.demands.items()}
        served = {c: total(b.block.routing[k.key].serves[c] for k in own) for c in demands}
        if ids[depot] in cost:
            opened = is_open[ids[depot]]
            for customer, share in served.items():
                if_open[(*key, customer)] = share <= opened
        if sum(demands.values()) > (capacity := network.depots[depot].capacity):
            within[key] = total(q * served[c] for c, q in demands.items()) <= capacity * opened
