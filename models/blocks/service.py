"""Service: in each scenario, every customer is on one route or goes to the carrier."""

import math
from collections.abc import Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Builder, total
from evrp_exact.models.graphs.layer import Layer, grouped, scenario_name
from evrp_exact.network.network import Network


def add_service(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    reached = {(layer.scenario, arc.head.customer) for layer in layers for arc in layer.arcs}
    orders = {
        (scenario_name(network, scenario), network.ids[node]): (scenario, node)
        for scenario, present in enumerate(network.days)
        for node in present.customers.tolist()
    }
    price = {
        order: network.days[scenario].weight * float(network.carrier_cost[node])
        for order, (scenario, node) in orders.items()
        if math.isfinite(network.carrier_cost[node])
    }
    # A customer that nobody can serve gets a variable held at 0, as a file cannot say 0 = 1.
    upper = {o: int(o in price) for o in orders if o in price or orders[o] not in reached}
    outsourced = b.amounts("outsourced", upper, whole=True)
    b.block.carrier_cost = pyo.Expression(expr=total(price[o] * outsourced[o] for o in price))
    once = b.rows("serve_once")
    on_day = grouped(layers, lambda layer: layer.key[0])
    for scenario, customer in orders:
        blocks = (b.block.routing[layer.key] for layer in on_day[scenario])
        by_carrier = outsourced[scenario, customer] if (scenario, customer) in upper else 0
        once[scenario, customer] = total(k.serves[customer] for k in blocks) + by_carrier == 1
