"""Constructors store plain, immutable values, and refuse a bad field by name."""

import math
import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from evrp_exact.problem import (
    Battery,
    Charger,
    Customer,
    Depot,
    InputError,
    Instance,
    Order,
    Route,
    Scenario,
    Solution,
    Station,
    Travel,
    VehicleType,
)
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance

SOUND = {
    Depot: {},
    Customer: {"id": "A"},
    Station: {"id": "S", "time_per_energy": 1},
    Charger: {"id": "fast", "time_per_energy": 1},
    Battery: {"capacity": 10},
    VehicleType: {},
    Order: {"id": "A"},
    Scenario: {"id": "mon", "customers": []},
    Travel: {},
    Instance: {"depot": Depot("D", 0, 0), "customers": [Customer("A", 3, 4)]},
    Route: {"stops": []},
    Solution: {"routes": []},
}
AMOUNTS = {
    Customer: ("demand", "service", "carrier_cost"),
    Depot: ("energy_price",),
    Station: ("time_per_energy", "opening_cost", "price", "stop_time", "reload_time"),
    Charger: ("time_per_energy", "price"),
    Battery: ("capacity", "consumption", "initial", "reserve"),
    VehicleType: ("count", "capacity", "fixed_cost", "distance_cost"),
    Order: ("demand", "service"),
    Scenario: ("weight",),
    Travel: ("speed",),
    Instance: ("max_vehicles", "max_open_stations"),
}
AT_A = Station("S", at="A", time_per_energy=1)
FAST = Charger("fast", time_per_energy=1, price=2)
NO_RATE = {"time_per_energy": None}
SQUARE = [[0, 1], [2, 0]]


def make(kind, **fields):
    return kind(**SOUND[kind] | fields)


@pytest.mark.parametrize(("kind", "field"), [(k, f) for k in AMOUNTS for f in AMOUNTS[k]])
def test_bad_amounts(kind, field):
    for value in (-1, math.nan, math.inf, 10**400, "3", True, [1]):
        with pytest.raises(InputError, match=field):
            make(kind, **{field: value})


@pytest.mark.parametrize("kind", [Depot, Customer, Order])
def test_bad_windows(kind):
    for window in ((5, 4), (1,), (1, 2, 3), 7, "12", (-1, 5), (0, math.nan), (None, 5), (0, "9")):
        with pytest.raises(InputError, match="window"):
            make(kind, window=window)


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        (Customer, {"id": " "}, "id must be a text"),
        (Customer, {"id": 7}, "id must be a text"),
        (Customer, {"x": 1}, "x and y must be given together"),
        (Depot, {"x": math.nan, "y": 0}, "x must be finite"),
        (Station, {"x": 1, "y": 1, "at": "A"}, "either coordinates or at"),
        (Battery, {"initial": 11}, "initial 11 is above capacity 10"),
        (Battery, {"reserve": 11}, "reserve 11 is above the first charge 10"),
        (Battery, {"initial": 3, "reserve": 4}, "reserve 4 is above the first charge 3"),
        (Battery, {"reserve": None}, "reserve must be a number"),
        (Charger, {"id": ""}, "id must be a text"),
        (Charger, NO_RATE, "time_per_energy must be a number"),
        (Station, NO_RATE, "time_per_energy is missing"),
        (Station, {"chargers": [FAST]}, "either time_per_energy or chargers"),
        (Station, NO_RATE | {"chargers": FAST}, "chargers must be a list"),
        (Station, NO_RATE | {"chargers": ["fast"]}, "must hold Charger objects"),
        (Station, NO_RATE | {"chargers": [FAST] * 2}, "duplicate id 'fast'"),
        (Station, NO_RATE | {"chargers": [FAST], "price": 1}, "price goes with time_per_energy"),
        (Station, NO_RATE | {"reload_time": 5, "price": 1}, "price goes with time_per_energy"),
        (Station, {"at": "A", "reload_time": 0}, "at a customer can only charge"),
        (Station, {"site": "north"}, "needs an opening_cost"),
        (Station, {"site": 7, "opening_cost": 1}, "site must be a text"),
        (VehicleType, {"count": 1.5}, "count must be a whole number"),
        (VehicleType, {"battery": 80}, "battery must be a Battery"),
        (Scenario, {"customers": ["A"]}, "must hold Order objects"),
        (Scenario, {"customers": [Order("A")] * 2}, "duplicate id 'A'"),
        (Travel, {"speed": 0}, "speed must be above 0"),
        (Travel, {"rounding": "nearst"}, "did you mean 'nearest'"),
        (Travel, {"distance": SQUARE}, "ids and distance must be given together"),
        (Travel, {"time": SQUARE}, "time matrix needs ids"),
        (Travel, {"ids": ["D", "D"], "distance": SQUARE}, "duplicate id 'D'"),
        (Travel, {"ids": ["D"], "distance": SQUARE}, "2 rows for 1 ids"),
        (Travel, {"ids": ["D", "A"], "distance": [[0, 1], [2]]}, "row of 'A' has 1 entries"),
        (Travel, {"ids": ["D", "A"], "distance": [0, 1]}, "row of 'D' must be a list"),
        (Travel, {"ids": ["D", "A"], "distance": [[0, -1.0], [2, 0]]}, "from 'D' to 'A'"),
        (Travel, {"ids": ["D"], "distance": [[0]], "time": [[math.nan]]}, "time from 'D'"),
        (Instance, {"depot": "D"}, "depot must be a Depot"),
        (Instance, {"customers": Customer("A", 0, 0)}, "customers must be a list"),
        (Instance, {"customers": [Customer("D", 0, 0)]}, "duplicate id 'D'"),
        (Instance, {"customers": [Customer("A")]}, "customer 'A' needs x and y"),
        (Instance, {"vehicle_types": []}, "vehicle_types must not be empty"),
        (Instance, {"vehicle_types": [VehicleType()] * 2}, "duplicate id 'vehicle'"),
        (Instance, {"scenarios": [make(Scenario)] * 2}, "duplicate id 'mon'"),
        (Instance, {"objective": "costs"}, "did you mean 'cost'"),
        (Instance, {"recharge": None}, "recharge must be one of full, partial"),
        (Instance, {"stations": [replace(AT_A, at="D")]}, "'D', which is not a customer"),
        (Instance, {"scenarios": [Scenario("mon", [Order("B")])]}, "'B', which is not a customer"),
        (Instance, {"travel": Travel(ids=["D"], distance=[[0]])}, "'A' is missing from the ids"),
        (
            Instance,
            {"objective": "distance", "customers": [Customer("A", 0, 0, carrier_cost=0)]},
            "carrier_cost needs the objective 'cost'",
        ),
        (
            Instance,
            {"objective": "vehicles-cost", "customers": [Customer("A", 0, 0, carrier_cost=0)]},
            "carrier_cost needs the objective 'cost'",
        ),
        (Route, {"stops": "DAD"}, "stops must be a list"),
        (Solution, {"routes": [["D", "A", "D"]]}, "must hold Route objects"),
    ],
)
def test_bad_fields(kind, fields, cause):
    with pytest.raises(InputError, match=cause):
        make(kind, **fields)


