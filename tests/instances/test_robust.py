from collections import Counter
from dataclasses import replace

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import generate, with_scenarios
from evrp_exact.instances.units import in_other_units
from evrp_exact.problem import InputError
from support.awkward import AWKWARD
from support.awkward_extensions import AWKWARD_EXTENSIONS
from support.oracle import best_plan
from support.own_trips import unservable_orders
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance
from support.shared import shared_path


def all_built(instance):
    return replace(instance, stations=[replace(s, opening_cost=None) for s in instance.stations])


def orders(instance):
    return [customer for day in instance.days for customer in day.customers]


def test_scale_and_costs():
    source = read("town")
    instance = with_scenarios(source)
    (vehicle,) = instance.vehicle_types
    assert max(instance.leg("D", c.id).distance for c in instance.customers) == pytest.approx(120)
    assert instance.depot.window == pytest.approx((0, 540))
    assert (vehicle.fixed_cost, vehicle.distance_cost) == (36.66, 0.0522)
    assert vehicle.battery.consumption == 0.76
    assert [s.opening_cost for s in instance.stations] == [None] + [14.79] * (6 + 25)
    assert (instance.objective, instance.recharge) == ("cost", "partial")
    assert with_scenarios(source, battery=300).vehicle_types[0].battery.capacity == 300


def test_the_source_rate_stays_only_where_it_is_needed():
    roomy = with_scenarios(AWKWARD["charges-during-service-full"], battery=200)
    assert roomy.stations[0].time_per_energy == pytest.approx(1 / 0.73)
    # The drive alone takes the whole day.
    assert with_scenarios(AWKWARD["instant-twin-stations-full"], battery=100).stations[
        0
    ].time_per_energy == pytest.approx(0)


def test_a_quarter_order_every_day_and_the_rest_once():
    days_with_order = Counter(customer.id for customer in orders(with_scenarios(read("city"))))
    assert Counter(days_with_order.values()) == {5: 25, 1: 75}


def test_each_degree_varies_one_thing_more():
    first, second, third = (with_scenarios(read("town"), degree, seed=7) for degree in (1, 2, 3))
    assert set(orders(first)) == set(first.customers)

    def differences(one, other):
        pairs = list(zip(orders(one), orders(other), strict=True))
        fields = ("id", "demand", "service", "window")
        return {f for f in fields for a, b in pairs if getattr(a, f) != getattr(b, f)}

    assert differences(first, second) == {"demand"}
    assert differences(second, third) == {"window"}
    demands = [customer.demand for customer in first.customers]
    for before, after in zip(orders(first), orders(third), strict=True):
        assert min(demands) <= after.demand <= max(demands)
        width = before.window[1] - before.window[0]
        assert after.window[1] - after.window[0] == pytest.approx(width)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["evrptw", "matrix"])
def test_what_could_be_served_alone_still_can(kind):
    sources = (random_instance(seed, kind) for seed in range(60))
    sources = [s for s in sources if s.stations and not unservable_orders(s)]
    assert len(sources) > 20
    for source in sources:
        assert unservable_orders(all_built(with_scenarios(source, 3))) == [], source.name


@pytest.mark.slow
def test_schneider_files_stay_feasible():
    paths = sorted(shared_path("benchmarks/evrptw-schneider").glob("*C1[05].txt"))
    assert paths
    for path in paths:
        assert unservable_orders(all_built(with_scenarios(read(path), 3))) == [], path.name


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (generate("relrp", 3), "scenarios already"),
        (generate("mixed", 3), "several vehicle types"),
        (generate("cvrp", 3), "no vehicle that uses energy"),
        (AWKWARD["no-station"], "no station"),
        (generate("reload", 3), "reloading stations"),
        (generate("chargers", 3), "charger types"),
        (generate("swap", 3), "stop times"),
        (read("village", reserve=1), "a battery reserve"),
        (AWKWARD_EXTENSIONS["loop-saves-time-full"], "unequal charging rates"),
        (AWKWARD_EXTENSIONS["surplus-earns-nothing-full"], "stations with a price"),
    ],
)
def test_other_sources_are_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        with_scenarios(source)


@pytest.mark.parametrize("kind", KINDS + EXTENSION_KINDS)
@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(s, marks=pytest.mark.slow) for s in range(2, 8))]
)
def test_other_units_are_the_same_problem(kind, seed):
    instance = random_instance(seed, kind, customers=3)
    before = best_plan(instance)
    after = best_plan(in_other_units(instance, distance=1000, time=60, energy=0.1))
    factor = 1 if instance.has_costs else 60 if instance.objective == "vehicles-time" else 1000
    assert (after and after.objective) == pytest.approx(before and factor * before.objective)
