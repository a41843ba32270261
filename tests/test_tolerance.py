"""The validator and every method agree on plans that exceed a limit by just the tolerance."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

import evrp_exact as ee
from support.shared import CASES

WAYS = [
    pytest.param({"method": "bpc"}, id="bpc"),
    pytest.param({"method": "bpc", "iterations": 0}, id="bpc alone"),
    pytest.param({"method": "milp"}, id="milp"),
    pytest.param({"method": "milp", "iterations": 0}, id="milp alone"),
    pytest.param({"method": "alns"}, id="alns"),
]
LIMITS = ["load", "range", "reserve", "station", "charging", "window", "hours", "unix time"]


def assert_finds(instance, optimum, way):
    result = ee.solve(instance, **way)
    assert result.status == "optimal" or way["method"] == "alns"
    assert result.objective == pytest.approx(optimum, rel=1e-12)
    assert result.lower_bound <= optimum * (1 + 1e-12)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("name", "route", "optimum"),
    [
        ("range-optimal", "AB", 50.000001),
        ("range-infeasible", "AB", 50.000001),
        ("hours-milp-error", "A", 20),
    ],
)
def test_thirds_rounded_to_six_decimals(name, route, optimum, way):
    instance = ee.read(CASES / "inputs" / f"{name}.json")
    assert ee.validate(instance, [list(route)]).valid
    assert_finds(instance, optimum, way)


def on_the_edge(seed, limit, millionths):
    """A ring of cheap arcs, and the route along it, which exceeds a limit by these millionths."""
    rng = random.Random(f"{limit} {seed}")
    size = rng.choice([1, 10, 1000])

    def figure():
        return round(size * rng.randint(30, 60) / rng.choice([3, 6, 7, 9]), 6)

    def just_under(*parts):
        return round(sum(parts) - millionths * 1e-6, 6)

    has_station = limit in ("station", "charging")
    ring = ["D", "A", *(["S"] if has_station else []), "B", "C"]
    arcs = {arc: figure() for arc in pairwise([*ring, "D"])}
    legs = list(arcs.values())
    distance = [[0 if a == b else arcs.get((a, b), 25 * size) for b in ring] for a in ring]
    demands, services = ([figure() for _ in "ABC"] for _ in range(2))
    opens = 1_700_000_000 if limit == "unix time" else rng.choice([0, 8])
    if limit == "unix time":
        millionths *= 15  # what rounding is forgiven grows with the figures

    capacity = battery = closes = window = None
    rate = 0
    if limit == "load":
        capacity = just_under(*demands)
    elif limit == "range":
        battery = ee.Battery(just_under(*legs))
    elif limit == "reserve":
        reserve = figure()
        battery = ee.Battery(just_under(reserve, *legs, *legs), 2, reserve=reserve)
    elif limit == "station":
        battery = ee.Battery(just_under(max(sum(legs[:2]), sum(legs[2:]))))
    elif limit == "charging":
        battery, rate = ee.Battery(round(max(sum(legs[:2]), sum(legs[2:])), 6)), 1
        closes = just_under(opens, *legs, *services, *legs[:2])
    elif limit == "window":
        window = 0, just_under(opens, *legs[:-1], *services[:-1])
    else:
        closes = just_under(opens, *legs, *services)
    instance = ee.Instance(
        depot=ee.Depot("D", window=(opens, closes or opens + 1000 * size)),
        customers=[
            ee.Customer(
                name, demand=demand, service=service, window=window if name == "C" else None
            )
            for name, demand, service in zip("ABC", demands, services, strict=True)
        ],
        stations=[ee.Station("S", time_per_energy=rate)] if has_station else [],
        vehicle_types=[ee.VehicleType(capacity=capacity, battery=battery)],
        travel=ee.Travel(ids=ring, distance=distance),
        objective="distance",
        recharge=rng.choice(["full", "partial"]) if limit == "station" else "full",
        max_vehicles=rng.choice([None, 1]),
    )
    return instance, ring[1:]


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_every_method_accepts_what_the_validator_does(limit, seeds, way):
    for seed in seeds:
        instance, route = on_the_edge(seed, limit, millionths=1)
        report = ee.validate(instance, [route])
        assert report.valid
        assert_finds(instance, report.objective, way)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("limit", LIMITS)
def test_every_method_rejects_what_the_validator_does(limit, way):
    for seed in range(2):
        instance, route = on_the_edge(seed, limit, millionths=4 if limit == "unix time" else 2)
        assert not ee.validate(instance, [route]).valid
        result = ee.solve(instance, **way)
        if result.solution is None:
            assert result.status == "infeasible" or way["method"] == "alns"
        else:
            assert result.objective > ee.validate(instance, [route]).objective


def with_idle_curves(instance, rule):
    """The same limits, but for a route model with curves."""
    travel, (kind,) = instance.travel, instance.vehicle_types
    if rule == "periods":
        opens = instance.depot.window[0]
        periods = [ee.Period(opens + delay, 4) for delay in (0, 7, 70, 7000)]
        return replace(instance, travel=replace(travel, speed=0.25, periods=periods))
    battery = replace(kind.battery or ee.Battery(1, 0), load_consumption=1)
    travel = replace(travel, energy_per_load=[[0] * len(travel.ids) for _ in travel.ids])
    return replace(instance, travel=travel, vehicle_types=[replace(kind, battery=battery)])


@pytest.mark.parametrize("rule", ["periods", "load"])
@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize(
    "seeds", [range(4), pytest.param(range(4, 60), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_models_with_curves_draw_the_same_line(limit, seeds, rule):
    for seed in seeds:
        for millionths in (1, 4):
            plain, route = on_the_edge(seed, limit, millionths)
            instance = with_idle_curves(plain, rule)
            assert ee.validate(instance, [route]).valid == (millionths == 1)
            result, expected = (ee.solve(each, iterations=0) for each in (instance, plain))
            assert result.status == expected.status
            assert result.objective == pytest.approx(expected.objective)
