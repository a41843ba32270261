"""The makers of instances with facilities, swaps and charger types, and their bundled examples."""

from dataclasses import replace

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import generate, with_chargers, with_facilities, with_swaps
from evrp_exact.problem import InputError
from evrp_exact.solve import solve
from support.awkward import AWKWARD
from support.oracle import best_plan
from support.random_instances import random_instance
from support.shared import shared_path

VILLAGE = read("village")


def test_each_site_offers_three_facilities():
    instance = with_facilities(VILLAGE, battery=150, capacity=500, reload_time=9, reload_cost=5.21)
    offers = [
        (s.id, bool(s.all_chargers), s.reload_time, s.opening_cost)
        for s in instance.stations
        if s.site == "S1"
    ]
    assert offers == [
        ("S1", True, None, 14.79),
        ("S1-reload", False, 9, 5.21),
        ("S1-both", True, 9, 15),
    ]
    assert {s.id for s in instance.stations if not s.site} == {
        "S0",
        *(f"at-C{n}" for n in range(1, 6)),
    }
    assert max(instance.leg("D", c.id).distance for c in instance.customers) == pytest.approx(120)
    (vehicle,) = instance.vehicle_types
    assert (vehicle.capacity, vehicle.battery.capacity) == (500, 150)
    assert with_facilities(VILLAGE, combined_cost=0).places["S2-both"].opening_cost == 0


def test_the_forms_of_a_site_share_its_place_in_a_matrix():
    instance = with_facilities(random_instance(0, "matrix", customers=12))
    forms = [station for station in instance.stations if station.site]
    assert forms
    for form in forms:
        for other in instance.places:
            assert instance.leg(form.id, other) == instance.leg(form.site, other)
            assert instance.leg(other, form.id) == instance.leg(other, form.site)


def test_swaps():
    instance = with_swaps(replace(VILLAGE, recharge="partial"))
    assert {(s.time_per_energy, round(s.stop_time, 9)) for s in instance.stations} == {(0, 4.2)}
    assert (instance.objective, instance.recharge) == ("vehicles-distance", "full")
    located = with_swaps(VILLAGE, swap_time=0, opening_cost=7)
    assert [(s.stop_time, s.opening_cost) for s in located.stations] == [(0, None), (0, 7), (0, 7)]
    assert located.objective == "cost"


def test_charger_types():
    instance = with_chargers(VILLAGE, fast_factor=0.18)
    (chargers,) = {station.chargers for station in instance.stations}
    assert [c.time_per_energy for c in chargers] == pytest.approx([0.6, 0.108, 0.048])
    assert [(c.id, c.price) for c in chargers] == [("slow", 1), ("fast", 1.1), ("rapid", 1.2)]


def test_with_time_to_spare_the_cost_is_the_energy_used():
    # 50 of driving, with no window that would call for a more expensive charger.
    plan = best_plan(with_chargers(AWKWARD["two-stations-in-a-row-partial"]))
    assert plan.objective == pytest.approx(50)


@pytest.mark.slow
def test_charger_types_give_the_published_cost():
    path = shared_path("benchmarks/evrptw-schneider/c101C5.txt")
    plan = best_plan(with_chargers(read(path, recharge="partial")))
    assert (plan.vehicles, plan.objective) == (2, pytest.approx(250.69, abs=0.005))


@pytest.mark.parametrize(
    ("make", "source", "options", "cause"),
    [
        (with_facilities, generate("reload", 3), {}, "facilities are made from an EVRPTW instance"),
        (with_facilities, VILLAGE, {"reload_time": None}, "reload_time must be a number"),
        (with_facilities, VILLAGE, {"reload_cost": -1}, "reload_cost must not be negative"),
        (with_facilities, VILLAGE, {"combined_cost": -1}, "combined_cost must not be negative"),
        (with_facilities, VILLAGE, {"capacity": -1}, "capacity must not be negative"),
        (with_swaps, generate("cvrp", 3), {}, "no vehicle with a battery"),
        (with_swaps, AWKWARD["no-station"], {}, "no station"),
        (with_swaps, generate("reload", 3), {}, "reloading stations"),
        (with_swaps, VILLAGE, {"swap_time": -1}, "swap_time must not be negative"),
        (with_swaps, VILLAGE, {"opening_cost": "7"}, "opening_cost must be a number"),
        (with_chargers, generate("chargers", 3), {}, "charger types already"),
        (with_chargers, generate("elrp", 3), {}, "candidate stations"),
        (with_chargers, VILLAGE, {"fast_factor": -1}, "fast_factor must not be negative"),
    ],
)
def test_refusals(make, source, options, cause):
    with pytest.raises(InputError, match=cause):
        make(source, **options)


def without_reloading(instance):
    return replace(instance, stations=[s for s in instance.stations if not s.reloads])


def with_slow_swaps(instance):
    return replace(instance, stations=[replace(s, stop_time=60) for s in instance.stations])


def with_one_type(instance):
    stations = [replace(s, chargers=s.chargers[-1:]) for s in instance.stations]
    return replace(instance, stations=stations)


def with_full_recharge(instance):
    return replace(instance, recharge="full")


def with_double_reserve(instance):
    (kind,) = instance.vehicle_types
    battery = replace(kind.battery, reserve=2 * kind.battery.reserve)
    return replace(instance, vehicle_types=[replace(kind, battery=battery)])


@pytest.mark.parametrize(
    ("name", "worsened"),
    [
        ("reloading", without_reloading),
        ("swap", with_slow_swaps),
        pytest.param("chargers", with_one_type, marks=pytest.mark.slow),
        ("total-time", with_full_recharge),
        ("reserve", with_double_reserve),
    ],
)
def test_an_example_is_proved_and_depends_on_its_feature(name, worsened):
    instance = read(name)
    result, best, worse = solve(instance), best_plan(instance), best_plan(worsened(instance))
    assert (result.status, result.objective) == ("optimal", pytest.approx(best.objective))
    assert (
        worse is None or worse.objective > best.objective + 0.01 or worse.vehicles > best.vehicles
    )
