"""The oracle's speeds agree with known optima, with reasoning and with a convex program."""

import math
import random
from dataclasses import replace

import pytest

from evrp_exact.problem import Customer, Depot, Instance, Travel, VehicleType
from support import oracle_routes
from support.milp import slow_unless
from support.oracle import best_plan
from support.oracle_lp import min_cost_of_places
from support.oracle_routes import route_cost
from support.oracle_speeds import ChosenSpeeds
from support.random_kinds import SPEED_KINDS, STEADY_KINDS, random_instance
from support.random_routes import random_route
from support.shared import EXPECTED_SPEED_CASES, assert_oracle_solves

SEEDS = [slow_unless(seed == 0, seed) for seed in range(24)]
CHOSEN_KINDS = [kind for kind in SPEED_KINDS if kind not in STEADY_KINDS]


@pytest.fixture
def strict(monkeypatch):
    """It gains nothing from the tolerance, so that its values are those found on paper."""
    monkeypatch.setattr(ChosenSpeeds, "slack", 0.0)
    monkeypatch.setattr(oracle_routes, "_routes", oracle_routes._routes.__wrapped__)


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize("name", EXPECTED_SPEED_CASES)
def test_cases(name):
    assert_oracle_solves(name)


def there_and_back(window=None, objective="cost", **fields):
    """The cost of serving a customer who is 12 away, at a plain speed of 3."""
    van = VehicleType(**{"distance_cost": 0, "drag_cost": 1, "speed_range": (1, 4)} | fields)
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[Customer("A", 12, 0, window=window)],
        vehicle_types=[van],
        travel=Travel(speed=3),
        objective=objective,
    )
    return route_cost(instance, van, instance.depot, instance.customers)


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize(
    ("fields", "cost"),
    [
        ({}, 24),
        # A price of 16 for time makes 2 the best speed.
        ({"driving_cost": 16}, 24 * 4 + 16 * 12),
        ({"driving_cost": 1000}, 24 * 16 + 1000 * 6),
        ({"window": (0, 4)}, 12 * 9 + 12),
        ({"window": (0, 2.9)}, math.inf),
        ({"window": (8, 50), "time_cost": 16}, 24 * 4 + 16 * 12),
        ({"window": (8, 50), "time_cost": 16, "departure": "opening"}, 12 * 6.25 + 16 * 14),
        ({"window": (30, 50), "time_cost": 16, "departure": "opening"}, 12 * 5 + 16 * 36),
        ({"window": (30, 50), "max_duration": 8}, 24 * 9),
        ({"window": (5, 50), "max_duration": 8, "departure": "opening"}, 12 * (2.4**2 + 16)),
        ({"max_duration": 5.9}, math.inf),
        ({"speed_range": None}, 24 * 9),
        ({"speed_range": (2, 2)}, 24 * 4),
        ({"drag_cost": 0, "driving_cost": 1}, 6),
        ({"objective": "vehicles-time"}, 6),
    ],
    ids=str,
)
def test_one_customer(fields, cost):
    assert there_and_back(**fields) == pytest.approx(cost, abs=1e-9)


def test_the_tolerance_widens_a_window_but_not_the_range():
    assert there_and_back((0, 4)) == pytest.approx(12 * (12 / (4 + 1e-6)) ** 2 + 12, abs=1e-8)
    assert there_and_back((0, 3 - 1e-6)) == pytest.approx(12 * 16 + 12, abs=1e-8)
    assert there_and_back((0, 3 - 1.1e-6)) == math.inf


def is_feasible_by_both(*route):
    cost = min_cost_of_places(*route)
    assert route_cost(*route) == pytest.approx(cost, abs=2e-7), route[1:]
    return cost < math.inf


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize("kind", CHOSEN_KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_route_costs_agree_with_a_convex_program(kind, seed):
    rng = random.Random(seed)
    instances = [random_instance(draw, kind) for draw in range(6 * seed, 6 * seed + 6)]
    assert sum(is_feasible_by_both(one, *random_route(one, rng, 4)) for one in instances * 2)


def tight_route(rng):
    """Stops on a line, with windows around one way to drive them, so that many limits bind."""
    leaves = now = rng.choice([0, 10, 60])
    x, customers = 0, []
    for number in range(rng.randint(1, 6)):
        step, service = rng.choice([0, 5, -10, 20]), rng.choice([0, 0, 8])
        x, now = x + step, now + abs(step) / rng.choice([0.4, 1, 1.5, 2]) + rng.choice([0, 0, 15])
        window = max(0, now - rng.choice([0, 5, 30])), now + rng.choice([0, 5, 30])
        window = window if rng.random() < 0.7 else None
        customers.append(Customer(f"C{number}", x, 0, service=service, window=window))
        now += service
    back = now + abs(x) / rng.choice([0.5, 1, 2])
    van = VehicleType(
        speed_range=(0.5, 2),
        drag_cost=rng.choice([0.1, 0.5]),
        driving_cost=rng.choice([0, 0, 0.3]),
        time_cost=rng.choice([0, 0.2, 1]),
        departure=rng.choice(["any", "any", "any", "opening"]),
        max_duration=rng.choice([None, back, back - leaves, 0.8 * (back - leaves)]),
    )
    depot = Depot("D", 0, 0, window=rng.choice([None, (0, back), (leaves, back + 10)]))
    return Instance(depot=depot, customers=customers, vehicle_types=[van]), van, depot, customers


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize("seed", SEEDS)
def test_tight_limits_agree_with_a_convex_program(seed):
    rng = random.Random(seed)
    assert sum(is_feasible_by_both(*tight_route(rng)) for _ in range(40)) >= 20


@pytest.mark.parametrize("kind", CHOSEN_KINDS)
def test_windows_change_the_speeds_of_random_instances(kind):
    """A vehicle that keeps to the speed that is best without windows does worse."""

    def cruising(van):
        if van.speed_range is None:
            return van
        speed = ((van.driving_cost + van.time_cost) / (2 * van.drag_cost)) ** (1 / 3)
        speed = sorted([speed, *van.speed_range])[1]
        return replace(van, speed_range=(speed, speed))

    gains = 0
    for instance in (random_instance(seed, kind, 4) for seed in range(8)):
        steady = replace(instance, vehicle_types=[*map(cruising, instance.vehicle_types)])
        free, bound = best_plan(instance), best_plan(steady)
        gains += bool(free) and (not bound or abs(bound.objective - free.objective) > 1e-3)
    assert gains >= 2
