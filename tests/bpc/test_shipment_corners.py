"""Shipments where ties, missing arcs, far times or a lack of room could decide."""

from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.bpc.pricing import pricer
from support.oracle import best_plan
from support.proving import assert_bounds_hold, assert_proves, prove

PATIENCE = 60  # seconds, after which a search that would never end fails
UNIX = 1.7e9
PLACES = {"P": (10, 0), "Q": (20, 1), "p": (30, 0), "q": (40, 2), "C": (25, -6)}
WINDOWS = {"P": (0, 30), "Q": (25, 80), "p": (40, 60), "q": (90, 120)}


def town(places=PLACES, windows=None, amounts=(6, 6), *, unit=1, start=0, hours=None, **van):
    """P goes to p and Q to q, and C has a demand. Windows count from `start`."""

    def customer(name, x, y):
        window = (windows or {}).get(name) and tuple(start + unit * t for t in windows[name])
        return ee.Customer(name, unit * x, unit * y, demand=5 * (name == "C"), window=window)

    return ee.Instance(
        depot=ee.Depot("D", 0, 0, window=hours),
        customers=[customer(name, *place) for name, place in places.items()],
        shipments=map(ee.Shipment, "PQ", "pq", amounts),
        vehicle_types=[ee.VehicleType(**{"capacity": 10, **van})],
    )


def on_roads(arcs, *, timed=True):
    """Only these arcs exist."""
    ids = ["D", *PLACES]

    def matrix(figure):
        return [[0 if a == b else figure if a + b in arcs else None for b in ids] for a in ids]

    travel = ee.Travel(ids=ids, distance=matrix(5), time=matrix(5 * timed))
    return replace(town(windows={"q": (0, 25)}, amounts=(2, 2)), travel=travel)


def on_two_days(weight):
    days = ("busy", weight, "PpQqC"), ("without shipments", 1, "C")
    scenarios = [ee.Scenario(id=d, weight=w, customers=map(ee.Order, c)) for d, w, c in days]
    return replace(town(load_cost=0.1), scenarios=scenarios)


def charging(station, recharge, **van):
    instance = town(battery=ee.Battery(62), **van)
    return replace(instance, stations=[station], recharge=recharge)


RING = "DP", "PC", "CQ", "Qp", "pq", "qD"
CORNERS = {
    "no windows": town(),
    "amounts of 0": town(amounts=(0, 0), load_cost=1),
    "amounts that just fit": town(amounts=(0.1, 0.2), capacity=5.3),
    "no capacity": town(capacity=None, load_cost=0.2),
    "one place": town(dict.fromkeys(PLACES, (3, 4)), fixed_cost=1),
    "all at the depot": town(dict.fromkeys(PLACES, (0, 0)), WINDOWS, time_cost=1, fixed_cost=60),
    "point windows": town(windows={"P": (10, 10), "p": (30, 30), "q": (90, 90)}),
    "paid waiting and a limit": town(windows=WINDOWS, time_cost=1, max_duration=95),
    "no arc within a shipment": on_roads(RING),
    "roads that take no time": on_roads({*RING, "pP", "qQ", "QC", "Pp"}, timed=False),
    "a depot smaller than a shipment": replace(town(), depot=ee.Depot("D", 0, 0, capacity=5)),
    "a huge fixed cost": town(windows=WINDOWS, fixed_cost=1e13, load_cost=0.1),
    "huge amounts": town(amounts=(6e12, 0.001), capacity=7e12, load_cost=1e-12),
    "long roads": town(windows=WINDOWS, unit=1e7),
    "short roads": town(windows=WINDOWS, unit=1e-3),
    "Unix times": town(windows=WINDOWS, unit=100, start=UNIX, hours=(UNIX, None)),
    "Unix times and no hours": town(windows=WINDOWS, unit=100, start=UNIX, time_cost=1),
    "two days": on_two_days(3),
    "a day without weight": on_two_days(0),
    "a charger at a pickup": charging(ee.Station("S", at="Q", time_per_energy=0.1), "partial"),
    "a candidate": charging(
        ee.Station("S", 30, 3, time_per_energy=0, opening_cost=7), "full", load_cost=0.1
    ),
}
HOPELESS = {
    "an amount that is too large": town(amounts=(6, 11)),
    "a delivery that closes before its pickup opens": town(windows={"P": (50, 60), "p": (0, 65)}),
    "a delivery that only comes first": on_roads({"Dp", "pP", "PQ", "Qq", "qC", "CD"}),
    "one vehicle for two at once": town(
        windows={"P": (0, 30), "Q": (0, 30), "p": (50, 99), "q": (50, 99)}, count=1
    ),
}


@pytest.mark.parametrize("name", CORNERS | HOPELESS)
def test_corners_have_the_oracles_optimum(name):
    instance = (CORNERS | HOPELESS)[name]
    optimum = best_plan(instance)
    assert (optimum is None) == (name in HOPELESS)
    for switches in ({}, {"max_enumerated": 0, "ng_size": 2, "completion_bounds": 0}):
        assert_proves(prove(instance, time_limit=PATIENCE, **switches), instance, optimum)


@pytest.mark.parametrize("name", ["no windows", "paid waiting and a limit", "a candidate"])
def test_bounds_hold_and_grow_with_the_shipments_that_there_is_room_to_pair(name, monkeypatch):
    instance, bounds = CORNERS[name], []
    optimum = best_plan(instance)
    monkeypatch.setattr(pricer, "_PAIRED_SIZE", 1)
    for arcs in (1, 30, 10_000):
        monkeypatch.setattr(pricer, "_RELAXED_PAIRED_SIZE", arcs)
        result = prove(instance, time_limit=PATIENCE)
        assert_bounds_hold(result, instance, optimum)
        bounds.append(result.lower_bound)
    assert bounds[0] < bounds[-1]
