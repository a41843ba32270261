import random
from dataclasses import replace
from itertools import product

import pytest

from evrp_exact.problem import Customer, Depot, Instance, Order, Route, Scenario, VehicleType
from evrp_exact.validation import check_plan
from evrp_exact.validation.assignment.transport import cheapest_bins


def random_fleet(rng, days, routes, types):
    """An instance, and a plan with a route for each order."""
    customers = [
        Customer(f"C{index}", rng.randint(1, 30), 0, demand=rng.randint(1, 3))
        for index in range(routes)
    ]
    scenarios = [
        Scenario(f"day{day}", [Order(c.id) for c in customers[day::days]], weight=rng.randint(0, 3))
        for day in range(days)
    ]
    kinds = [
        VehicleType(
            f"type{index}",
            capacity=3 if index == 0 else rng.randint(1, 3),
            count=rng.choice([None, rng.randint(0, routes // days)]),
            fixed_cost=rng.choice([0, rng.uniform(0, 60)]),
            distance_cost=rng.uniform(0, 2),
        )
        for index in range(types)
    ]
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=customers,
        scenarios=scenarios,
        vehicle_types=kinds,
        objective=rng.choice(["cost", "cost", "distance", "vehicles-distance"]),
        max_vehicles=rng.choice([None, -(-routes // days) + rng.randint(0, 1)]),
    )
    return instance, [Route((o.id,), scenario=s.id) for s in scenarios for o in s.customers]


def worth(instance, report):
    return report.objective if instance.objective == "cost" else report.vehicles


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 35))]
)
def test_assigned_types_are_the_best_of_all(seed):
    rng = random.Random(seed)
    verdicts = set()
    for _ in range(10):
        instance, routes = random_fleet(
            rng, rng.randint(1, 3), rng.randint(3, 5), rng.randint(2, 3)
        )
        if rng.random() < 0.3:
            routes[0] = replace(routes[0], vehicle_type="type0")
        names = [kind.id for kind in instance.vehicle_types]
        reports = (
            check_plan(
                instance, [replace(r, vehicle_type=t) for r, t in zip(routes, types, strict=True)]
            )
            for types in product(*([r.vehicle_type] if r.vehicle_type else names for r in routes))
        )
        best = min((worth(instance, r) for r in reports if r.valid), default=None)
        report = check_plan(instance, routes)
        verdicts.add(report.valid)
        if best is None:
            assert {violation.kind for violation in report.violations} == {"fleet"}
        else:
            assert report.valid
            assert worth(instance, report) == pytest.approx(best)
    assert verdicts == {True, False}


def test_an_overloaded_route_does_not_take_the_vehicle_that_another_needs():
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[Customer("A", 1, 0, demand=30), Customer("B", 2, 0, demand=20)],
        vehicle_types=[VehicleType("lorry", capacity=20, count=1), VehicleType("van", capacity=5)],
    )
    report = check_plan(instance, [["A"], ["B"]])
    assert [(v.kind, v.route) for v in report.violations] == [("capacity", 1)]


def test_bins_are_exact_for_costs_that_floats_cannot_tell_apart():
    rng, sizes = random.Random(0), [1, 2, 2]

    def total(items, bins):
        return sum(costs[target] for costs, target in zip(items, bins, strict=True))

    fitting = [bins for bins in product(range(3), repeat=5) if sorted(bins) == [0, 1, 1, 2, 2]]
    for _ in range(30):
        items = [{at: (at << 400) + rng.randint(0, 9) for at in range(3)} for _ in range(5)]
        bins = cheapest_bins(items, sizes)
        assert tuple(bins) in fitting
        assert total(items, bins) == min(total(items, other) for other in fitting)


def test_among_equal_bins_the_first_items_get_those_listed_first():
    assert cheapest_bins([{1: 7, 0: 7}] * 3, [3, 2]) == [1, 1, 0]
