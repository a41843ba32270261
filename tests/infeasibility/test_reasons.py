import math
import re
from dataclasses import replace

import pytest

from evrp_exact.infeasibility.reasons import explain_infeasibility, plain_reason
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    Instance,
    Order,
    Scenario,
    Station,
    Travel,
    VehicleType,
)
from support.awkward_extensions import AWKWARD_EXTENSIONS, AWKWARD_EXTENSIONS_OPTIMA
from support.oracle import best_plan, feasible_routes
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance


def is_feasible(instance):
    if instance.objective in ("vehicles-cost", "vehicles-time"):
        instance = replace(instance, objective="distance")  # which is quicker to enumerate
    return best_plan(instance) is not None


def reasons(customers, *types, closes=None, **fields):
    instance = Instance(
        depot=Depot("D", 0, 0, window=(0, closes)),
        customers=customers,
        vehicle_types=types or [VehicleType()],
        **fields,
    )
    assert not is_feasible(instance)
    return explain_infeasibility(instance, is_feasible)


def electric(capacity, **fields):
    return VehicleType("ev", battery=Battery(capacity), **fields)


def site(name, x, **fields):
    return Station(name, x, 0, time_per_energy=1, **fields)


def one_way(**arcs):
    ids = sorted(set("".join(arcs)))
    return Travel(ids=ids, distance=[[arcs.get(a + b) for b in ids] for a in ids])


def test_out_of_range():
    customers = [Customer("A", 32, 0), Customer("B", 29, 0)]
    assert reasons(customers, electric(20), stations=[site("S", 20)]) == (
        "customer A cannot be served: no station brings it within range: getting there and on to "
        "a station or the depot takes 4 more energy than a vehicle can have",
    )


def test_a_station_that_is_itself_out_of_reach_does_not_help():
    (reason,) = reasons([Customer("A", 32, 0)], electric(20), stations=[site("S", 30)])
    assert "no station brings it within range" in reason


def test_windows():
    customers = [Customer("A", 10, 0, window=(0, 8)), Customer("B", 9, 0, window=(45, 50))]
    assert reasons(customers, closes=50) == (
        "customer A cannot be served: its window closes at 8, but no vehicle can be there "
        "before 10",
        "customer B cannot be served: the depot closes at 50, but a vehicle that serves it cannot "
        "be back before 54",
    )


def test_a_window_that_charging_rules_out():
    customers = [Customer("A", 25, 0, window=(0, 30))]
    (reason,) = reasons(customers, electric(20), stations=[site("S", 20)])
    assert reason.startswith("customer A cannot be served: the charging that it takes")


def test_demand_above_every_capacity():
    types = VehicleType("van", capacity=5), VehicleType("lorry", capacity=8)
    customers = [Customer("A", 1, 0, demand=9), Customer("B", 1, 0, demand=9, carrier_cost=1)]
    assert reasons(customers, *types) == (
        "customer A cannot be served: its demand of 9 is above every capacity, the largest being 8",
    )


def test_each_type_may_fail_in_its_own_way():
    (reason,) = reasons(
        [Customer("A", 9, 0, demand=9)], VehicleType("van", capacity=5), electric(1)
    )
    assert re.search("with type van, its demand .*; with type ev, no station", reason)


def test_a_customer_that_is_reached_after_another_is_not_blamed():
    customers = [Customer("A"), Customer("B", window=(0, 3)), Customer("C", window=(0, 3))]
    travel = one_way(DA=1, AB=1, DB=9, BD=1, DC=9, CD=1)
    (reason,) = reasons(customers, travel=travel)
    assert reason.startswith("customer C cannot be served")


def test_two_customers_that_depend_on_the_same_one():
    travel = one_way(DA=1, AB=1, AC=1, BD=1, CD=1)
    (reason,) = reasons([Customer(name) for name in "ABC"], travel=travel)
    assert "some depend on the same customer" in reason


def crowd(size, demand=6):
    return [Customer(f"C{index}", 1, 0, demand=demand) for index in range(size)]


def test_the_fleet_that_is_short():
    assert reasons(crowd(3), VehicleType(capacity=10, count=2)) == (
        "the fleet is 1 short: a plan needs 3 vehicles, not 2",
    )
    assert reasons(crowd(6), VehicleType(capacity=10, count=3), max_vehicles=1) == (
        "the demand that must go by vehicle is 36, but the fleet of 1 vehicle carries at most 10",
        "the fleet is 5 short: a plan needs 6 vehicles, not 1",
    )


def test_the_type_that_is_short():
    types = VehicleType("lorry", capacity=10, count=1), VehicleType("van", capacity=5, count=4)
    assert reasons(crowd(2), *types) == (
        "the fleet is too small: with 2 vehicles of type lorry instead of 1 there is a plan",
    )


APART = [Customer("A", 15, 0), Customer("B", -15, 0)]
SITES = [site("S", 15, opening_cost=1), site("T", -15, opening_cost=1)]
TOO_FEW = "too few stations are allowed: a plan must open 2 stations, but the limit is 1"


def test_too_few_stations():
    assert reasons(APART, electric(20), stations=SITES, max_open_stations=1) == (TOO_FEW,)


def test_scenarios_that_fail_only_together():
    days = [Scenario("mon", [Order("A")]), Scenario("tue", [Order("B")])]
    found = reasons(APART, electric(20), stations=SITES, max_open_stations=1, scenarios=days)
    assert found[0].startswith("each scenario has a plan of its own")
    assert found[1:] == (TOO_FEW,)


