"""Shipments in both formulations. The rows alone must keep every rule."""

import math
import random
from dataclasses import replace

import highspy
import pytest

import evrp_exact as ee
from evrp_exact.models import method
from evrp_exact.models.graphs import contract
from evrp_exact.models.graphs.loads import heaviest_load
from evrp_exact.models.search.checker import PlanChecker
from support.milp import (
    assert_matches_oracle,
    charger,
    on_roads,
    slow_unless,
    solve_milp,
    stops_of_optimum,
    without_alternatives,
)
from support.oracle import best_plan
from support.random_kinds import random_instance
from support.random_shipments import SHIPMENT_KINDS

BOTH = pytest.mark.parametrize("copies", [None, 1])


@pytest.fixture(autouse=True)
def rows_alone(monkeypatch):
    monkeypatch.setattr(method, "_find_start", lambda *_: None)
    monkeypatch.setattr(PlanChecker, "_forbid", lambda *_: pytest.fail("a row is missing"))


def shipping(instance, **amounts):
    return replace(instance, shipments=[ee.Shipment(*ends, q) for ends, q in amounts.items()])


def ring(order, demands=None, **vehicle):
    """A leg takes no time. It has length 1 if it follows this order, and otherwise 10."""
    legs = {i + j: 1 if i + j in f"D{order}D" else 10 for i in f"D{order}" for j in f"D{order}"}
    customers = [ee.Customer(name, demand=(demands or {}).get(name, 0)) for name in order]
    return on_roads(legs, customers, [], times=dict.fromkeys(legs, 0), **vehicle)


def optimum(instance, copies):
    """The model's, which must be the oracle's."""
    result = solve_milp(instance, station_copies=copies)
    best = best_plan(instance)
    assert result.objective == (best and pytest.approx(best.objective, rel=1e-6))
    return result.objective


@BOTH
@pytest.mark.parametrize("amount", [0, 5])
def test_the_pickup_comes_first_without_times_or_a_capacity(amount, copies):
    assert optimum(shipping(ring("ABC"), AC=amount), copies) == 4
    assert optimum(shipping(ring("ABC"), CA=amount), copies) > 4


@BOTH
def test_two_vehicles_do_not_swap_equal_shipments(copies):
    legs = dict.fromkeys(["DA", "AF", "FD", "DE", "EB", "BD"], 1) | {"AB": 10, "EF": 10}
    instance = on_roads(legs, [ee.Customer(name) for name in "ABEF"], [], capacity=5)
    assert optimum(shipping(instance, AB=5, EF=5), copies) == 24


@BOTH
def test_a_shipment_makes_no_subtour_of_its_own(copies):
    legs = {"DA": 10, "AB": 0, "BC": 0, "CA": 0, "CD": 10}
    instance = on_roads(legs, [ee.Customer(name, demand=1) for name in "ABC"], [], capacity=3)
    assert optimum(shipping(instance, AB=1), copies) == 20


@BOTH
@pytest.mark.parametrize(
    ("demands", "shipments", "peak"),
    [
        ({}, {"AC": 4, "BE": 3}, 7),
        ({}, {"AB": 4, "CE": 3}, 4),
        ({"A": 4, "C": 4}, {"AB": 4, "CE": 8}, 8),
        ({"B": 2, "E": 1}, {"AC": 4}, 7),
        ({"C": 2}, {"BC": 4}, 6),
        ({"A": 5, "E": 3}, {"BC": 1}, 8),
    ],
)
def test_only_the_loads_of_the_legs_must_fit(demands, shipments, peak, copies):
    assert optimum(shipping(ring("ABCE", demands, capacity=peak), **shipments), copies) == 5
    assert optimum(shipping(ring("ABCE", demands, capacity=peak - 0.5), **shipments), copies) != 5


@pytest.mark.parametrize("seed", [slow_unless(s in (10, 42, 122, 297), s) for s in range(400)])
def test_goods_that_fit_exactly(seed):
    """With the tolerance in the bounds on the load, HiGHS gets the quick seeds wrong."""
    rng = random.Random(seed)
    names, unit = "ABCEF"[: rng.choice([4, 4, 5])], rng.choice([1, 4, 0.7, 25])
    legs = {i + j: rng.choice([1, 1, 2, 5, 10]) for i in f"D{names}" for j in f"D{names}"}
    room = rng.choice([2, 2, 3])
    customers = [ee.Customer(name, demand=unit * rng.choice([0, 0, 0, 1, 1, 2])) for name in names]
    vehicle = {"capacity": unit * room, "load_cost": rng.choice([0, 0, 0.3])}
    a, b, c, d = rng.sample(names, 4)
    amounts = {a + b: unit * rng.choice([1, 2]), c + d: unit * rng.choice([1, room])}
    for copies in None, 1:
        optimum(shipping(on_roads(legs, customers, [], **vehicle), **amounts), copies)


