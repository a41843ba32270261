"""The oracle's rules without curves agree with known optima and with linear programs."""

import math
import random
from dataclasses import replace
from itertools import product

import pytest

from evrp_exact.problem import Battery, Customer, Depot, Instance, Station, VehicleType
from support.milp import slow_unless
from support.oracle import best_plan, feasible_routes
from support.oracle_lp import min_cost_of_places
from support.oracle_roads import roads
from support.oracle_routes import route_cost, shortest_routes
from support.random_curves import CURVE_KINDS
from support.random_kinds import SHIPMENT_KINDS, SPEED_KINDS, STEADY_KINDS, random_instance
from support.random_routes import random_route
from support.random_rules import RULE_KINDS
from support.shared import EXPECTED_RULE_CASES, EXPECTED_SHIPMENT_CASES, assert_oracle_solves

SEEDS = [slow_unless(seed == 0, seed) for seed in range(8)]
SLOW_KINDS = "taper-prices", "load-taper"


@pytest.mark.parametrize(
    "name", [*(slow_unless(n[-1] == "2", n) for n in EXPECTED_RULE_CASES), *EXPECTED_SHIPMENT_CASES]
)
def test_cases(name):
    assert_oracle_solves(name)


def test_a_later_departure_leaves_less_time_to_charge_before_a_window():
    van = VehicleType(distance_cost=0, time_cost=1, battery=Battery(40, initial=10))
    a, b = Customer("A", 10, 0, window=(0, 50)), Customer("B", 10, 0, window=(100, 100))
    stations = [Station(name, 10, 0, time_per_energy=1) for name in "ST"]
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[a, b],
        stations=stations,
        vehicle_types=[van],
        recharge="partial",
    )
    # It leaves at 30 to charge 10 before A, or at 40 to charge later. Only between the two is
    # charging free, as it waits there anyway.
    for stops, duration in (([0, a, b], 80), ([a, b, 1], 80), ([0, a, b, 1], 80), ([a, 0, b], 70)):
        places = [stations[stop] if isinstance(stop, int) else stop for stop in stops]
        assert route_cost(instance, van, instance.depot, places) == pytest.approx(duration)


@pytest.mark.parametrize("kind", ["roads", "tolls-battery", "globe", "combined"])
def test_roads_are_those_of_the_data_model(kind):
    for instance in (random_instance(seed, kind) for seed in range(8)):
        for vehicle in instance.vehicle_types:
            barred = {depot.id for depot in instance.all_depots if not vehicle.may_use(depot.id)}
            for ends in product(instance.places.keys() - barred, repeat=2):
                expected = [pytest.approx(road[1:]) for road in instance.roads(*ends, vehicle)]
                assert roads(instance, vehicle, *ends) == expected


def agreed_cost(instance, vehicle, depot, stops):
    cost = min_cost_of_places(instance, vehicle, depot, stops)
    assert route_cost(instance, vehicle, depot, stops) == pytest.approx(cost, abs=1e-5), stops
    return cost


@pytest.mark.parametrize(
    "kind",
    [
        "shift-battery",
        "shift-reloading",
        "tolls-battery",
        "combined",
        "shipments-shift",
        "shipments-battery-shift",
        *STEADY_KINDS,
    ],
)
@pytest.mark.parametrize("seed", SEEDS)
def test_route_costs_agree_with_a_linear_program(kind, seed):
    rng, feasible = random.Random(seed), 0
    for draw in range(8 * seed, 8 * seed + 8):
        instance = random_instance(draw, kind)
        if any(instance.travel_of(kind).alternatives for kind in instance.vehicle_types):
            continue
        for _ in range(20):
            route = random_route(instance, rng)
            if route_cost(instance, *route) < math.inf or rng.random() < 0.2:
                feasible += agreed_cost(instance, *route) < math.inf
    assert feasible >= 5


