import importlib

import pytest

import evrp_exact as ee
from evrp_exact import Battery, Charger, Customer, Depot, Instance, Station, Travel, VehicleType

NEAR = Customer("near", 1, 0, demand=3)
ONE_WAY = Travel(ids=("D", "near", "a"), distance=((0, 1, 1), (1, 0, 1), (None, None, 0)))
UNEQUAL = (
    Charger("slow", time_per_energy=2.0, price=0.0),
    Charger("fast", time_per_energy=1.0, price=1.0),
)
MIXED = [VehicleType("small", capacity=1, count=5), VehicleType("large", capacity=9, count=1)]
CROWD = [Customer(f"c{k}", k, 1, demand=4) for k in range(3)]


def instance_with(*customers, **fields):
    return Instance(depot=Depot("D", 0, 0), customers=[NEAR, *customers], **fields)


CASES = {
    "closes at 400, but no vehicle can be there before 673": instance_with(
        Customer("a", 673, 0, window=(200, 400))
    ),
    "its demand of 11 is above the capacity of 10": instance_with(
        Customer("a", 2, 0, demand=11), vehicle_types=[VehicleType(capacity=10)]
    ),
    "no station brings it within range": instance_with(
        Customer("a", 30, 0), vehicle_types=[VehicleType(battery=Battery(50))]
    ),
    "no path of arcs leads from there back": instance_with(Customer("a"), travel=ONE_WAY),
    "is 15, but the fleet of 6 vehicles carries at most 14": instance_with(
        *CROWD,
        *(Customer(f"idle{k}", k, 2) for k in range(2)),
        vehicle_types=MIXED,
    ),
    # Branch-price-and-cut, which looks for further reasons, refuses this one.
    "is 15, but the fleet of 1 vehicle carries at most 9": instance_with(
        *CROWD,
        vehicle_types=[VehicleType(capacity=9, count=1, battery=Battery(50))],
        stations=[Station("s", 1, 1, chargers=UNEQUAL, opening_cost=1)],
    ),
}


@pytest.mark.parametrize("reason", CASES)
def test_the_heuristic_names_a_plain_reason(reason):
    result = ee.solve(CASES[reason], method="alns", iterations=50)
    assert result.status == "infeasible"
    assert reason in result.reasons[0]


def test_an_instance_with_a_first_plan_is_not_searched_for_reasons(monkeypatch):
    asked = []
    solve = importlib.import_module("evrp_exact.solve")
    monkeypatch.setattr(solve, "plain_reason", lambda *arguments: asked.append(arguments))
    assert ee.solve(ee.read("village"), method="alns", iterations=10).solution
    assert not asked


def test_a_customer_that_only_a_detour_reaches_in_time_is_no_reason():
    travel = Travel(ids=("D", "near", "a"), distance=((0, 1, 99), (1, 0, 1), (1, 1, 0)))
    instance = instance_with(Customer("a", window=(0, 5)), travel=travel)
    assert ee.solve(instance, method="alns", iterations=0).status == "unknown"