def test_the_scenario_that_fails():
    days = [Scenario("mon", [Order("C0")]), Scenario("tue", [Order(f"C{i}") for i in range(3)])]
    assert reasons(crowd(3), VehicleType(capacity=10, count=2), scenarios=days) == (
        "in scenario tue, the fleet is 1 short: a plan needs 3 vehicles, not 2",
    )


def test_a_fleet_that_reloads_is_not_blamed_for_its_load():
    dock = Station("R", 1, 0, reload_time=5)
    van = VehicleType(capacity=10, count=1)
    assert reasons(crowd(3), van, stations=[dock], closes=7) == (
        "the fleet is 1 short: a plan needs 2 vehicles, not 1",
    )


def test_a_reserve_shortens_the_range():
    kind = VehicleType(battery=Battery(23, reserve=5))
    dock = Station("R", 10, 0, reload_time=0)
    (reason,) = reasons([Customer("A", 10, 0)], kind, stations=[dock])
    assert reason.endswith("takes 2 more energy than a vehicle can have above its reserve")


def test_a_dock_on_the_only_way_takes_its_time():
    dock, travel = Station("R", reload_time=4, stop_time=1), one_way(DR=1, RA=1, AD=1)
    (reason,) = reasons([Customer("A", window=(0, 6))], stations=[dock], travel=travel)
    assert reason.endswith("no vehicle can be there before 7")


def test_a_site_that_two_customers_need():
    rivals = [replace(station, site="X") for station in SITES]
    assert reasons(APART, electric(20), stations=rivals) == (
        "one station a site is too few: with several on a site there is a plan",
    )


@pytest.mark.parametrize("name", [n for n, best in AWKWARD_EXTENSIONS_OPTIMA.items() if not best])
def test_reasons_at_the_edges_of_the_rules(name):
    instance = AWKWARD_EXTENSIONS[name]
    (reason, *_) = explain_infeasibility(instance, is_feasible)
    assert "cannot be served" in reason
    check_reason(instance, reason)


def test_only_the_culprit_is_solved_for_and_on_its_own():
    ring = [Customer(f"C{i}", 35 + 4 * math.cos(i), 4 * math.sin(i)) for i in range(300)]
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=[*ring, Customer("late", 35, 0, window=(0, 40))],
        stations=[site("S", 18), site("T", 34)],
        vehicle_types=[electric(20)],
    )
    sizes = []

    def counting(variant):
        sizes.append(len(variant.customers))
        return is_feasible(variant)

    (reason,) = explain_infeasibility(instance, counting)
    assert reason.startswith("customer late cannot be served: the charging")
    assert sizes == [1, 1]


def test_a_long_list_is_cut():
    found = reasons(crowd(12), VehicleType(capacity=1))
    assert found[9:] == ("there are 3 more reasons of this kind",)


@pytest.mark.parametrize("answers", range(3))
def test_what_was_not_solved_in_time_is_not_claimed(answers):
    instance = Instance(
        depot=Depot("D", 0, 0),
        customers=crowd(5),
        vehicle_types=[VehicleType(capacity=10, count=3)],
    )
    left = iter(range(answers))
    found = explain_infeasibility(instance, lambda v: next((is_feasible(v) for _ in left), None))
    assert len(found) == 1
    assert not re.search(r"\d", found[0])


def tightened(instance):
    """Variants that tend to be infeasible for different reasons."""
    yield instance
    yield replace(instance, max_vehicles=1)
    yield replace(instance, max_vehicles=0)
    yield replace(instance, max_open_stations=0)
    yield replace(instance, stations=instance.stations[:1])
    if window := instance.depot.window:
        yield replace(instance, depot=replace(instance.depot, window=(window[0], window[0] + 110)))


def check_reason(instance, reason):
    if match := re.match(r"in scenario (\S+), ", reason):
        day = [scenario.id for scenario in instance.scenarios].index(match[1])
        instance = replace(instance, scenarios=[instance.scenarios[day]])
        assert not is_feasible(instance)
    if match := re.search(r"customer (\S+) cannot be served", reason):
        for kind in instance.vehicle_types:
            assert all(match[1] not in r.customers for r in feasible_routes(instance, 0, kind))
    if match := re.search(r"a plan must open (\d+)", reason):
        assert is_feasible(replace(instance, max_open_stations=int(match[1])))
        assert not is_feasible(replace(instance, max_open_stations=int(match[1]) - 1))
    if match := re.search(r"a plan needs (\d+)", reason):
        if len(instance.vehicle_types) == 1:
            instance = replace(
                instance, vehicle_types=[replace(instance.vehicle_types[0], count=None)]
            )
        assert is_feasible(replace(instance, max_vehicles=int(match[1])))
        assert not is_feasible(replace(instance, max_vehicles=int(match[1]) - 1))
    if "must go by vehicle" in reason:
        assert not any(station.reloads for station in instance.stations)
    assert "within all limits at once" not in reason


@pytest.mark.parametrize("kind", [*KINDS, *EXTENSION_KINDS])
@pytest.mark.parametrize(
    ("seeds", "size"), [(range(3), 3), pytest.param(range(3, 40), 4, marks=pytest.mark.slow)]
)
def test_reasons_are_true(kind, seeds, size):
    if kind in ("reload", "chargers", "time"):
        size = 2  # the oracle is slow on these
    variants = [v for seed in seeds for v in tightened(random_instance(seed, kind, size))]
    infeasible = [variant for variant in variants if not is_feasible(variant)]
    assert infeasible
    plain = [variant for variant in variants if plain_reason(variant, lambda: None)]
    assert plain
    assert all(variant in infeasible for variant in plain)
    for instance in infeasible:
        found = explain_infeasibility(instance, is_feasible)
        assert found
        for reason in found:
            check_reason(instance, reason)
