"""Location: which stations are opened, for all scenarios at once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Builder, Term, total
from evrp_exact.models.graphs.layer import Arc, Layer, Slot, Vertex
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.network import Network

# A scenario, a station and one of its slots.
_Use = tuple[str, str, Slot]


def add_location(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    ids = network.ids[network.first_station :]
    cost = {ids[s]: float(network.opening_cost[s]) for s in network.is_decision.nonzero()[0]}
    is_open = b.binaries("open", cost)
    b.block.station_cost = pyo.Expression(expr=total(cost[s] * is_open[s] for s in cost))
    if network.max_open < len(cost):
        b.block.open_limit = pyo.Constraint(expr=total(is_open.values()) <= network.max_open)
    one_per_site = b.rows("one_per_site")
    for site in network.sites:
        one_per_site[ids[site[0]]] = total(is_open[ids[s]] for s in site) <= 1
    uses, if_open, in_order = _uses(b, layers), b.rows("use_if_open"), b.rows("copy_order")
    of_stops = {stop.slot for layer in layers for stop in layer.stops}
    for (scenario, station, slot), used in uses.items():
        if_open[scenario, station, *slot] = used <= (is_open[station] if station in cost else 1)
        # A plan may as well use the first copies, but the chains beside them can differ.
        earlier = scenario, station, slot._replace(repeat=slot.repeat - 1)
        if slot in of_stops and earlier in uses:
            in_order[scenario, station, *slot] = used <= uses[earlier]


def _uses(b: Builder, layers: Sequence[Layer]) -> dict[_Use, Term]:
    """How often the vehicles of all types together take each slot."""
    taking: dict[_Use, list[Term]] = defaultdict(list)
    for layer in layers:
        x = b.block.routing[layer.key].x
        for arc in b.budget.polling(layer.arcs):
            for station, slot in _slots_taken(layer.network, arc):
                name = layer.network.instance.stations[station].id
                taking[layer.key[0], name, slot].append(x[arc.key])
    return {use: total(arcs) for use, arcs in taking.items()}


def _slots_taken(network: Network, arc: Arc) -> Iterator[tuple[int, Slot]]:
    """One arc leaves a stop and one enters it, so each end gives a row for a chain's candidates."""
    if arc.head.station != NONE:
        yield arc.head.station, arc.head.slot
    for station in (node - network.first_station for node in dict.fromkeys(arc.chain)):
        if network.is_decision[station]:
            ends = (("after", arc.tail), ("before", arc.head))
            yield from ((station, _beside(side, end)) for side, end in ends if end.visit != DEPOT)


def _beside(side: str, stop: Vertex) -> Slot:
    if stop.serves:
        return Slot(side, stop.customer)
    return stop.slot._replace(role=f"{side}_{stop.station}_{stop.slot.role}")
