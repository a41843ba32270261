"""The oracle's taper, load, slopes and periods agree with reasoning and with integer programs."""

import math
import random
from dataclasses import replace

import pytest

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
from support import oracle_routes
from support.milp import slow_unless
from support.oracle import best_plan
from support.oracle_curves import CurvedCharging
from support.oracle_lp import min_cost_of_places
from support.oracle_routes import route_cost
from support.random_curves import CURVE_KINDS, random_instance
from support.random_routes import random_route
from support.shared import EXPECTED_CURVE_CASES, assert_oracle_solves

SEEDS = [slow_unless(seed == 0, seed) for seed in range(8)]


class StrictCharging(CurvedCharging):
    """It gains nothing from the tolerance, so that its values are those found on paper."""

    slack = 1e-9


@pytest.fixture
def strict(monkeypatch):
    monkeypatch.setattr(oracle_routes, "charging_for", StrictCharging)


def optimum(instance):
    plan = best_plan(instance)
    return plan and plan.objective


def one_van(customers, stations=(), *, travel=None, objective="cost", recharge="partial", **van):
    return Instance(
        depot=Depot("D", 0, 0),
        customers=customers,
        stations=stations,
        vehicle_types=[VehicleType(count=1, **van)],
        travel=travel or Travel(),
        objective=objective,
        recharge=recharge,
    )


def one_way(ids, energies):
    """Roads of length 10 that exist only where they have an energy."""
    energy = [[energies.get(origin + target) for target in ids] for origin in ids]
    distance = [[None if cell is None else 10 for cell in row] for row in energy]
    return Travel(ids=list(ids), distance=distance, energy=energy)


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize("name", EXPECTED_CURVE_CASES)
def test_cases(name):
    assert_oracle_solves(name)


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize(("recharge", "charging"), [("partial", 20 + 30), ("full", 20 + 3 * 50)])
def test_shares_are_of_the_whole_capacity(recharge, charging):
    # It reaches S with 30 and needs 60, of which the last 10 lie above half of the capacity.
    station = Station("S", at="A", time_per_energy=1, taper=[(0.5, 3)])
    van = {"battery": Battery(100, initial=70, reserve=20), "objective": "vehicles-time"}
    instance = one_van([Customer("A", 40, 0)], [station], recharge=recharge, **van)
    assert optimum(instance) == pytest.approx(80 + charging, abs=1e-7)


def test_a_value_is_the_best_within_the_tolerance():
    station = Station("S", at="A", time_per_energy=1, taper=[(0.1, 1000)])
    van = {"battery": Battery(100, initial=70), "objective": "vehicles-time"}
    instance = one_van([Customer("A", 40, 0)], [station], **van)
    assert optimum(instance) == pytest.approx(80 + 1000 * (10 - 1e-6), abs=1e-7)


@pytest.mark.usefixtures("strict")
def test_coming_back_to_a_station_pays():
    # S is quicker than T below 20 and above 60, and only S has roads to the other places.
    s = Station("S", 0, 0, time_per_energy=1, taper=[(0.2, 4)])
    t = Station("T", 0, 0, time_per_energy=2, taper=[(0.6, 5)])
    travel = one_way("DSTA", {"DS": 0, "ST": 0, "TS": 0, "SA": 50, "AD": 50})
    a, battery = Customer("A", 0, 0), Battery(100, initial=0)
    instance = one_van([a], [s, t], travel=travel, objective="vehicles-time", battery=battery)
    assert route_cost(instance, *instance.vehicle_types, instance.depot, [s, a]) == pytest.approx(
        30 + 20 + 4 * 80
    )
    assert optimum(instance) == pytest.approx(50 + 20 + 2 * 40 + 4 * 40)


@pytest.mark.parametrize(("capacity", "distance"), [(75, 60), (65, None)])
def test_the_heavy_order_goes_first(capacity, distance):
    # The way round by A takes 60 + 0.01 * (15 * 60 + 25 * 10), and the other 60 + 0.01 * 2450.
    customers = [Customer("A", 15, 0, demand=50), Customer("B", 0, 20, demand=10)]
    instance = one_van(customers, battery=Battery(capacity, load_consumption=0.01))
    assert optimum(instance) == distance


def test_reloading_lightens_the_way_there():
    # With the order on board it takes 80 + 40; from R, 80 + 10.
    dock = Station("R", 30, 0, reload_time=0)
    battery = Battery(90, load_consumption=0.1)
    instance = one_van([Customer("A", 40, 0, demand=10)], [dock], battery=battery)
    assert optimum(instance) == 80
    assert optimum(replace(instance, stations=())) is None


@pytest.mark.parametrize(
    ("initial", "climb", "cost"), [(50, 50, 20), (50, 51, None), (20, 41, None)]
)
def test_a_descent_cannot_overfill_the_battery(initial, climb, cost):
    travel = one_way("DA", {"DA": -20, "AD": climb})
    instance = one_van([Customer("A", 0, 0)], travel=travel, battery=Battery(50, initial=initial))
    assert optimum(instance) == cost


def test_energy_that_a_descent_cannot_store_is_paid_for():
    travel = one_way("DA", {"DA": -20, "AD": 30})
    instance = one_van([Customer("A", 0, 0)], travel=travel, battery=Battery(50, initial=45))
    assert optimum(replace(instance, depot=Depot("D", 0, 0, energy_price=2))) == 20 + 2 * 25


