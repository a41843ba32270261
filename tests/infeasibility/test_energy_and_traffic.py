"""Reasons under taper, energy by load and slope, and periods. The oracle solves the variants."""

from dataclasses import replace

import pytest

from evrp_exact.infeasibility.lifted_rules import with_depots
from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    Instance,
    Period,
    Station,
    Travel,
    VehicleType,
)
from support.oracle import best_plan
from support.random_curves import CURVE_KINDS, random_instance
from support.reasons import assert_true_reasons

ROAD = {"ids": ["D", "A"], "distance": [[0, 10], [10, 0]]}
TRIANGLE = {"ids": ["D", "A", "B"], "distance": [[0, 10, 10], [10, 0, 10], [10, 10, 0]]}


def is_feasible(instance):
    if not instance.has_costs:
        instance = replace(instance, objective="distance")  # which is quicker to enumerate
    try:
        return best_plan(instance) is not None
    except NotImplementedError:  # a lifted rule has made a combination that solvers refuse too
        return None


def trip(*customers, closes=None, battery=None, capacity=None, **fields):
    return Instance(
        depot=Depot("D", 0, 0, window=(0, closes)),
        customers=customers or [Customer("A", 10, 0, demand=2)],
        vehicle_types=[VehicleType(battery=battery, capacity=capacity)],
        **fields,
    )


def plain(instance):
    return plain_reason(instance, lambda: None)


def reasons(instance):
    assert not is_feasible(instance)
    return explain_infeasibility(instance, is_feasible)


def behind(travel, **fields):
    """A customer that can only be served after B, so that no direct route clears it of doubt."""
    distance = [[0, None, 10], [10, 0, None], [10, 10, 0]]
    orders = Customer("A", 1, 0, demand=2), Customer("B", 2, 0, demand=3)
    return trip(*orders, travel=Travel(ids=["D", "A", "B"], distance=distance, **travel), **fields)


@pytest.mark.parametrize(
    ("periods", "soonest"),
    [
        ([Period(0, 2)], 15),
        ([Period(0, 0.5)], 60),
        ([Period(900, 0.5)], 30),
        ([Period(0, [[None, None, 2], [5, 0, 0], [1, 10, None]])], 8),
    ],
)
def test_a_leg_may_be_faster_than_its_plain_time(periods, soonest):
    in_time, late = (behind({"periods": periods}, closes=soonest - d) for d in (0, 0.5))
    assert is_feasible(in_time)
    assert plain(in_time) is None
    assert f"cannot be back before {soonest}" in plain(late)


@pytest.mark.parametrize(
    ("energy", "needed"),
    [
        # What the first slope gives is lost on a full battery.
        ([[0, None, -5], [4, 0, None], [20, 8, 0]], 12),
        # The way down comes too late to help with the climb.
        ([[0, None, 9], [-11, 0, None], [0, 3, 0]], 12),
        ([[0, None, 9], [7, 0, None], [0, -4, 0]], 12),
    ],
)
def test_slopes_give_back_what_the_battery_can_take(energy, needed):
    enough, short = (behind({"energy": energy}, battery=Battery(needed - d)) for d in (0, 1))
    assert is_feasible(enough)
    assert plain(enough) is None
    assert "customer A cannot be served: no station brings it within range" in plain(short)


def test_the_load_of_others_may_be_what_brings_a_customer_in_range():
    downhill = {"energy_per_load": [[0, None, -1], [6, 0, None], [6, 0, 0]]}
    battery = Battery(40, initial=25, load_consumption=1)
    assert is_feasible(behind(downhill, battery=battery))
    assert plain(behind(downhill, battery=battery)) is None
    assert "takes at least 1 more energy" in plain(behind(downhill, battery=battery, capacity=4))


