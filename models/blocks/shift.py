"""A route's duration: its limit, and the part that is paid. Either formulation gives the times."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.graphs.layer import VertexPair


class Times(NamedTuple):
    """By pair, and 0 where it is unused. They cover at least a route's first and last pair."""

    leaving: Mapping[VertexPair, Term]
    arriving: Mapping[VertexPair, Term]


def add_max_duration(times_of: Callable[[LayerBuilder], Times], b: LayerBuilder) -> None:
    """A flow carries each route's departure from the depot along with it."""
    layer, (leaving, arriving) = b.layer, times_of(b)
    started = b.amounts("started", dict.fromkeys(layer.parallel, layer.horizon))
    most, within = b.rows("started_most"), b.rows("duration_most")
    for pair, arcs in layer.parallel.items():
        most[pair] = started[pair] <= leaving.get(pair, layer.horizon * b.used(arcs))
        if pair in arriving:
            limit = min(layer.vehicle.max_duration, layer.horizon)
            within[pair] = arriving[pair] - started[pair] <= limit * b.used(arcs)
    balance = b.rows("started_balance")
    for stop in layer.stops:
        onward = total(started[pair] for pair in layer.pairs_out_of(stop))
        balance[stop.name] = onward == total(started[pair] for pair in layer.pairs_into(stop))


def add_paid_time(times_of: Callable[[LayerBuilder], Times], b: LayerBuilder) -> None:
    layer, vehicle, block = b.layer, b.layer.vehicle, b.block
    if not (vehicle.paid_from_departure or vehicle.unpaid_service):
        block.paid_time = pyo.Expression(expr=block.total_time)
        return
    leaving, outward = times_of(b).leaving, layer.pairs_out_of(layer.source)
    starts = total(leaving[pair] for pair in outward) if vehicle.paid_from_departure else 0
    serving = (arc for arc in layer.arcs if arc.head.serves and vehicle.unpaid_service)
    unpaid = b.used(serving, lambda arc: arc.head.service)
    # As a variable it keeps every cost positive, which splitting off huge fixed costs relies on.
    most = layer.network.vehicle_types[vehicle.vehicle_type].count * layer.horizon
    block.paid_time = pyo.Var(bounds=(0, most))
    block.paid_time_total = pyo.Constraint(
        expr=block.paid_time == block.total_time - starts - unpaid
    )