RUSH = Travel(periods=[Period(0, 0.5), Period(100, 2)])


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize(
    ("objective", "van", "value"),
    [
        # It must leave by 90 to be at A at 110: 10 slowly and 10 quickly, and then 12.5 back.
        ("vehicles-driving-time", {}, 20 + 12.5),
        ("vehicles-time", {}, 100),
        ("vehicles-time", {"max_duration": 62.5}, 112.5),
        ("vehicles-time", {"max_duration": 32}, None),
        ("cost", {"time_cost": 1}, 50 + 32.5),
        ("cost", {"time_cost": 1, "departure": "opening"}, 50 + 100),
        ("cost", {"time_cost": 1, "departure": "opening", "driving_cost": 2}, 50 + 122.5 + 65),
    ],
)
def test_waiting_for_the_rush_to_end_pays(objective, van, value):
    customers = [Customer("A", 25, 0, window=(0, 110))]
    instance = one_van(customers, travel=RUSH, objective=objective, **van)
    assert optimum(instance) == pytest.approx(value)


@pytest.mark.usefixtures("strict")
def test_waiting_after_service_pays():
    customers = [Customer("A", 25, 0, window=(0, 50))]
    instance = one_van(customers, travel=RUSH, objective="vehicles-driving-time")
    assert optimum(instance) == pytest.approx(50 + 12.5)


@pytest.mark.usefixtures("strict")
@pytest.mark.parametrize("kind", CURVE_KINDS)
@pytest.mark.parametrize("seed", SEEDS)
def test_route_costs_agree_with_an_integer_program(kind, seed):
    rng, feasible = random.Random(seed), 0
    for draw in range(100 * seed, 100 * seed + 100):
        instance = random_instance(draw, kind)
        for _ in range(4):
            route = random_route(instance, rng)
            cost = route_cost(instance, *route)
            if cost < math.inf or rng.random() < 0.1:
                expected = min_cost_of_places(instance, *route)
                assert cost == pytest.approx(expected, abs=1e-6), (draw, route)
                feasible += cost < math.inf
        if feasible >= (25 if seed else 6):
            return
    pytest.fail("too few routes are feasible")


@pytest.mark.parametrize(
    "kind", [slow_unless(False, "chargers"), "reserve", "shift", "load-energy", "rates-shift"]
)
@pytest.mark.parametrize("seed", SEEDS)
def test_unions_of_sets_agree_with_the_simpler_forms(kind, seed, monkeypatch):
    instances = [random_instance(draw, kind, 3) for draw in range(4 * seed, 4 * seed + 4)]
    expected = list(map(optimum, instances))
    monkeypatch.setattr(oracle_routes, "charging_for", StrictCharging)
    assert any(expected)
    assert list(map(optimum, instances)) == pytest.approx(expected, abs=1e-5)


def each(instance, part, change):
    return replace(instance, **{part: list(map(change, getattr(instance, part)))})


def with_types(**fields):
    return lambda instance: each(instance, "vehicle_types", lambda kind: replace(kind, **fields))


def with_chargers(**fields):
    def changed(station):
        chargers = [replace(charger, **fields) for charger in station.all_chargers]
        return replace(station, time_per_energy=None, price=None, taper=(), chargers=chargers)

    return lambda instance: each(instance, "stations", changed)


def with_travel(instance, change):
    kinds = [replace(k, travel=k.travel and change(k.travel)) for k in instance.vehicle_types]
    return replace(instance, travel=change(instance.travel), vehicle_types=kinds)


def weightless(instance):
    def lifted(kind):
        return replace(kind, battery=kind.battery and replace(kind.battery, load_consumption=0))

    return each(
        with_travel(instance, lambda t: replace(t, energy_per_load=None)), "vehicle_types", lifted
    )


def regaining_nothing(instance):
    def raised(matrix):
        return matrix and [[cell and max(0, cell) for cell in row] for row in matrix]

    return with_travel(
        instance,
        lambda t: replace(t, energy=raised(t.energy), energy_per_load=raised(t.energy_per_load)),
    )


LIFTS = {
    "taper": with_chargers(taper=()),
    "prices": with_chargers(price=None),
    "load": weightless,
    "descents": regaining_nothing,
    "periods": lambda instance: with_travel(instance, lambda travel: replace(travel, periods=())),
    "free start": with_types(departure="opening"),
    **{name: with_types(**{name: None}) for name in ("max_duration", "max_distance")},
    **{name: with_types(**{name: 0}) for name in ("time_cost", "load_cost")},
}
# On how many of 40 seeds lifting a rule must change the optimum.
BINDING = {
    "taper": {"taper": 8},
    "taper-prices": {"taper": 12, "prices": 8, "free start": 8},
    "load-energy": {"load": 12},
    "slopes": {"descents": 12, "load": 4},
    "load-taper": {"taper": 12, "load": 12},
    "periods": {"periods": 20, "free start": 4, "max_duration": 2},
    "periods-full": {"periods": 16, "free start": 2},
    "periods-partial": {"periods": 12},
    "rates-shift": {"time_cost": 12, "free start": 8, "load_cost": 8, "max_distance": 2},
    "curves-mixed": {"taper": 2, "load": 4, "descents": 2, "periods": 8},
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", CURVE_KINDS)
def test_most_random_instances_are_feasible_and_their_rules_bind(kind):
    instances = [random_instance(seed, kind) for seed in range(40)]
    solved = [(one, value) for one in instances if (value := optimum(one)) is not None]
    assert len(solved) >= 25
    for rule, least in BINDING[kind].items():
        changed = [optimum(LIFTS[rule](one)) != pytest.approx(v, abs=1e-3) for one, v in solved]
        assert sum(changed) >= least, rule
