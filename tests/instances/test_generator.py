from dataclasses import replace

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import KINDS, example_names, example_path, generate
from evrp_exact.problem import InputError, Scenario
from support.oracle import best_plan
from support.own_trips import unservable_orders


@pytest.mark.parametrize("kind", KINDS)
def test_the_seed_decides(kind):
    assert generate(kind, 12, seed=3) == generate(kind, 12, seed=3)
    assert generate(kind, 12, seed=3).customers != generate(kind, 12, seed=4).customers


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 4))])
def test_small_instances_are_feasible(kind, size):
    instance = generate(kind, size, seed=size)
    assert len(instance.customers) == size
    assert best_plan(instance) is not None


@pytest.mark.parametrize("recharge", ["full", "partial"])
@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("evrptw", {"stations": 1}),
        ("evrptw", {"stations": 3}),
        ("elrp", {"stations": 4}),
        ("relrp", {"stations": 4, "degree": 3}),
        ("vrptw", {}),
        ("reload", {"stations": 3}),
        ("swap", {"stations": 4}),
    ],
)
@pytest.mark.parametrize("size", [40, pytest.param(300, marks=pytest.mark.slow)])
def test_every_order_can_have_a_vehicle_of_its_own(kind, options, recharge, size):
    instance = replace(generate(kind, size, **options), recharge=recharge)
    assert instance.vehicle_types[0].count is instance.max_vehicles is None
    assert unservable_orders(instance) == []


def test_every_order_can_be_served_with_rapid_chargers():
    instance = generate("chargers", 60, stations=4)
    rapid = [replace(station, chargers=station.chargers[-1:]) for station in instance.stations]
    assert unservable_orders(replace(instance, stations=rapid, recharge="full")) == []


def test_some_customers_cannot_be_served_without_charging():
    assert unservable_orders(replace(generate("evrptw", 30), stations=()))


@pytest.mark.parametrize("kind", ["evrptw", "relrp", "mixed"])
def test_largest_size(kind):
    instance = generate(kind, 1000, stations=100)
    assert (len(instance.customers), len(instance.stations)) == (1000, 100)


def test_kinds_have_their_features():
    elrp, vrppc, mixed = (generate(kind, 30) for kind in ("elrp", "vrppc", "mixed"))
    assert {(s.is_candidate, bool(s.at)) for s in elrp.stations} == {(0, 0), (1, 0), (1, 1)}
    truck = vrppc.vehicle_types[0]
    assert truck.count * truck.capacity < sum(customer.demand for customer in vrppc.customers)
    assert all(customer.carrier_cost for customer in vrppc.customers)
    assert {kind.battery is None for kind in mixed.vehicle_types} == {True, False}
    assert not any(customer.window for customer in generate("cvrp", 30).customers)


def test_scenario_sizes():
    assert [len(day.customers) for day in generate("relrp", 100).days] == [40] * 5
    days = generate("relrp", 12, scenarios=3).scenarios
    assert [len(day.customers) for day in days] == [6] * 3
    assert all(isinstance(day, Scenario) and day.weight == 1 / 3 for day in days)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"kind": "evrtpw"}, "did you mean 'evrptw'"),
        ({"customers": 0}, "customers must be a whole number from 1 to 1000"),
        ({"customers": 1001}, "customers must"),
        ({"customers": 2.5}, "customers must"),
        ({"stations": 0}, "stations must"),
        ({"seed": -1}, "seed must"),
        ({"degree": 4}, "degree must"),
        ({"scenarios": 0}, "scenarios must"),
        ({"kind": "cvrp", "stations": 3}, "no stations"),
        ({"kind": "elrp", "degree": 2}, "belong to the kind relrp"),
        ({"depots": 2}, "belongs to the kinds mdvrp, lrp and urban"),
        ({"kind": "lrp", "depots": 0}, "depots must be a whole number from 1 to 20"),
        ({"kind": "urban", "customers": 101}, "from 1 to 100"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(**{"kind": "relrp", "customers": 5} | arguments)


def test_every_example_file_is_listed_under_its_name():
    files = example_path("village").parent.glob("*.json")
    assert {read(path).name for path in files} == set(example_names())


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] if name == "city" else [])
        for name in example_names()
        if name not in ("carrier", "depots", "shifts", "roads", "hills", "speeds", "shipments")
        and name != "drivers"
    ],
)
def test_electric_examples_are_feasible_but_not_without_stations(name):
    instance = read(name)
    assert unservable_orders(instance) == []
    assert unservable_orders(replace(instance, stations=()))


def test_unknown_example():
    with pytest.raises(InputError, match="did you mean 'village'"):
        example_path("vilage")
