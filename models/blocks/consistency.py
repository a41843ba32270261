"""Consistency: the customers form clusters, each of which one vehicle serves on all days.

A cluster is named by its leader, its first customer in a fixed order. So no two solutions differ
only in how the vehicles are numbered.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pyomo.core as pyo

from evrp_exact.models.blocks.builder import Block, Builder, Term, total
from evrp_exact.models.blocks.routing import successions
from evrp_exact.models.graphs.layer import Layer, grouped
from evrp_exact.network.arrays import DEPOT
from evrp_exact.network.network import Network

Leaders = Mapping[str, list[str]]  # by customer, those that may lead its cluster
Days = Mapping[Layer, Block]  # the routing of one type from one depot


def add_consistency(b: Builder, network: Network, layers: Sequence[Layer]) -> None:
    if not network.is_consistent:
        return
    model, leaders = b.block, _leaders(network)
    homes = grouped(layers, lambda layer: layer.key[1:])
    model.clusters = pyo.Block(list(homes))
    for home, own in homes.items():
        builder = Builder(model.clusters[home], b.budget)
        days = {layer: model.routing[layer.key] for layer in own}
        for add_rows in (_add_members, _add_neighbours, _add_one_route, _add_capacity):
            add_rows(builder, leaders, days)
    drives = b.rows("fleet_drives")
    for kind, its in grouped(homes, lambda home: home[0]).items():
        drives[kind] = model.fleet[kind] == total(model.clusters[home].vehicles for home in its)


def _leaders(network: Network) -> Leaders:
    """Any order is exact. Heavy customers first leave the relaxation less room."""
    ordering = sorted({c for orders in network.days for c in orders.customers.tolist()})
    ordering.sort(key=lambda c: -sum(orders.demand[c] for orders in network.days))
    names = [network.ids[c] for c in ordering]
    return {name: names[: rank + 1] for rank, name in enumerate(names)}


def _add_members(b: Builder, leaders: Leaders, days: Days) -> None:
    member = b.binaries("member", ((r, c) for c, own in leaders.items() for r in own))
    b.block.vehicles = pyo.Expression(expr=total(member[r, r] for r in leaders))
    if_led, served = b.rows("member_if_led"), b.rows("serve_members")
    for r, c in member:
        if r != c:
            if_led[r, c] = member[r, c] <= member[r, r]
    for layer, routing in days.items():
        for c, serves in routing.serves.items():
            served[layer.key[0], c] = total(member[r, c] for r in leaders[c]) == serves


def _add_neighbours(b: Builder, leaders: Leaders, days: Days) -> None:
    """A customer follows another only if some cluster has both."""
    between: dict[tuple[str, str, str], list[Term]] = defaultdict(list)
    for layer, routing in days.items():
        for pair in (pair for pair in successions(layer) if DEPOT not in pair):
            leg = [layer.ids[node] for node in pair]
            i, j = sorted(leg, key=lambda c: len(leaders[c]))
            between[layer.key[0], i, j].append(routing.follows[*leg])
    both = b.amounts("both", {(r, i, j): 1 for _, i, j in between for r in leaders[i]})
    if_member, if_both = b.rows("both_if_member"), b.rows("follow_if_both")
    for r, *pair in both:
        for c in pair:
            if_member[r, *pair, c] = both[r, *pair] <= b.block.member[r, c]
    for (day, i, j), legs in between.items():
        if_both[day, i, j] = total(legs) <= total(both[r, i, j] for r in leaders[i])


def _add_one_route(b: Builder, leaders: Leaders, days: Days) -> None:
    """A vehicle leaves once on a day with orders. That it returns once tightens the relaxation."""
    for name, at_depot in (("first", 0), ("last", 1)):
        legs = {
            (layer.key[0], layer.ids[pair[1 - at_depot]]): routing.follows[
                layer.ids[pair[0]], layer.ids[pair[1]]
            ]
            for layer, routing in days.items()
            for pair in successions(layer)
            if pair[at_depot] == DEPOT
        }
        _add_ends(b, name, leaders, days, legs)


def _add_ends(
    b: Builder, name: str, leaders: Leaders, days: Days, legs: Mapping[tuple[str, str], Term]
) -> None:
    """Gives each leg from the depot, or each to it, to a vehicle. They are by day and customer."""
    member = b.block.member
    end = b.amounts(name, {(day, r, c): 1 for day, c in legs for r in leaders[c]})
    driven, if_member = b.rows(f"{name}_driven"), b.rows(f"{name}_if_member")
    for (day, c), leg in legs.items():
        driven[day, c] = total(end[day, r, c] for r in leaders[c]) == leg
    for day, r, c in end:
        if_member[day, r, c] = end[day, r, c] <= member[r, c]
    most, least = b.rows(f"{name}_most"), b.rows(f"{name}_least")
    for layer, routing in days.items():
        day = layer.key[0]
        for r in leaders:
            routes = total(end[day, r, c] for c in routing.serves if (day, r, c) in end)
            most[day, r] = routes <= member[r, r]
            for c in (c for c in routing.serves if (r, c) in member):
                least[day, r, c] = routes >= member[r, c]


def _add_capacity(b: Builder, leaders: Leaders, days: Days) -> None:
    """Whole routes keep these rows anyway. Where loads do not add up, the capacity is infinite."""
    member, within = b.block.member, b.rows("cluster_capacity")
    for layer in days:
        demands = {layer.ids[c]: demand for c, demand in layer.demands.items()}
        if sum(demands.values()) > (capacity := layer.vehicle.route_capacity):
            for r in leaders:
                load = total(q * member[r, c] for c, q in demands.items() if (r, c) in member)
                within[layer.key[0], r] = load <= capacity * member[r, r]
