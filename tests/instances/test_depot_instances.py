"""The generators, examples and derived instances that have depots, shifts, roads or degrees."""

from dataclasses import replace
from itertools import combinations, product

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import generate, with_chargers, with_facilities, with_scenarios
from evrp_exact.instances.globe import on_the_globe
from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import Depot, InputError
from evrp_exact.solve import solve

VILLAGE = read("village")


def with_vehicle(instance, **fields):
    return replace(instance, vehicle_types=[replace(instance.vehicle_types[0], **fields)])


def test_several_depots_stand_and_each_is_the_nearest_for_someone():
    instance = generate("mdvrp", 40, depots=5)
    assert not any(depot.is_candidate or depot.capacity for depot in instance.depots)
    nearest = {
        min((instance.leg(depot.id, customer.id), depot.id) for depot in instance.depots)[1]
        for customer in instance.customers
    }
    assert nearest == {"D1", "D2", "D3", "D4", "D5"}


@pytest.mark.parametrize(("depots", "needed"), [(1, 1), (2, 2), (None, 2), (6, 3)])
def test_half_of_the_candidate_depots_hold_all_orders_and_fewer_do_not(depots, needed):
    instance = generate("lrp", 40, depots=depots)
    demands = [customer.demand for customer in instance.customers]
    (capacity,) = {depot.capacity for depot in instance.depots}
    assert (needed - 1) * capacity < sum(demands) <= needed * (capacity - max(demands))
    assert all(40 <= depot.opening_cost <= 80 for depot in instance.depots)


def test_one_shift_can_serve_anyone_and_the_other_cannot():
    instance = generate("shifts", 200)
    diesel, van = instance.vehicle_types
    trips = [(instance.leg("D", customer.id), customer) for customer in instance.customers]
    assert max(2 * leg.time + c.service for leg, c in trips) <= diesel.max_duration
    assert max(2 * leg.distance for leg, _ in trips) > van.max_distance
    assert max(c.window[0] for _, c in trips) > van.window[1]


def test_the_globe_has_the_legs_of_the_plane_or_slightly_shorter_ones():
    plane = generate("evrptw", 30)
    globe = on_the_globe(plane)
    assert (globe.depot.lat, globe.depot.lon, globe.depot.x) == (52, 10, None)
    for pair in combinations(plane.places, 2):
        assert 0.98 * plane.leg(*pair).time <= globe.leg(*pair).time <= plane.leg(*pair).time


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("depots", 221.78769), ("shifts", 262.59750), ("roads", 177.7), ("globe", 496.96122)],
)
def test_the_examples_have_their_optima(name, optimum):
    result = solve(read(name))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("limit", ["max_duration", "max_distance"])
def test_the_limits_of_the_example_bind(limit):
    instance = read("shifts")
    lifted = [replace(kind, **{limit: None}) for kind in instance.vehicle_types]
    assert solve(replace(instance, vehicle_types=lifted)).objective < 262.59


@pytest.mark.parametrize("rounding", ["none", "nearest"])
@pytest.mark.parametrize("name", ["roads", "globe", "depots", "urban"])
def test_other_units_scale_every_road_and_keep_its_toll(name, rounding):
    instance = generate(name, 8, seed=3) if name == "urban" else read(name)
    kinds = [
        replace(kind, travel=replace(instance.travel_of(kind), rounding=rounding))
        for kind in instance.vehicle_types
    ]
    before = replace(instance, vehicle_types=[*kinds, replace(kinds[0], id="plain", travel=None)])
    after = in_other_units(before, distance=1000, time=60, energy=1)
    for old, new in zip(before.vehicle_types, after.vehicle_types, strict=True):
        for pair in product(before.places, repeat=2):
            roads = before.roads(*pair, old)
            scaled = [(r.number, 1000 * r.distance, 60 * r.time, r.toll) for r in roads]
            assert list(after.roads(*pair, new)) == [pytest.approx(road) for road in scaled]


def test_other_units_scale_shifts_and_their_costs():
    limits = {"window": (1, 2), "max_duration": 3, "max_distance": 4}
    before = with_vehicle(read("depots"), load_cost=5, driving_cost=6, time_cost=12, **limits)
    depots = [replace(before.depots[0], window=(1, 9), energy_price=4)]
    after = in_other_units(replace(before, depots=depots), distance=10, time=60, energy=2)
    (kind,), (depot,) = after.vehicle_types, after.depots
    assert (kind.window, kind.max_duration, kind.max_distance) == ((60, 120), 180, 40)
    assert (kind.load_cost, kind.driving_cost, kind.time_cost) == (0.5, 0.1, 0.2)
    assert (depot.window, depot.energy_price) == ((60, 540), 2)
    assert (depot.opening_cost, depot.capacity) == (69, 1365)


def village_with_roads(**removed):
    roads = read("roads")
    travel = replace(roads.travel, **removed)
    stations = [replace(VILLAGE.stations[0], x=None, y=None, at="C1")]
    return replace(VILLAGE, travel=travel, stations=stations)


TWO_DEPOTS = replace(VILLAGE, depot=None, depots=[VILLAGE.depot, Depot("E", 1, 1)])
CANDIDATE_DEPOT = replace(VILLAGE, depot=replace(VILLAGE.depot, opening_cost=0))


@pytest.mark.parametrize("derive", [with_scenarios, with_facilities])
@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (TWO_DEPOTS, "several depots"),
        (CANDIDATE_DEPOT, "a candidate depot"),
        (replace(VILLAGE, depot=replace(VILLAGE.depot, capacity=1e4)), "depot with a capacity"),
        (with_vehicle(VILLAGE, window=(0, 99)), "type with a window"),
        (with_vehicle(VILLAGE, max_duration=99), "max_duration"),
        (with_vehicle(VILLAGE, max_distance=99), "max_distance"),
        (with_vehicle(VILLAGE, load_cost=1), "cost of time or load"),
        (with_vehicle(VILLAGE, travel=VILLAGE.travel), "its own travel"),
        (village_with_roads(), "tolls"),
        (village_with_roads(cost=None), "alternative roads"),
    ],
)
def test_the_scale_of_the_papers_refuses_the_rule_by_name(derive, source, cause):
    with pytest.raises(InputError, match=cause):
        derive(source)


def test_the_scale_of_the_papers_takes_the_globe_and_a_list_of_one_depot():
    globe = read("globe")
    scaled = with_scenarios(replace(globe, depot=None, depots=[globe.depot]))
    assert max(scaled.leg("D", c.id).distance for c in scaled.customers) == pytest.approx(120)
    assert scaled.customers[0].lat == globe.customers[0].lat


def test_charger_types_leave_energy_as_the_only_cost():
    instance = with_chargers(with_vehicle(TWO_DEPOTS, time_cost=1, driving_cost=1, load_cost=1))
    (kind,) = instance.vehicle_types
    assert (kind.time_cost, kind.driving_cost, kind.load_cost) == (0, 0, 0)
    assert [depot.energy_price for depot in instance.depots] == [1, 1]
    for source, cause in (CANDIDATE_DEPOT, "candidate depots"), (village_with_roads(), "tolls"):
        with pytest.raises(InputError, match=cause):
            with_chargers(source)
