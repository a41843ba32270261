"""Charging at a stop: how much, at which charger, and what that adds to time and cost."""

from collections.abc import Mapping

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import LayerBuilder, Term, total
from evrp_exact.models.graphs.layer import Vertex


def add_chargers(b: LayerBuilder) -> None:
    """Where a stop has several chargers, numbered from the fastest, a visit uses one."""
    layer, capacity = b.layer, b.layer.vehicle.battery_capacity
    charged = b.amounts("charged_at", {stop.name: capacity for stop in layer.stops if stop.charges})
    choices = {
        stop: [(stop.name, number) for number in range(len(stop.chargers))]
        for stop in layer.stops
        if len(stop.chargers) > 1
    }
    chosen = b.binaries("charger", (key for keys in choices.values() for key in keys))
    share = b.amounts("charged_by", dict.fromkeys(chosen, capacity))
    one, if_chosen = b.rows("one_charger"), b.rows("charge_if_chosen")
    in_all = b.rows("charged_in_all")
    for stop, keys in choices.items():
        one[stop.name] = total(chosen[key] for key in keys) == b.used(layer.into[stop])
        in_all[stop.name] = total(share[key] for key in keys) == charged[stop.name]
        for key in keys:
            if_chosen[key] = share[key] <= capacity * chosen[key]


def add_energy_premium(b: LayerBuilder, used_up: Mapping[str, Term]) -> None:
    """What energy costs beyond the lowest price, which is part of the cost of distance.

    `used_up` has, for each last stop of a route, the first charge less the final one.
    """
    layer, at_depot = b.layer, b.layer.vehicle.depot_premium
    lasts = used_up if at_depot else {}
    refill = b.amounts("refill", dict.fromkeys(lasts, layer.vehicle.initial_charge))
    least = b.rows("refill_least")
    for last in lasts:
        least[last] = refill[last] >= used_up[last]
    on_the_way = total(
        charger.premium * amount
        for stop in layer.stops
        for charger, amount in zip(stop.chargers, _amounts(b, stop), strict=True)
        if charger.premium
    )
    b.block.energy_premium = pyo.Expression(expr=on_the_way + at_depot * total(refill.values()))


def charging_time(b: LayerBuilder, stop: Vertex) -> Term:
    amounts = zip(stop.chargers, _amounts(b, stop), strict=True)
    plugging = b.used(b.layer.into[stop], lambda _: stop.plug_time)
    return plugging + total(charger.time_per_energy * amount for charger, amount in amounts)


def _amounts(b: LayerBuilder, stop: Vertex) -> list[Term]:
    if len(stop.chargers) == 1:
        return [b.block.charged_at[stop.name]]
    return [b.block.charged_by[stop.name, number] for number in range(len(stop.chargers))]
