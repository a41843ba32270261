"""Load as a flow from each customer to the next, and a count of customers built the same way."""

from collections import defaultdict
from collections.abc import Mapping

from evrp_exact.models.blocks.builder import LayerBuilder, total
from evrp_exact.models.blocks.routing import successions


def add_load(b: LayerBuilder) -> None:
    demand = {stop.customer: stop.demand for stop in b.layer.stops if stop.customer}
    _add_delivery(b, "load", demand, b.layer.vehicle.capacity)


def add_counting(b: LayerBuilder) -> None:
    """Every customer takes one unit that has to come from the depot, which no subtour can do."""
    units = {stop.customer: 1.0 for stop in b.layer.stops if stop.customer}
    _add_delivery(b, "to_serve", units, len(units))


def _add_delivery(b: LayerBuilder, name: str, demand: Mapping[int, float], capacity: float) -> None:
    ids, follows = b.layer.network.ids, b.block.follows
    pairs = {(ids[i], ids[j]): (i, j) for i, j in successions(b.layer) if j}
    flow = b.amounts(name, dict.fromkeys(pairs, capacity))
    arriving, leaving = defaultdict(list), defaultdict(list)
    for pair, (i, j) in pairs.items():
        leaving[i].append(flow[pair])
        arriving[j].append(flow[pair])
    b.rows(
        f"{name}_least",
        ((pair, flow[pair] >= demand[j] * follows[pair]) for pair, (_, j) in pairs.items()),
    )
    b.rows(
        f"{name}_most",
        (
            (pair, flow[pair] <= (capacity - demand.get(i, 0)) * follows[pair])
            for pair, (i, _) in pairs.items()
        ),
    )
    b.rows(
        f"{name}_balance",
        (
            (ids[i], total(arriving[i]) - total(leaving[i]) == amount * b.block.serves[ids[i]])
            for i, amount in demand.items()
        ),
    )