@pytest.mark.parametrize(
    ("goods", "capacity", "heaviest"),
    [([], 5, 0), ([3, 4], math.inf, 7), ([5, 4, 4], 8.5, 8), ([2**k for k in range(20)], 1e6, 1e6)],
)
def test_the_heaviest_load(goods, capacity, heaviest):
    assert heaviest_load(goods, capacity) == heaviest


@BOTH
def test_load_cost_is_paid_on_the_true_load(copies):
    instance = shipping(ring("ABCE", {"B": 2}, load_cost=0.5), AC=4, BE=1)
    assert optimum(instance, copies) == 5 + 0.5 * (2 + 6 + 5 + 1)


@pytest.mark.parametrize("paths", [0, 400], ids=["waypoints", "chains"])
def test_a_heavy_shipment_takes_the_shorter_way_despite_its_toll(paths, monkeypatch):
    monkeypatch.setattr(contract, "_MAX_PATHS_FROM_A_VERTEX", paths)
    instance = on_roads(
        {"DA": 1, "AS": 8, "SB": 8, "AT": 5, "TB": 5, "BD": 1},
        [ee.Customer("A"), ee.Customer("B")],
        [charger("S"), charger("T")],
        tolls={"AT": 20},
        battery=ee.Battery(10),
        load_cost=1,
    )
    assert stops_of_optimum(shipping(instance, AB=1)) == "DASBD"
    assert stops_of_optimum(shipping(instance, AB=5)) == "DATBD"


@BOTH
def test_a_type_that_cannot_reach_the_delivery_does_not_pick_up(copies):
    ends = [ee.Customer("A", 1, 0), ee.Customer("B", 9, 0)]
    kinds = [ee.VehicleType("bike", window=(0, 5)), ee.VehicleType("van", distance_cost=3)]
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=ends, vehicle_types=kinds)
    assert optimum(shipping(instance, AB=1), copies) == 54


@BOTH
def test_an_exported_objective_puts_the_fleet_before_the_cost_of_shipments(copies, tmp_path):
    legs = dict.fromkeys(["DA", "AB", "BD", "DE", "EF", "FD", "AE", "FB"], 1)
    instance = on_roads(legs, [ee.Customer(name) for name in "ABEF"], [], load_cost=1)
    instance = replace(shipping(instance, AB=1e4, EF=1), objective="vehicles-cost")
    model = ee.models.build(instance, station_copies=copies)
    ee.models.export(model, tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    expected = model.vehicle_weight() + best_plan(instance).objective
    assert highs.getObjectiveValue() == pytest.approx(expected, abs=1e-3)


def test_the_flows_of_shipments_count_towards_a_model_s_size():
    customers = [ee.Customer(f"C{k}", k, 1) for k in range(100)]
    shipments = [ee.Shipment(f"C{k}", f"C{k + 1}", 1) for k in range(0, 100, 2)]
    instance = ee.Instance(depot=ee.Depot("D", 0, 0), customers=customers, shipments=shipments)
    with pytest.raises(ee.UnsupportedError, match="memory limit"):
        solve_milp(instance, memory_limit=1000)


@pytest.mark.parametrize("kind", SHIPMENT_KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(30)])
def test_random_instances(seed, kind):
    instance = without_alternatives(random_instance(seed, kind, None if seed else 4))
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize(
    ("seed", "kind"),
    [
        slow_unless(seed < 1 and kind != "shipments-location", seed, kind)
        for seed in range(10)
        for kind in SHIPMENT_KINDS
    ],
)
def test_copies_give_the_optimum_where_they_are_enough(seed, kind):
    instance = without_alternatives(random_instance(seed, kind, 4))
    instance = replace(instance, stations=instance.stations[:2], max_open_stations=None)
    result, flows = solve_milp(instance, station_copies=1), solve_milp(instance)
    if flows.solution is None:
        assert result.solution is None
        return
    stations = {station.id for station in instance.stations}
    stops = [(r.scenario, s) for r in flows.solution.routes for s in r.stops if s in stations]
    if len(stops) == len(set(stops)):
        assert result.objective == pytest.approx(flows.objective, rel=1e-6)
    elif result.solution is not None and not instance.fleet_first:
        assert result.objective >= flows.objective * (1 - 1e-6)