def test_legs_that_gain_under_different_loads_end_the_search():
    # Each load loses on the cycle of A and B, but the best load for each leg gains a little.
    travel = Travel(
        **TRIANGLE,
        energy=[[0, 5, 5], [5, 0, 1], [5, 0, 0]],
        energy_per_load=[[0, 0, 0], [0, 0, -1 - 1e-9], [0, 2, 0]],
    )
    orders = Customer("A", 1, 0, demand=1), Customer("B", 2, 0)
    instance = trip(*orders, travel=travel, battery=Battery(6, load_consumption=1))
    assert reasons(instance)


SLOW_TOP = Station("S", 10, 0, time_per_energy=1, taper=[(0.5, 3)])


@pytest.mark.parametrize(
    ("instance", "causes"),
    [
        (
            trip(closes=35, battery=Battery(10), stations=[SLOW_TOP]),
            ("the charging that it takes", "charging slows down too much: without taper"),
        ),
        (
            trip(battery=Battery(25, load_consumption=0.5)),
            ("breaks a limit", "without load_consumption"),
        ),
        (
            trip(
                battery=Battery(25, load_consumption=1),
                travel=Travel(**ROAD, energy_per_load=[[0, 4], [1, 0]]),
            ),
            ("breaks a limit", "without load_consumption"),
        ),
        (
            trip(
                battery=Battery(25, load_consumption=0.1),
                travel=Travel(**ROAD, energy_per_load=[[0, 40], [1, 0]]),
            ),
            ("breaks a limit", "without load_consumption", "in place of the energy matrices"),
        ),
        (
            trip(closes=25, travel=Travel(periods=[Period(10, 0.5)])),
            ("breaks a limit", "the traffic is too slow: without periods there is a plan"),
        ),
    ],
)
def test_a_rule_that_stands_in_the_way_is_named(instance, causes):
    found = reasons(instance)
    assert len(found) == len(causes)
    assert all(cause in reason for cause, reason in zip(causes, found, strict=True))


def test_a_variant_for_one_customer_keeps_every_matrix():
    travel = Travel(
        **TRIANGLE,
        energy=[[0, 1, 2], [3, 0, 4], [5, 6, 0]],
        energy_per_load=[[0, 1, 9], [1, 0, 9], [1, 9, 0]],
        periods=[Period(0, 1), Period(3, [[1, 2, 3], [4, 1, 5], [6, 7, 1]])],
    )
    orders = Customer("A", 1, 0), Customer("B", 2, 0, demand=1)
    instance = trip(*orders, travel=travel, battery=Battery(12, load_consumption=1))
    variants = []
    explain_infeasibility(
        instance, lambda variant: variants.append(variant) or is_feasible(variant)
    )
    assert variants[0].travel == Travel(
        ids=["D", "B"],
        distance=ROAD["distance"],
        energy=[[0, 2], [5, 0]],
        energy_per_load=[[0, 9], [1, 0]],
        periods=[Period(0, 1), Period(3, [[1, 3], [6, 1]])],
    )


def tightened(instance):
    instance = with_depots(instance, capacity=None)  # which the oracle's routes ignore
    yield instance
    yield replace(instance, stations=instance.stations[:1], max_vehicles=1)
    for share in (0.75, 0.5):
        kinds = [
            replace(kind, battery=replace(b, capacity=share * b.capacity, initial=None, reserve=0))
            if (b := kind.battery)
            else kind
            for kind in instance.vehicle_types
        ]
        yield replace(instance, vehicle_types=kinds)
        opens = [(depot.window or (0, 0))[0] for depot in instance.all_depots]
        depots = [
            replace(depot, window=(start, start + 150 * share))
            for depot, start in zip(instance.all_depots, opens, strict=True)
        ]
        yield replace(instance, depot=None, depots=depots)


@pytest.mark.parametrize(
    ("kind", "seeds"),
    [
        *(
            (kind, range(2))
            for kind in ("taper", "load-energy", "slopes", "periods", "periods-full")
        ),
        *(pytest.param(kind, range(2, 14), marks=pytest.mark.slow) for kind in CURVE_KINDS),
    ],
)
def test_reasons_are_true(kind, seeds):
    variants = (v for seed in seeds for v in tightened(random_instance(seed, kind, 2)))
    assert_true_reasons(variants, is_feasible)
