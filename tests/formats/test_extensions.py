"""Swaps, reloading, charger types and reserves in files."""

from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_result, read_solution, to_document, write
from evrp_exact.problem import (
    Battery,
    Charger,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    VehicleType,
)
from support.samples import SAMPLES, read_like, sample_text

CHARGERS = (Charger("slow", time_per_energy=3), Charger("fast", time_per_energy=0.5, price=0.6))
SITE = (
    Station("S2", 9, 9, time_per_energy=1, price=0.4, opening_cost=7, site="A"),
    Station("R2", 9, 9, reload_time=12, opening_cost=3, site="A"),
)


def test_wcci():
    assert read_like("wcci.evrp") == Instance(
        name="wcci",
        depot=Depot("1", 0, 0),
        customers=(
            Customer("2", 3, 4, demand=12),
            Customer("3", 36, 8, demand=20),
            Customer("4", -6, 8, demand=7),
        ),
        stations=(
            Station("5", 30, -4.5, time_per_energy=0),
            Station("6", 20, 0, time_per_energy=0),
        ),
        vehicle_types=(VehicleType("ev", capacity=35, battery=Battery(65, 1.2)),),
        objective="distance",
    )


def test_an_evrp_file_that_counts_its_stations_consumes_by_load(reread):
    counting = sample_text("wcci.evrp", "DIMENSION: 4", "DIMENSION: 6")
    constant, laden = read_like("wcci.evrp"), read_like("wcci.evrp", energy_model="load")
    assert laden.vehicle_types[0].battery == Battery(65, 1.2, load_consumption=1 / 35)
    assert reread("wcci.evrp", counting) == laden
    assert reread("wcci.evrp", counting, energy_model="constant") == constant


@pytest.mark.parametrize(
    ("name", "old", "new", "model", "message"),
    [
        ("schneider.txt", "", "", "load", "--energy-model is for an .evrp file"),
        ("wcci.evrp", "", "", "heavy", "must be one of constant, load"),
        ("wcci.evrp", "CAPACITY: 35", "CAPACITY: 0", "load", "CAPACITY must be above 0"),
        ("wcci.evrp", "DIMENSION: 4", "DIMENSION: 5", None, "the 2 nodes from 6 on"),
    ],
)
def test_where_no_energy_model_applies(reread, name, old, new, model, message):
    with pytest.raises(InputError, match=message):
        reread(name, sample_text(name, old, new), energy_model=model)


def test_counted_stops_run_on_through_the_stations(saved):
    plan = read_solution(saved("Route #1: 0 3 4 5 6"), read_like("wcci.evrp"))
    assert plan.routes[0].stops == ("1", "4", "5", "6", "#6")


def test_json_of_format_1():
    assert read_like("extensions-format-1.json") == Instance(
        name="extensions",
        objective="vehicles-cost",
        depot=Depot("D", 0, 0, energy_price=0.2),
        customers=(Customer("C1", 30, 40),),
        vehicle_types=(VehicleType("van", battery=Battery(70, reserve=5)),),
        stations=(Station("S1", 15, 20, stop_time=2, chargers=CHARGERS), *SITE),
    )


def test_unused_extensions_are_not_written():
    document = to_document(read_like("schneider.txt"))
    assert document["stations"][0] == {"id": "S0", "x": 0, "y": 0, "time_per_energy": 0.5}
    assert set(document["depot"]) == {"id", "x", "y", "window"}
    assert set(document["vehicle_types"][0]["battery"]) == {"capacity", "consumption"}


def test_a_charger_is_written_only_where_one_is_named(tmp_path):
    result = read_result(SAMPLES / "result-format-1.json")
    route = result.solution.routes[0]
    first, second, last = route.schedule
    route = replace(route, schedule=(first, replace(second, charger="fast"), last))
    result = replace(result, solution=replace(result.solution, routes=(route,)))
    schedule = to_document(result)["routes"][0]["schedule"]
    assert ["charger" in visit for visit in schedule] == [False, True, False]
    write(result, tmp_path / "copy")
    assert read_result(tmp_path / "copy") == result


def test_table(saved):
    path = saved(
        "id,type,x,y,price,stop time,reload time,opening cost,site\n"
        "D,depot,0,0,0.2,,,,\n"
        "S2,station,9,9,0.4,,,7,A\n"
        "R2,reload,9,9,,,12,3,A\n"
        "Both,station,1,1,,2,10,,\n"
    )
    instance = read(path, battery=70, time_per_energy=1)
    both = Station("Both", 1, 1, time_per_energy=1, stop_time=2, reload_time=10)
    assert (instance.depot.energy_price, instance.stations) == (0.2, (*SITE, both))


def test_reloading_needs_no_battery(saved):
    instance = read(saved("id,type,x,y,reload_time\nD,depot,0,0,\nR,reload,1,1,5\n"))
    assert instance.stations == (Station("R", 1, 1, reload_time=5),)


def test_reserve_and_stop_time_reach_every_battery_and_station():
    instance = read_like("instance-format-1.json", reserve=2, stop_time=3, locate=True)
    van, diesel = instance.vehicle_types
    assert (van.battery, diesel.battery) == (Battery(12, 0.76, initial=6, reserve=2), None)
    assert [station.stop_time for station in instance.stations] == [3, 3, 3]


def test_locate_copies_the_chargers(tmp_path):
    instance = read_like("extensions-format-1.json")
    write(replace(instance, stations=instance.stations[::2]), tmp_path / "file")
    assert read(tmp_path / "file", locate=True, station_cost=9).stations[-1] == Station(
        "at-C1", at="C1", chargers=CHARGERS, stop_time=2, opening_cost=9
    )


@pytest.mark.parametrize("name", ["plan-table.tsv", "plan-desaulniers.txt"])
def test_a_stated_distance_is_no_claim_about_time(name):
    instance = read_like("schneider.txt", objective="vehicles-time")
    assert read_solution(SAMPLES / name, instance).claimed_cost is None
