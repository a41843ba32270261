"""The vehicles for routes that name none, against exhaustive search."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from evrp_exact.problem import Consistency, Customer, Depot, Instance, Order, Scenario, VehicleType
from evrp_exact.validation import check_plan
from evrp_exact.validation.assignment import vehicles
from evrp_exact.validation.assignment.vehicles import Group, assign_vehicles


def horizon(masks, days, kinds):
    """A customer for each mask of days."""
    rng = random.Random(0)
    customers = [
        Customer(f"C{at}", rng.randint(1, 99), rng.randint(1, 99), demand=rng.randint(1, 9))
        for at in range(len(masks))
    ]
    due = list(zip(customers, masks, strict=True))
    return Instance(
        depot=Depot("D", 0, 0),
        customers=customers,
        vehicle_types=kinds,
        scenarios=[
            Scenario(f"d{day}", [Order(c.id) for c, mask in due if mask >> day & 1])
            for day in range(days)
        ],
        consistency=Consistency(),
    )


def own_routes(instance):
    return {day.scenario: [[c.id] for c in day.customers] for day in instance.days}


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for at, part in enumerate(rest):
            yield [*rest[:at], [items[0], *part], *rest[at + 1 :]]


def can_share(groups):
    return (
        sum(g.days for g in groups).bit_count() == sum(g.days.bit_count() for g in groups)
        and len({g.depot for g in groups}) == 1
        and sum(g.vehicle is not None for g in groups) <= 1
    )


def rank(kinds, parts, chosen):
    used = Counter(chosen)
    over = sum(max(0, n - kinds[k].count) for k, n in used.items() if kinds[k].count is not None)
    costs = (
        kinds[k].fixed_cost + sum(g.cost[k] for g in part)
        for part, k in zip(parts, chosen, strict=True)
    )
    return over, len(parts), sum(costs)


def random_groups(rng, size, days, types):
    for at in range(size):
        mask = sum({1 << rng.randrange(days) for _ in range(rng.choice([1, 2, 2, 3]))})
        fitting = [k for k in range(types) if rng.random() < 0.8] or [0]
        cost = {k: rng.randint(0, 30) for k in fitting}
        number = 2 * at + 1 if rng.random() < 0.15 else None
        yield Group(mask, rng.choice("DDDDE"), number, cost, dict.fromkeys(fitting, 0))


@pytest.mark.parametrize(
    "seeds", [range(150), pytest.param(range(150, 3000), marks=pytest.mark.slow)]
)
def test_the_vehicles_are_the_fewest_and_then_the_cheapest(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        days = rng.randint(2, 6)
        kinds = [
            VehicleType(
                f"t{k}", count=rng.choice([None, 0, 1, 2, 3]), fixed_cost=rng.randint(0, 40)
            )
            for k in range(rng.randint(1, 3))
        ]
        groups = list(random_groups(rng, rng.randint(1, 7), days, len(kinds)))
        best = min(
            rank(kinds, parts, chosen)
            for parts in partitions(groups)
            if all(map(can_share, parts))
            for chosen in product(*(set.intersection(*(set(g.cost) for g in p)) for p in parts))
        )
        found, is_proved = assign_vehicles(horizon([], days, kinds), groups)
        fleet = {}
        for group, vehicle in zip(groups, found, strict=True):
            fleet.setdefault(vehicle, []).append(group)
            assert group.vehicle in (None, vehicle.number)
        assert is_proved
        assert all(map(can_share, fleet.values()))
        assert len({vehicle.number for vehicle in fleet}) == len(fleet)
        assert rank(kinds, list(fleet.values()), [vehicle.kind for vehicle in fleet]) == best


MIXED = [
    VehicleType("small", capacity=5, fixed_cost=50, count=8),
    VehicleType("medium", capacity=7, fixed_cost=90, distance_cost=0.9, count=5),
    VehicleType("large", fixed_cost=100, distance_cost=1.3),
]


def test_many_groups_of_one_day_cost_what_they_do_without_consistency():
    instance = horizon([1 << day for day in range(5) for _ in range(12)], 5, MIXED)
    report = check_plan(instance, own_routes(instance))
    free = check_plan(
        replace(instance, consistency=None, objective="vehicles-cost"),
        own_routes(instance),
    )
    assert (report.valid, report.vehicles) == (True, 12)
    assert math.isclose(report.objective, free.objective)
    assert not any("limit" in note for note in report.notes)


def test_a_note_tells_of_the_limit(monkeypatch):
    instance = horizon([0b00011, 0b00110, 0b01100, 0b11000, 0b10001] * 3, 5, [VehicleType()])
    report = check_plan(instance, own_routes(instance))
    assert (report.vehicles, len(report.notes)) == (8, 1)
    monkeypatch.setattr(vehicles, "MAX_STATES", 1)
    report = check_plan(instance, own_routes(instance))
    assert report.valid
    assert report.notes[-1].startswith("the search for vehicles reached its limit")
