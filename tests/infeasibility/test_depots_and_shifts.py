"""Reasons under several depots, shifts and roads. The validator judges every plan of a variant."""

from dataclasses import replace
from itertools import combinations, permutations, product

import pytest

from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.problem import Alternative, Battery, Customer, Depot, Instance, Travel, VehicleType
from evrp_exact.validation import check_plan

WEST, EAST = Depot("W", 0, 0), Depot("E", 100, 0)


def is_feasible(instance):
    """For at most two customers, and no stations."""
    names = [customer.id for customer in instance.days[0].customers]
    tours = [tour for size in (1, 2) for tour in permutations(names, size)]
    routes = [[depot.id, *tour] for depot, tour in product(instance.all_depots, tours)]
    plans = (plan for size in (1, 2) for plan in combinations(routes, size))
    return any(check_plan(instance, plan).valid for plan in plans)


def reasons(customers, depots=(WEST,), /, **fields):
    instance = Instance(depots=depots, customers=customers, vehicle_types=[VehicleType(**fields)])
    assert not is_feasible(instance)
    return explain_infeasibility(instance, is_feasible)


def plain(instance, **fields):
    return plain_reason(replace(instance, vehicle_types=[VehicleType(**fields)]), lambda: None)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"max_distance": 19}, "a route to it drives at least 20, but max_distance is 19"),
        ({"max_duration": 21}, "a route to it lasts at least 22, but max_duration is 21"),
        (
            {"max_duration": 30, "departure": "opening"},
            "a route to it lasts at least 52, but max_duration is 30",
        ),
        (
            {"window": (0, 45)},
            "the shift ends at 45, but a vehicle that serves it cannot be back before 52",
        ),
        (
            {"window": (45, None)},
            "its window closes at 50, but no vehicle can be there before 55, "
            "as the shift starts at 45",
        ),
    ],
)
def test_an_order_that_no_shift_can_serve(fields, cause):
    order = Customer("A", 10, 0, service=2, window=(40, 50))
    assert reasons([order], **fields) == (f"customer A cannot be served: {cause}",)


def test_every_depot_must_fail():
    order, depots = Customer("A", 90, 0, demand=3), [WEST, replace(EAST, capacity=2)]
    instance = Instance(depots=[WEST, EAST], customers=[order])
    assert plain(instance, max_distance=20) is None
    assert "at least 180" in plain(instance, max_distance=20, depots=["W"])
    assert reasons([order], depots, max_distance=20) == (
        "customer A cannot be served: from depot W, a route to it drives at least 180, but "
        "max_distance is 20; from depot E, its demand of 3 is above the depot's capacity of 2",
    )


def test_bounds_take_the_best_of_the_type_s_own_roads():
    fast = Alternative(distance=[[0, 14], [None, 0]], time=[[0, 5], [1, 0]])
    travel = Travel(ids=["W", "A"], distance=[[0, 10], [10, 0]], alternatives=[fast])
    instance = Instance(depots=[EAST, WEST], customers=[Customer("A", 500, 0)])
    own = {"travel": travel, "depots": ["W"]}
    assert plain(instance, max_duration=15, battery=Battery(30), **own) is None
    assert "lasts at least 15," in plain(instance, max_duration=14, **own)
    assert "drives at least 20," in plain(instance, max_distance=19, **own)
    assert reasons(instance.customers, [EAST, WEST], max_duration=15, max_distance=20, **own) == (
        "customer A cannot be served: every route to it breaks a limit on load, distance, "
        "range or time",
        "max_duration is too short: without it there is a plan",
        "max_distance is too short: without it there is a plan",
    )


def test_distances_on_the_globe():
    instance = Instance(
        depot=Depot("D", lat=0, lon=0),
        customers=[Customer("A", lat=0, lon=1)],
        travel=Travel(detour=1.5),
    )
    assert "drives at least 333.59," in plain(instance, max_distance=333)


def test_depots_too_small_in_sum_or_for_any_split():
    orders = [Customer("A", 10, 0, demand=4), Customer("B", 20, 0, demand=4)]
    lifted = "the depots' capacities are too small: without them there is a plan"
    assert reasons(orders, [replace(WEST, capacity=4), replace(EAST, capacity=3)]) == (
        "the demand that must go by vehicle is 8, but depots W and E can supply at most 7",
        lifted,
    )
    assert reasons(orders, [replace(WEST, capacity=6), replace(EAST, capacity=3)]) == (lifted,)


def test_a_rule_and_the_fleet_are_both_named():
    orders = [Customer("A", 10, 0), Customer("B", -10, 0)]
    assert reasons(orders, count=1, window=(0, 30)) == (
        "the fleet is 1 short: a plan needs 2 vehicles, not 1",
        "the shifts do not fit: without the vehicle types' windows there is a plan",
    )
