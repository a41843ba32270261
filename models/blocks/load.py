"""Load as a flow from each customer to the next, and a count of customers built the same way."""

from collections import defaultdict
from collections.abc import Mapping

from evrp_exact.models.blocks.builder import LayerBuilder, total
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.graphs.layer import Arc, grouped
from evrp_exact.network.arrays import DEPOT


def add_load(b: LayerBuilder) -> None:
    """Freight that is taken on in a segment counts as coming from the depot."""
    arcs = grouped(
        b.layer.arcs,
        lambda arc: (DEPOT if arc.tail.after_reload else arc.tail.last_served, arc.head.customer),
    )
    _add_delivery(b, "load", arcs, b.layer.demands, b.layer.vehicle.capacity)


def add_counting(b: LayerBuilder) -> None:
    """Every customer takes one unit that has to come from the depot, which no subtour can do."""
    units = dict.fromkeys(b.layer.demands, 1.0)
    _add_delivery(b, "to_serve", successions(b.layer), units, len(units))


def _add_delivery(
    b: LayerBuilder,
    name: str,
    arcs: Mapping[tuple[int, int], list[Arc]],
    demand: Mapping[int, float],
    capacity: float,
) -> None:
    ids = b.layer.ids
    pairs = {(ids[i], ids[j]): (i, j) for i, j in arcs if j in demand}
    flow = b.amounts(name, dict.fromkeys(pairs, capacity))
    least, most, balance = (
        b.rows(f"{name}_least"),
        b.rows(f"{name}_most"),
        b.rows(f"{name}_balance"),
    )
    arriving, leaving = defaultdict(list), defaultdict(list)
    for pair, (i, j) in pairs.items():
        least[pair] = flow[pair] >= demand[j] * b.used(arcs[i, j])
        most[pair] = flow[pair] <= (capacity - demand.get(i, 0)) * b.used(arcs[i, j])
        leaving[i].append(flow[pair])
        arriving[j].append(flow[pair])
    for i, amount in demand.items():
        balance[ids[i]] = total(arriving[i]) - total(leaving[i]) == amount * b.block.serves[ids[i]]
