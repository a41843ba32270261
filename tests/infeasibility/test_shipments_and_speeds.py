"""Reasons under shipments and chosen speeds. The oracle judges every variant."""

import re
from dataclasses import replace

import pytest

from evrp_exact.infeasibility.lifted_rules import with_depots
from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.problem import (
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Shipment,
    Station,
    Travel,
    VehicleType,
)
from support.oracle import best_plan
from support.random_kinds import random_instance
from support.random_shipments import SHIPMENT_KINDS
from support.random_speeds import SPEED_KINDS
from support.reasons import assert_true_reasons

A, B = Customer("A", 20, 0, service=2), Customer("B", 10, 0)
UNSERVED = "the shipment from A to B cannot be served: "


def is_feasible(instance):
    return best_plan(instance) is not None


def plain(instance):
    return plain_reason(instance, lambda: None)


def reasons(instance):
    assert not is_feasible(instance)
    return explain_infeasibility(instance, is_feasible)


def shipped(*customers, closes=None, travel=None, stations=(), **vehicle):
    """Each two customers are the ends of a shipment of 5."""
    ends = zip(customers[::2], customers[1::2], strict=False)
    return Instance(
        depot=Depot("D", 0, 0, window=(0, closes)),
        customers=customers,
        shipments=[Shipment(pickup.id, delivery.id, 5) for pickup, delivery in ends],
        vehicle_types=[VehicleType(**vehicle)],
        stations=stations,
        travel=travel or Travel(),
    )


def one_way(*legs, length=10):
    ids = sorted(set("".join(legs)))
    return Travel(ids=ids, distance=[[length if i + j in legs else None for j in ids] for i in ids])


@pytest.mark.parametrize(
    ("limited", "limit", "cause"),
    [
        (lambda q: shipped(A, B, capacity=q), 5, "its amount of 5 is above the capacity of 4"),
        (
            lambda q: shipped(replace(A, demand=5), replace(B, demand=2), capacity=q),
            7,
            "its amount of 5 plus the delivery's demand of 2 is above the capacity of 6",
        ),
        (
            lambda q: with_depots(shipped(replace(A, demand=1), replace(B, demand=2)), capacity=q),
            3,
            "its ends' demand of 3 is above the depot's capacity of 2",
        ),
        (
            lambda t: shipped(replace(A, window=(0, t)), B),
            20,
            "at A, its window closes at 19, but no vehicle can be there before 20",
        ),
        (
            lambda t: shipped(A, replace(B, window=(0, t))),
            32,
            "at B after the pickup, its window closes at 31, but no vehicle can be there before 32",
        ),
        (
            lambda t: shipped(A, replace(B, service=3), closes=t),
            45,
            "at B after the pickup, the depot closes at 44, but a vehicle that serves it cannot "
            "be back before 45",
        ),
        (
            lambda t: shipped(replace(A, window=(90, 99)), replace(B, x=-10), max_duration=t),
            62,
            "at B after the pickup, a route to it lasts at least 62, but max_duration is 61",
        ),
    ],
)
def test_a_shipment_that_just_misses_a_limit(limited, limit, cause):
    assert is_feasible(limited(limit))
    assert plain(limited(limit)) is None
    assert reasons(limited(limit - 1)) == (UNSERVED + cause,)


def test_a_shipment_that_fits_no_type():
    kinds = [VehicleType("small", capacity=3), VehicleType("large", capacity=4)]
    assert reasons(replace(shipped(A, B), vehicle_types=kinds)) == (
        UNSERVED + "its amount of 5 is above every capacity, the largest being 4",
    )


def test_one_type_must_serve_both_ends():
    kinds = [VehicleType("early", window=(0, 50)), VehicleType("late", window=(50, 200))]
    instance = shipped(replace(A, window=(0, 30)), replace(B, window=(80, 90)))
    (reason,) = reasons(replace(instance, vehicle_types=kinds))
    assert re.match(f"{UNSERVED}with type early, at B, .*; with type late, at A, ", reason)


