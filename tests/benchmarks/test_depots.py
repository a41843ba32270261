"""The instances that the benchmarks build, and the suites that run them."""

import importlib
from argparse import Namespace
from pathlib import Path

import pytest

from evrp_exact import solve
from evrp_exact.batch import Outcome
from evrp_exact.formats import read
from evrp_exact.problem import Depot, VehicleType
from support.results import made_result
from support.shared import SHARED, read_rows, shared_path


@pytest.fixture
def load(monkeypatch):
    shared_path("literature/tables/koc-2015")
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module


def test_location_instance(load):
    instance = load("koc").location_instance("RC101", 15)
    assert [depot.id for depot in instance.depots] == ["D1", "D2", "D3", "D4"]
    assert instance.depots[1] == Depot("D2", 15, 52, opening_cost=19000, capacity=250)
    assert [customer.id for customer in instance.customers] == [str(k) for k in range(1, 16)]
    assert instance.leg("D1", "1").distance == pytest.approx(1450**0.5)
    assert instance.vehicle_types[0] == VehicleType("A", capacity=40, fixed_cost=60)


def test_location_values(load):
    values = load("koc").location_values(25)
    assert (len(values), sum(value.is_proved for value in values.values())) == (56, 16)
    assert values["C101"].reference.value == 82767.06
    assert not load("koc").location_values(50)["C101"].is_sound


@pytest.mark.parametrize("family", ["C1", "R1"])
def test_the_vehicles_agree_with_the_public_copy(load, family):
    lines = shared_path(f"benchmarks/fsmtw-liu-shen/{family}.txt").read_text().split()[1:]
    rows = [line.split(";") for line in lines]
    for column, cost_class in enumerate("ABC", start=2):
        assert load("koc").vehicle_types(family, cost_class) == tuple(
            VehicleType(row[0], capacity=int(row[1]), fixed_cost=int(row[column])) for row in rows
        )


def test_fleet_instances(load):
    koc = load("koc")
    by_time, by_distance = (koc.fleet_instance("C101B", variant) for variant in ("FT", "FD"))
    assert by_distance.vehicle_types[0] == VehicleType("A", capacity=100, fixed_cost=60)
    assert by_time.vehicle_types[0] == VehicleType(
        "A", capacity=100, fixed_cost=60, distance_cost=0, time_cost=1, unpaid_service=True
    )
    assert (by_time.depot.window, by_time.travel.rounding) == ((0, 1236), "none")
    assert [koc.fleet_value("C101B", v).value for v in ("FT", "FD")] == [2417.52, 2340.15]


@pytest.mark.slow
def test_a_mixed_fleet_on_r101_costs_what_a_listing_of_all_its_routes_gives(load):
    """Koç's table has 2222.56, which no plan attains."""
    result = solve(load("koc").fleet_instance("R101B", "FD"), time_limit=120)
    assert (result.status, result.objective) == ("optimal", pytest.approx(2228.672836))


@pytest.mark.slow
def test_a_location_routing_optimum_is_what_a_listing_of_all_routes_gives():
    """The table of best known values has 88293, which no plan attains."""
    result = solve(read(shared_path("benchmarks/lrp/prodhon/coord50-5-2.dat")), time_limit=120)
    assert (result.status, result.objective) == ("optimal", 88298)


def test_the_green_vrp_keeps_the_published_number_of_customers(load):
    sets = load("public_sets")
    files = sets.entries("gvrp")
    kept = {
        row["instance"]: len(sets.within_one_refuelling(read(file)).customers)
        - int(row["customers_served"])
        for row in read_rows(shared_path("benchmarks/gvrp-erdogan/values.csv"))
        for file in [files[row["instance"]].file]
    }
    # That file holds a customer fewer than its value was published for.
    assert {name: extra for name, extra in kept.items() if extra} == {"AS3_S2_10i6s": -1}


@pytest.mark.parametrize(
    ("suite", "count", "summary"),
    [
        ("koc_10", 56, "above a sound value of Koç's: R101 n=10 (+476.93), "),
        ("koc_10", 56, "marks as proved: C101 n=10 (-42675.76), "),
        ("cordeau", 15, "15 of 15 proved within 120 s"),
        ("lrp_small", 11, "Plans below it: coord20-5-1 prodhon (-14793.00), "),
        ("lrp_50", 8, "a plan and a bound on 8 of 8"),
        ("fleet_mix", 12, "FD: 6 of 6 proved"),
        ("alns", 24, "Set gvrp: above the best known: mean"),
    ],
)
def test_suites_on_made_up_results(load, monkeypatch, capsys, tmp_path, suite, count, summary):
    def all_proved(jobs, *_, **__):
        return [Outcome(name=j.name, result=made_result(40000, 40000), seconds=1) for j in jobs]

    monkeypatch.setattr(load("harness.bench"), "run_batch", all_proved)
    unset = dict.fromkeys(("time_limit", "only", "workers", "fresh"))
    bench = load("harness").Bench(Namespace(shared=SHARED, results=tmp_path, **unset), "depots")
    getattr(load("depots"), suite)(bench)
    assert len({run.outcome.name for run in bench.runs}) == count
    assert summary in capsys.readouterr().out