def test_chargers_however_they_are_given():
    assert Station("fast", time_per_energy=1, price=2).all_chargers == (FAST,)
    assert Station("S", chargers=[FAST]).all_chargers == (FAST,)
    assert Station("S", reload_time=5).all_chargers == ()


def test_zero_is_a_value_and_not_an_absence():
    station = Station("S", time_per_energy=0, price=0, reload_time=0, opening_cost=0, site="north")
    assert station.reloads
    assert station.is_candidate
    assert station.all_chargers == (Charger("S", time_per_energy=0, price=0),)


@pytest.mark.parametrize(
    ("objective", "fleet_first", "has_costs"),
    [
        ("distance", False, False),
        ("cost", False, True),
        ("vehicles-distance", True, False),
        ("vehicles-cost", True, True),
        ("vehicles-time", True, False),
    ],
)
def test_what_an_objective_counts(objective, fleet_first, has_costs):
    instance = make(Instance, objective=objective)
    assert (instance.fleet_first, instance.has_costs) == (fleet_first, has_costs)


def test_too_many_locations():
    with pytest.raises(InputError, match="5001 locations"):
        make(Instance, customers=[Customer("A", 0, 0)] * 5000)


def test_numpy_values_become_plain():
    customer = Customer("A", np.float32(1), np.int64(-2), window=np.array([3, 4]))
    assert [type(v) for v in (customer.x, customer.y, *customer.window)] == [float] * 4
    assert type(VehicleType(count=np.float64(2)).count) is int
    travel = Travel(ids=np.array(["D", "A"]), distance=np.array(SQUARE))
    assert travel == Travel(ids=["D", "A"], distance=SQUARE)


def test_window_without_an_end():
    assert Customer("A", window=[5, None]).window == (5, math.inf)


@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
def test_instances_are_values(kind):
    instance = random_instance(0, kind)
    assert {pickle.loads(pickle.dumps(instance)), replace(instance)} == {instance}
    with pytest.raises(FrozenInstanceError):
        instance.name = "other"


def test_an_order_overrides_only_what_it_states():
    customer = Customer("A", 0, 0, demand=5, service=3, window=(1, 2))
    monday = Scenario("mon", [Order("A", demand=0)], weight=2)
    instance = make(Instance, customers=[customer, Customer("B", 1, 1)], scenarios=[monday])
    assert instance.days == (("mon", 2, (replace(customer, demand=0),)),)


@pytest.mark.parametrize(
    ("rounding", "x", "distance"),
    [("none", 2.38, 2.38), ("nearest", 2.5, 3), ("truncate1", 2.38, 2.3), ("truncate1", 2.3, 2.3)],
)
def test_time_follows_the_rounded_distance(rounding, x, distance):
    travel = Travel(speed=2, rounding=rounding)
    instance = make(Instance, customers=[Customer("A", x, 0)], travel=travel)
    assert instance.leg("D", "A") == (distance, distance / 2)


def test_a_station_at_a_customer_uses_its_row_and_column():
    travel = Travel(ids=["A", "D"], distance=[[9, 1], [2, 0]], time=[[9, None], [7, 0]])
    instance = make(Instance, stations=[AT_A], travel=travel)
    assert instance.leg("D", "S") == (2, 7)
    assert instance.leg("S", "D") is None
    assert instance.leg("A", "S") == (0, 0)
