"""Location: which stations are opened, for all days at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Builder, Term, total
from evrp_exact.models.graphs.layer import Arc, Layer
from evrp_exact.models.polling import polling
from evrp_exact.network.network import Network

# By day, station, and the slot's kind and number.
_Slot = tuple[str, str, str, int]


def add_location(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    ids = network.ids[network.first_station :]
    cost = {ids[s]: float(network.opening_cost[s]) for s in network.is_decision.nonzero()[0]}
    is_open = b.binaries("open", cost)
    b.block.station_cost = pyo.Expression(expr=total(cost[s] * is_open[s] for s in cost))
    if network.max_open < len(cost):
        b.block.open_limit = pyo.Constraint(expr=total(is_open.values()) <= network.max_open)
    available = {station: is_open[station] if station in cost else 1 for station in ids}
    uses = _uses(b, layers)
    b.rows("use_if_open", ((slot, used <= available[slot[1]]) for slot, used in uses.items()))
    # Copies of a station are interchangeable, so a plan may as well use the first ones.
    b.rows(
        "copy_order",
        (
            ((day, station, number), used <= uses[day, station, kind, number - 1])
            for (day, station, kind, number), used in uses.items()
            if kind == "copy" and (day, station, kind, number - 1) in uses
        ),
    )


def _uses(b: Builder, layers: Sequence[Layer]) -> dict[_Slot, Term]:
    """How often the vehicles of all types together enter each slot."""
    entering: dict[_Slot, list[Term]] = defaultdict(list)
    for layer in layers:
        x, stations = b.block.routing[layer.key].x, layer.network.instance.stations
        for stop in layer.stops:
            if stop.charges:
                slot = (layer.key[0], stations[stop.station].id, *stop.slot)
                entering[slot] += [x[arc.key] for arc in layer.into[stop]]
        for arc in polling(layer.arcs, b.budget):
            for slot in _slots_inside(layer, arc):
                entering[slot].append(x[arc.key])
    return {slot: total(arcs) for slot, arcs in entering.items()}


def _slots_inside(layer: Layer, arc: Arc) -> Iterator[_Slot]:
    """One arc leaves a customer and one enters, so each gives a row for a chain's candidates."""
    network = layer.network
    for node in dict.fromkeys(arc.chain):
        if network.is_decision[node - network.first_station]:
            for side, customer in (("after", arc.tail.customer), ("before", arc.head.customer)):
                if customer:
                    yield layer.key[0], network.ids[node], side, customer