def tight_route(rng):
    """Stops on a line, with windows around one way to drive them, so that many limits bind."""
    rate, now, x = rng.choice([0, 0.5, 1, 2]), rng.randint(0, 60), 0
    customers, stations, stops = [], [], []
    for number in range(rng.randint(3, 8)):
        step = rng.randint(-10, 10)
        x, now = x + step, now + abs(step) + rng.choice([0, 5, 25])
        plug = {"time_per_energy": rate, "stop_time": rng.choice([0, 0, 4])}
        if number % 2 == 0 and rng.random() < 0.8:
            stations.append(Station(f"S{number}", x, 0, reload_time=rng.choice([None, 6]), **plug))
            stops.append(stations[-1])
            continue
        window = now, now + rng.choice([0, 10, 40])
        customers.append(Customer(f"C{number}", x, 0, service=rng.choice([0, 8]), window=window))
        stops.append(customers[-1])
        if rng.random() < 0.2:
            stations.append(Station(f"S{number}", at=f"C{number}", **plug))
    battery = Battery(rng.choice([20, 30, 50]), initial=rng.choice([10, 20]))
    longest = rng.choice([None, now])
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=customers,
        stations=stations,
        vehicle_types=[VehicleType(battery=battery, time_cost=1, max_duration=longest)],
        recharge="partial",
        objective=rng.choice(["cost", "cost", "cost", "vehicles-time"]),
    )
    return instance, stops


@pytest.mark.parametrize("seed", SEEDS)
def test_departure_and_amounts_together_agree_with_a_linear_program(seed):
    rng, feasible = random.Random(seed), 0
    for _ in range(60):
        instance, stops = tight_route(rng)
        feasible += agreed_cost(instance, *instance.vehicle_types, instance.depot, stops) < math.inf
    assert feasible >= 10


@pytest.mark.parametrize(
    "kind",
    [
        slow_unless(k not in SLOW_KINDS, k)
        for k in RULE_KINDS + CURVE_KINDS + SHIPMENT_KINDS + SPEED_KINDS
    ],
)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_drops_no_better_route(kind, seed):
    rng, feasible = random.Random(seed), 0
    for draw in range(3 * seed, 3 * seed + 3):
        size = 5 if kind in SHIPMENT_KINDS else 3
        instance = replace(random_instance(draw, kind, size), scenarios=())
        for _ in range(100):
            vehicle, depot, stops = random_route(instance, rng)
            if (cost := route_cost(instance, vehicle, depot, stops)) == math.inf:
                continue
            feasible += 1
            served = [place.id for place in stops if place in instance.customers]
            for search, key in ((feasible_routes, list), (shortest_routes, sorted)):
                assert any(
                    (route.depot, key(route.customers)) == (depot.id, key(served))
                    and route.cost <= cost + 1e-7
                    for route in search(instance, 0, vehicle)
                ), (draw, stops)
    assert feasible


def without(instance, part, **fields):
    return replace(instance, **{part: [replace(one, **fields) for one in getattr(instance, part)]})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "part", "fields"),
    [
        *product(
            ["shift", "shift-battery", "shift-reloading"],
            ["vehicle_types"],
            [{"max_duration": None}, {"max_distance": None}, {"departure": "opening"}],
        ),
        ("shift", "vehicle_types", {"window": None}),
        ("depots", "vehicle_types", {"depots": None}),
        ("depots", "depots", {"capacity": None}),
        ("depots", "depots", {"opening_cost": None}),
        ("depots-battery", "depots", {"energy_price": 0}),
        ("roads", "vehicle_types", {"travel": None}),
        ("tolls-battery", "vehicle_types", {"load_cost": 0}),
        *product(SHIPMENT_KINDS, ["shipments"], [{"amount": 0}]),
        ("shipments", "customers", {"demand": 0}),
        ("shipments-fleet", "depots", {"capacity": None}),
        *product(
            ["shipments-shift", "shipments-battery-shift", "speeds-shift"],
            ["vehicle_types"],
            [{"max_duration": None}, {"max_distance": None}, {"load_cost": 0}],
        ),
        ("shipments-battery", "vehicle_types", {"battery": None}),
        ("shipments-location", "stations", {"opening_cost": None}),
        ("speeds-free", "vehicle_types", {"departure": "opening"}),
        ("speeds", "vehicle_types", {"speed_range": (0.01, 100)}),
        ("drag", "vehicle_types", {"drag_cost": 0}),
        ("top-speed", "vehicle_types", {"speed_range": None}),
        ("top-speed", "vehicle_types", {"battery": None}),
    ],
    ids=str,
)
def test_most_random_instances_are_feasible_and_their_rules_bind(kind, part, fields):
    instances = [random_instance(seed, kind) for seed in range(40)]
    solved = [(instance, plan) for instance in instances if (plan := best_plan(instance))]
    others = [(plan, best_plan(without(instance, part, **fields))) for instance, plan in solved]
    assert len(solved) >= 25
    assert sum(not b or abs(a.objective - b.objective) > 1e-3 for a, b in others) >= 3
