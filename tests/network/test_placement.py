import math
from itertools import permutations

import numpy as np
import pytest

from evrp_exact.network.network import build_network
from evrp_exact.network.placement import place_stations
from evrp_exact.network.route import customers_of, route_cost, stations_of
from evrp_exact.network.rules import Property
from support.awkward import AWKWARD
from support.oracle import feasible_routes
from support.random_curves import CURVE_KINDS, random_instance
from support.random_instances import EXTENSION_KINDS
from support.random_rules import RULE_KINDS, without_depot_capacities


def assert_matches_exhaustive_search(network, seed):
    """Every order of up to three customers, with some of the candidates closed."""
    stations = network.instance.stations
    draws = np.random.default_rng(seed).random(len(stations))
    usable = np.array([not s.is_candidate for s in stations], dtype=bool) | (draws < 0.7)
    names = {station.id for station, is_usable in zip(stations, usable, strict=True) if is_usable}
    customers = network.days[0].customers.tolist()
    # The solvers spend the tolerance on saving time and money, which the oracle does not.
    slack = 1e-9 if Property.ADDITIVE_COST | Property.CONSTANT_RATE in network.properties else 1e-4
    for vehicle in (k for k in network.classes_of(0) if not network.classes[k].roads):
        cheapest, own = {}, network.classes[vehicle]
        depot = network.instance.all_depots[own.depot].id
        for route in feasible_routes(network.instance, 0, own.vehicle_type):
            if route.candidates <= names and route.depot == depot:
                known = cheapest.get(route.customers, math.inf)
                cheapest[route.customers] = min(known, route.cost)
        for order in (order for size in (1, 2, 3) for order in permutations(customers, size)):
            placed = place_stations(network, vehicle, order, usable)
            expected = cheapest.get(tuple(network.ids[node] for node in order))
            assert (placed is None) == (expected is None)
            if placed is not None:
                assert route_cost(network, placed) == pytest.approx(expected, abs=slack)
                assert customers_of(network, placed) == list(order)
                assert usable[list(stations_of(network, placed))].all()


@pytest.mark.parametrize(
    "kind", ["evrptw", "matrix", "elrp", "mixed", *EXTENSION_KINDS, *RULE_KINDS, *CURVE_KINDS]
)
def test_placement_is_the_cheapest(kind):
    for seed in range(12):
        instance = without_depot_capacities(random_instance(seed, kind, 3))
        assert_matches_exhaustive_search(build_network(instance), seed)


@pytest.mark.parametrize("name", AWKWARD)
def test_placement_is_the_cheapest_on_awkward_instances(name):
    assert_matches_exhaustive_search(build_network(AWKWARD[name]), seed=0)
