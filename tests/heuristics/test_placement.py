import math
from itertools import permutations

import numpy as np
import pytest

from evrp_exact.heuristics import place_stations
from evrp_exact.heuristics.kernel import fastest_rates, problem_of
from evrp_exact.heuristics.placement import customers_of
from evrp_exact.network.network import build_network
from evrp_exact.network.route_cost import route_cost
from evrp_exact.network.trip import stations_of
from evrp_exact.problem import UnsupportedError
from support.awkward import AWKWARD
from support.oracle import feasible_routes
from support.random_instances import random_instance


def assert_matches_exhaustive_search(network, seed):
    """Every order of up to three customers, with some of the candidates closed."""
    stations = network.instance.stations
    draws = np.random.default_rng(seed).random(len(stations))
    usable = np.array([not s.is_candidate for s in stations], dtype=bool) | (draws < 0.7)
    names = {station.id for station, is_usable in zip(stations, usable, strict=True) if is_usable}
    customers = network.days[0].customers.tolist()
    for vehicle in range(len(network.vehicles)):
        shortest = {}
        for route in feasible_routes(network.instance, 0, vehicle):
            if route.candidates <= names:
                known = shortest.get(route.customers, math.inf)
                shortest[route.customers] = min(known, route.distance)
        for order in (order for size in (1, 2, 3) for order in permutations(customers, size)):
            trip = place_stations(network, 0, vehicle, order, usable)
            expected = shortest.get(tuple(network.ids[node] for node in order))
            assert (trip is None) == (expected is None)
            if trip is not None:
                assert problem_of(network).length(trip.visits) == pytest.approx(expected)
                assert customers_of(network, trip) == list(order)
                assert usable[list(stations_of(network, trip))].all()
                assert route_cost(network, trip) < math.inf


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "elrp", "mixed", "reload", "swap", "reserve"])
def test_placement_is_the_shortest(kind):
    networks = [build_network(random_instance(seed, kind, 3)) for seed in range(20)]
    # The exhaustive search keeps the cheapest routes, which are the shortest only without these.
    plain = [n for n in networks if not (n.has_surcharges or n.has_charger_choice)]
    assert len(plain) >= 5
    for seed, network in enumerate(plain):
        assert_matches_exhaustive_search(network, seed)


@pytest.mark.parametrize("name", AWKWARD)
def test_placement_is_the_shortest_on_awkward_instances(name):
    assert_matches_exhaustive_search(build_network(AWKWARD[name]), seed=0)


def test_unequal_rates_are_refused():
    networks = (build_network(random_instance(seed, "chargers", 3)) for seed in range(50))
    network = next(n for n in networks if len(fastest_rates(n)) > 1 and n.vehicles[0].has_battery)
    with pytest.raises(UnsupportedError, match="charging rates differ"):
        place_stations(network, 0, 0, [1], np.ones(network.num_stations, dtype=bool))
