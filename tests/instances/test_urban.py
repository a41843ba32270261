from itertools import combinations, permutations

import pytest

from evrp_exact.instances import generate
from evrp_exact.instances.streets import ZONES, Streets, zone_at
from evrp_exact.instances.urban import TRUCKS

CITY = generate("urban", 25)
LOAD_COST = CITY.vehicle_types[0].load_cost


def test_fuel_follows_the_formula_in_metres_and_seconds():
    speed, metres, load = 25 / 3.6, 1000, 2000
    gamma = 1 / (1000 * 0.45 * 0.45)
    engine = 0.25 * 38 * 4.5 * metres / speed
    weight = (3500 + load) * gamma * 9.81 * 0.01 * metres
    drag = 0.5 * 1.2041 * 0.6 * 7 * gamma * metres * speed**2
    litres = (engine + weight + drag) / (44 * 737)
    assert TRUCKS[0].cost_per_km(25, load) == pytest.approx(1.4 * litres)


@pytest.mark.parametrize(
    ("origin", "target", "blocks"),
    [
        ((-20, 0), (20, 0), (30, 10, 0)),  # straight through the centre
        ((-20, 14), (20, 14), (0, 42, 0)),  # round it, on its edge
        ((15, -15), (15, 15), (0, 30, 0)),
        ((0, 0), (40, 40), (15, 15, 50)),  # out first, and then across
    ],
)
def test_cheapest_paths(origin, target, blocks):
    rates = [TRUCKS[0].cost_per_km(zone.speed) for zone in ZONES]
    assert Streets([origin, target]).cheapest(origin, [target], rates) == [blocks]


def test_depots_cost_what_their_zone_does():
    assert [zone_at(x, 3) for x in (14, 15, -29, -30, 50)] == [0, 1, 1, 2, 2]
    for depot in CITY.depots:
        reach = max(abs(depot.x), abs(depot.y))
        assert depot.opening_cost == (5000 if reach < 1.5 else 3500 if reach < 3 else 2000)
        assert 10_000 <= depot.capacity <= 15_000
    assert len(CITY.depots) == 4


def test_too_few_depots_are_made_large_enough():
    instance = generate("urban", 25, depots=1)
    assert instance.depots[0].capacity >= sum(c.demand for c in instance.customers) > 15_000


def test_main_roads_follow_the_grid_and_cannot_be_cut_short():
    for kind in CITY.vehicle_types:
        for a, b in combinations(CITY.places.values(), 2):
            road = CITY.roads(a.id, b.id, kind)[0]
            assert road.distance >= abs(a.x - b.x) + abs(a.y - b.y) - 1e-9
            assert 25 - 1e-3 <= 60 * road.distance / road.time <= 40 + 1e-3
        cost = kind.travel.cost
        trios = permutations(range(len(cost)), 3)
        assert all(cost[a][c] <= cost[a][b] + cost[b][c] + 2e-6 for a, b, c in trios)


def test_an_alternative_is_dearer_when_empty_and_cheaper_when_full():
    for kind in CITY.vehicle_types:
        assert (kind.load_cost, kind.distance_cost, kind.battery) == (LOAD_COST, 0, None)
        legs = (CITY.roads(*pair, kind) for pair in permutations(CITY.places, 2))
        choices = [roads for roads in legs if len(roads) > 1]
        assert choices
        for main, other in choices:
            saved = LOAD_COST * kind.capacity * (main.distance - other.distance)
            assert 0 < other.toll - main.toll < saved


def test_an_alternative_that_never_differs_is_dropped():
    assert not any(kind.travel.alternatives for kind in generate("urban", 1).vehicle_types)
