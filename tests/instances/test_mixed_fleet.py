import math

import pytest

from evrp_exact.formats import read
from evrp_exact.instances import mixed_fleet
from evrp_exact.problem import InputError
from evrp_exact.solve import solve
from support.command import run_command
from support.samples import SAMPLES, sample_text
from support.shared import read_rows, shared_path

NAME = "pollution-routing.txt"
SOURCE = SAMPLES / NAME


def counts(instance):
    return tuple(kind.count for kind in instance.vehicle_types)


def test_the_vehicles_use_what_the_thesis_figures_give():
    instance = mixed_fleet(SOURCE, objective="cost", battery_cost=True)
    electric, diesel = instance.vehicle_types
    battery = electric.battery
    for load, kwh, litres in ((0, 0.605, 0.182), (3650, 0.736, 0.213)):
        assert battery.consumption + load * battery.load_consumption == pytest.approx(kwh, abs=5e-4)
        fuel_cost = diesel.distance_cost + load * diesel.load_cost
        assert fuel_cost / 1.07 == pytest.approx(litres, abs=5e-4)
    assert (electric.distance_cost, instance.depot.energy_price) == (0.1989, 0.1106)
    assert mixed_fleet(SOURCE, objective="cost").vehicle_types[0].distance_cost == 0
    assert electric.time_cost == diesel.time_cost == 13.1368 / 60
    assert electric.departure == diesel.departure == "opening"
    assert (instance.objective, instance.recharge, diesel.battery) == ("cost", "full", None)


def test_the_file_is_in_km_and_minutes():
    instance = mixed_fleet(SOURCE)
    rows = [line.split() for line in sample_text(NAME).splitlines() if line][3:]
    metres = float(rows[2][5])
    assert instance.leg("2", "5") == pytest.approx((metres / 1000, metres / 25 / 60))
    demand, *seconds = map(float, rows[11 + 4][-4:])
    customer = instance.places["4"]
    assert customer.demand == demand
    assert [*customer.window, customer.service] == pytest.approx([s / 60 for s in seconds])


def test_stations_are_stops_of_their_own_on_drawn_sites():
    drawn = [mixed_fleet(SOURCE, seed=seed) for seed in (0, 0, 1, 2, 3)]
    assert drawn[0] == drawn[1]
    assert len({instance.stations for instance in drawn}) > 2
    for instance in drawn:
        at_depot, other = instance.stations
        assert (at_depot.id, other.at) == ("S0", None)
        for station in instance.stations:
            for place in instance.places:
                assert instance.leg(station.id, place) == instance.leg(station.id[1:], place)
                assert instance.leg(place, station.id) == instance.leg(place, station.id[1:])


@pytest.mark.parametrize(
    ("given", "fleet"),
    [
        ({}, (1, 1)),
        ({"electric": 0}, (0, 2)),
        ({"electric": 3}, (3, 0)),
        ({"diesel": 0}, (2, 0)),
        ({"electric": 4, "diesel": 5}, (4, 5)),
    ],
)
def test_fleet_sizes(given, fleet):
    assert counts(mixed_fleet(SOURCE, **given)) == fleet


@pytest.mark.parametrize(
    ("options", "old", "new", "message"),
    [
        ({"objective": "vehicles-time"}, "", "", "must be one of distance, cost"),
        ({"battery_cost": True}, "", "", "add --objective cost"),
        ({"electric": -1}, "", "", "electric must be a whole number"),
        ({}, "6350\t3650", "6350", "no pollution-routing file"),
        ({}, "20\t90", "90\t20", "line 5: 90 to 20 km/h is not a range"),
        ({}, "10\n", "11\n", "line 7: expected 12 distances, but found 11"),
        ({}, "10\n", "9000\n", "the limit of 5000"),
        ({}, "\n2\tBirch", "\n1\tBirch", "duplicate id '1'"),
        ({}, "\n2\tBirch", "\n#", "but there are 21 in all; is it cut short"),
    ],
)
def test_bad_input(tmp_path, options, old, new, message):
    (path := tmp_path / NAME).write_text(sample_text(NAME, old, new))
    with pytest.raises(InputError, match=message):
        mixed_fleet(path, **options)


def test_the_command(tmp_path):
    line = "generate evrptwmf --objective cost --battery-cost --electric 2 --diesel 0 --seed 4"
    assert run_command(*line.split(), "--from", SOURCE, "-o", tmp_path / "a.json").status == 0
    options = {"objective": "cost", "battery_cost": True, "electric": 2, "diesel": 0, "seed": 4}
    assert read(tmp_path / "a.json") == mixed_fleet(SOURCE, **options)
    for words, cause in (
        (["evrptwmf"], "needs --from"),
        (["evrptwmf", "--from", SOURCE, "--stations", 3], "--stations does not apply"),
        (["swap", "--from", "village", "--diesel", 3], "--diesel does not apply"),
    ):
        assert cause in run_command("generate", *words).err


def test_the_fleets_are_those_of_the_thesis_or_one_larger():
    folder = shared_path("benchmarks/prp-uk")
    table = shared_path("literature/tables/goeke-2018/evrptwmf_distance_tableC_1.csv")
    rows = [row for row in read_rows(table) if row["vehicles"] and int(row["customers"]) <= 50]
    assert rows
    for row in rows:
        instance = mixed_fleet(folder / f"{row['instance'][2:]}.txt")
        assert sum(counts(instance)) - int(row["vehicles"]) in (0, 1)
        assert len(instance.stations) == 1 + math.floor(int(row["customers"]) / 10)


@pytest.mark.parametrize(
    ("objective", "table"), [("distance", "distance_tableC_1"), ("cost", "cost_objective_table4_6")]
)
def test_an_instance_on_which_the_drawn_station_is_idle_has_the_thesis_value(objective, table):
    rows = read_rows(shared_path(f"literature/tables/goeke-2018/evrptwmf_{table}.csv"))
    (published,) = (float(row["objective"]) for row in rows if row["instance"] == "E-UK10_13")
    result = solve(mixed_fleet(shared_path("benchmarks/prp-uk/UK10_13.txt"), objective=objective))
    assert (result.status, result.objective) == ("optimal", pytest.approx(published, abs=0.005))
    visited = {stop for route in result.solution.routes for stop in route.stops}
    assert {stop for stop in visited if stop.startswith("S")} <= {"S0"}
