"""The uses of stations, on which the linking rows rest, against their definition."""

import random

import numpy as np

from evrp_exact.bpc.master.ragged import Ragged
from evrp_exact.bpc.master.station_uses import (
    AFTER,
    AFTER_RELOAD,
    BEFORE,
    FIRST,
    LATER,
    RELOAD_AGAIN,
    StationUses,
)
from evrp_exact.network.arrays import DEPOT, NONE
from evrp_exact.network.network import build_network
from support.location import with_charger_choice
from support.random_instances import random_instance


def by_definition(network, route):
    tables = [vehicle.stops for vehicle in network.classes]
    charging = {station for stops in tables for station in stops.station[stops.charges]}
    reloading = {station for stops in tables for station in stops.station[stops.reloads]}
    node, has_reloaded, last_station = DEPOT, False, NONE
    for visit in route:
        customer, station = network.visits.customer[visit], network.visits.station[visit]
        is_again = has_reloaded and station not in charging
        if customer != NONE:
            node, has_reloaded = customer, False
            yield BEFORE, node, last_station
        has_reloaded = has_reloaded or station in reloading
        yield RELOAD_AGAIN if is_again else AFTER_RELOAD if has_reloaded else AFTER, node, station
        last_station = station if customer == NONE else NONE


def with_choice_by_definition(network, route):
    node, last_station = DEPOT, NONE
    for visit in route:
        customer, station = network.visits.customer[visit], network.visits.station[visit]
        if customer != NONE:
            node = customer
            yield from ((BEFORE, node, last_station), (AFTER, node, station))
        else:
            yield FIRST if last_station == NONE else LATER, node, station
        last_station = station if customer == NONE else NONE


def test_uses_of_any_sequence_of_visits():
    rng, kinds = random.Random(0), set()
    instances = [
        random_instance(s, kind) for kind in ("elrp", "reload", "mixed") for s in range(15)
    ]
    for network in map(build_network, [*instances, *map(with_charger_choice, range(15))]):
        has_choice = any(vehicle.has_charger_choice for vehicle in network.classes)
        uses, visits = StationUses(network), range(DEPOT + 1, len(network.visits.node))
        routes = [rng.choices(visits, k=rng.randint(1, 9)) for _ in range(20)]
        found = uses.of_routes(Ragged.of(routes))
        for index, route in enumerate(routes if uses.exist else ()):
            expected = (with_choice_by_definition if has_choice else by_definition)(network, route)
            expected = [use for use in expected if use[2] != NONE and network.is_decision[use[2]]]
            triples = zip(*uses.triples(np.array(found[index], dtype=int)), strict=True)
            assert sorted(triples) == sorted(expected)
            kinds |= {use[0] for use in expected}
    assert kinds == {BEFORE, AFTER, AFTER_RELOAD, RELOAD_AGAIN, FIRST, LATER}