def test_the_way_to_a_delivery_may_lead_through_another_customer():
    customers = A, replace(B, window=(0, 32)), Customer("C")
    assert plain(shipped(*customers, travel=one_way("DA", "AC", "CB", "BD"))) is None
    assert reasons(shipped(*customers, travel=one_way("DB", "BC", "CA", "AD"))) == (
        UNSERVED + "no path of arcs leads from A to B",
    )


def test_a_shipment_is_tried_with_both_ends_and_without_the_others():
    far = replace(B, x=-20), Customer("E", 1, 0), Customer("F", 2, 0)
    host = Station("S", at="E", time_per_energy=0)
    assert reasons(shipped(A, *far, stations=[host], max_distance=79))[0] == (
        UNSERVED + "every route to it breaks a limit on load, distance, range or time"
    )


def test_half_a_shipment_is_not_taken_for_a_route():
    travel = one_way("DA", "AC", "CD", "AB", "BD")
    assert reasons(shipped(A, B, Customer("C"), travel=travel)) == (
        "there is no plan with any number of vehicles and stations",
    )


def test_shipments_that_do_not_fit_together():
    ends = [
        Customer(n, 10, 0, window=(t, t)) for n, t in zip("ABEF", (10, 30, 20, 40), strict=True)
    ]
    day = Scenario("busy", [Order(end.id) for end in ends])
    scenarios = [Scenario("quiet", day.customers[:2]), day]
    assert reasons(replace(shipped(*ends, capacity=9, count=1), scenarios=scenarios)) == (
        "in scenario busy, the fleet is 1 short: a plan needs 2 vehicles, not 1",
        "in scenario busy, the shipments do not fit: with their ends as ordinary customers there "
        "is a plan",
    )


def test_times_are_those_at_each_type_s_highest_speed():
    slow, fast = (VehicleType(f"v{top}", speed_range=(0.1, top)) for top in (0.5, 4))
    times = Travel(ids=["D", "A"], distance=[[0, 20], [20, 0]], time=[[0, 1], [99, 0]])
    for travel in Travel(), times:
        instance = shipped(replace(A, window=(0, 5)), closes=12, travel=travel)
        assert plain(replace(instance, vehicle_types=[slow, fast])) is None
        assert "before 40" in plain(replace(instance, vehicle_types=[slow]))
    ring = shipped(A, B, Customer("C"), closes=12, travel=one_way("DA", "AC", "CB", "BD"))
    assert plain(replace(ring, vehicle_types=[slow, fast])) is None


def test_a_leg_without_a_time_is_missing_at_any_speed():
    travel = Travel(ids=["D", "A"], distance=[[0, 20], [20, 0]], time=[[0, 1], [None, 0]])
    assert "no path of arcs leads from there" in plain(
        shipped(A, travel=travel, speed_range=(1, 2))
    )


def test_a_speed_too_low_for_the_fleet():
    instance = shipped(A, replace(B, x=-10), closes=90, speed_range=(0.1, 0.5), count=1)
    assert reasons(replace(instance, shipments=())) == (
        "the fleet is 1 short: a plan needs 2 vehicles, not 1",
        "the highest speed is too low: at the travel's own times there is a plan",
    )


def tightened(instance):
    instance = with_depots(instance, capacity=None)  # which the oracle's routes ignore
    yield replace(instance, max_vehicles=1)
    for limit in (
        {"capacity": 22},
        {"max_duration": 110, "departure": "opening"},
        {"max_distance": 90},
    ):
        kinds = [replace(kind, **limit) for kind in instance.vehicle_types]
        yield replace(instance, vehicle_types=kinds)
    for length in 90, 140:
        opens = min((depot.window or (0, 0))[0] for depot in instance.all_depots)
        yield with_depots(instance, window=(opens, opens + length))


@pytest.mark.parametrize("kind", SHIPMENT_KINDS + SPEED_KINDS)
@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 20), marks=pytest.mark.slow)])
def test_reasons_are_true(kind, seeds):
    variants = (v for seed in seeds for v in tightened(random_instance(seed, kind, 3)))
    assert_true_reasons(variants, is_feasible)
