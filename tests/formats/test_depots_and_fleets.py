"""Several depots, shifts, roads and places on the globe, in instance files and plans."""

import json
import math
from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_result, read_solution, to_document, write
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    UnsupportedError,
    VehicleType,
)
from support.samples import SAMPLES, read_like, sample_text
from support.shared import shared_path

CORDEAU, PRODHON, ERDOGAN = "rules-cordeau.txt", "rules-prodhon.dat", "rules-erdogan.txt"
TAILLARD, GOLDEN, VRPLIB = "rules-taillard.txt", "rules-golden.txt", "rules-depots.vrp"


def test_cordeau():
    assert read_like(CORDEAU) == Instance(
        name="rules-cordeau",
        depots=(Depot("4", 0, 0, window=(0, 1440)), Depot("5", 30, -4.5, window=(15, 600))),
        customers=(
            Customer("1", 3, 4, demand=12.5, service=10, window=(60, 200)),
            Customer("2", 36, 8, demand=20, service=15, window=(0, 300)),
            Customer("3", -6.25, 8, demand=7, window=(30, 90)),
        ),
        vehicle_types=(
            VehicleType("vehicle-4", count=2, capacity=35, max_duration=240, depots=("4",)),
            VehicleType("vehicle-5", count=2, capacity=50, depots=("5",)),
        ),
        objective="distance",
    )


def test_cordeau_without_windows(saved):
    instance = read(saved("2 1 1 1\n0 9\n1 3 4 2 5 1 1 1\n2 0 0 0 0 0 0"))
    assert instance.customers == (Customer("1", 3, 4, demand=5, service=2),)
    assert instance.all_depots == (Depot("2", 0, 0),)


def test_prodhon(reread):
    instance = read_like(PRODHON)
    assert instance.depots == (
        Depot("D1", 0, 0, capacity=40, opening_cost=1200),
        Depot("D2", 30, 4, capacity=60, opening_cost=950),
    )
    assert instance.customers[2] == Customer("C3", -6, 8.5, demand=7)
    assert instance.vehicle_types == (VehicleType(capacity=35, fixed_cost=100),)
    assert [instance.leg("D1", stop).distance for stop in ("C1", "C2")] == [500, 142]
    real = reread(PRODHON, sample_text(PRODHON, "100\n\n0", "100\n\n1"))
    assert (real.objective, real.leg("D1", "C2").distance) == ("cost", math.sqrt(2))


@pytest.mark.parametrize("name", [TAILLARD, GOLDEN])
def test_mixed_fleets(name):
    assert read_like(name) == Instance(
        name=name.removesuffix(".txt"),
        depot=Depot("0", 0, 0),
        customers=(
            Customer("1", 3, 4, demand=12.5),
            Customer("2", 36, 8, demand=20),
            Customer("3", -6, 8, demand=7),
        ),
        vehicle_types=(
            VehicleType("type-1", capacity=20, fixed_cost=15),
            VehicleType("type-2", count=1, capacity=35, fixed_cost=40, distance_cost=1.25),
        ),
    )


def test_goldens_range_limits_the_duration(reread):
    instance = reread(GOLDEN, sample_text(GOLDEN, "999999.0 0.0", "90 5"))
    assert [kind.max_duration for kind in instance.vehicle_types] == [90, 90]
    assert instance.customers[0].service == 5


def test_erdogan():
    instance = read_like(ERDOGAN)
    assert instance.vehicle_types == (VehicleType(battery=Battery(50, 0.25), max_duration=585),)
    assert instance.customers[0] == Customer("C1", lat=38.5, lon=-77.5, service=30)
    pump = Station("F1", lat=36.75, lon=-76.25, time_per_energy=0, stop_time=15)
    assert (instance.stations, instance.objective) == ((pump,), "distance")
    degree = math.radians(4182.44949)
    assert instance.leg("D", "C1") == pytest.approx((degree, degree / 45 * 60))


def test_vrplib_with_a_fleet_at_each_depot():
    instance = read_like(VRPLIB)
    assert instance.depots == (Depot("1", 0, 0), Depot("2", 30, -4.5))
    assert instance.vehicle_types == (
        VehicleType("vehicle-1", count=2, capacity=35, max_duration=120, depots=("1",)),
        VehicleType("vehicle-2", count=1, capacity=35, max_duration=120, depots=("2",)),
    )


def test_vrplib_with_a_free_fleet(reread):
    instance = reread(VRPLIB, sample_text(VRPLIB, "VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 2\n"))
    assert instance.vehicle_types == (VehicleType(capacity=35, max_duration=120),)


@pytest.mark.parametrize(
    ("entries", "distance", "duration"),
    [
        ("DISTANCE: 90", 90, None),
        ("DISTANCE: 0", None, None),
        ("DISTANCE: 90\nSERVICE_TIME: 5", None, 90),
        ("SERVICE_TIME: 5", None, None),
        ("DISTANCE: 90\nVEHICLES_MAX_DISTANCE: 80\nVEHICLES_MAX_DURATION: 70", 80, 70),
    ],
)
def test_vrplib_limits(saved, entries, distance, duration):
    text = sample_text("cvrplib.vrp", "CAPACITY", f"{entries}\nCAPACITY")
    (kind,) = read(saved(text)).vehicle_types
    assert (kind.max_distance, kind.max_duration) == (distance, duration)


def test_a_table_on_the_globe_with_two_depots(saved):
    rows = "N,depot,9.5,53\nS,depot,11,48\nC,customer,10,50.25\nF,station,10,51\n"
    instance = read(saved("id,type,Longitude,Latitude\n" + rows), battery=9, time_per_energy=2)
    assert instance.depots == (Depot("N", lat=53, lon=9.5), Depot("S", lat=48, lon=11))
    assert instance.customers == (Customer("C", lat=50.25, lon=10),)
    assert instance.stations == (Station("F", lat=51, lon=10, time_per_energy=2),)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (CORDEAU, "6 2 3", "6 2.5 3", "line 1: vehicles per depot must be a whole number"),
        (CORDEAU, "6 2 3", "6 2 9000", "line 1: 9002 locations are more than the limit"),
        (CORDEAU, "240", "-240", "line 2: .*max_duration must not be negative"),
        (CORDEAU, " 60 200", "", "line 4: the row states 2 depot codes, but has room for 0"),
        (CORDEAU, "2 36", "1 36", "line 5: duplicate id '1'"),
        (CORDEAU, "5 30 -4.5 0 0 0 0 15 600\n", "", "line 7: the file ends .* cut short"),
        (PRODHON, "1 1\n", "", r"line 10: expected 2 values \(x of C3, y of C3\)"),
        (PRODHON, "12.5", "-1", "line 16: the demand of C1 must not be negative"),
        (PRODHON, "100\n\n0", "100\n\n2", "line 25: the flag .* must be 0 or 1, not 2"),
        (PRODHON, "100\n\n0", "100\n\n0\n1", "line 26: '1' is a row more than"),
        (TAILLARD, "3\n", "4\n", "line 6: expected 4 values"),
        (TAILLARD, "1.25", "fast", "line 8: cost per distance must be a number"),
        (GOLDEN, "-6 8 7\n", "", "line 7: the file ends .* cut short"),
        (ERDOGAN, "38.5", "138.5", "line 4: customer 'C1': lat must be from -90 to 90"),
        (ERDOGAN, "\tf\t", "\tx\t", "line 3: the type must be d, f or c"),
        (ERDOGAN, "TL hours /10/\n", "", "line 10: the file ends without TL"),
        (VRPLIB, "3 2\n", "3 4\n", "line 21: node 4 is not in DEPOT_SECTION"),
        (VRPLIB, "3 2\n", "2 2\n", "line 21: duplicate vehicle 2"),
        (VRPLIB, "3 2\n", "", "line 5: VEHICLES is 3, but .* has 2 rows"),
        (VRPLIB, "2\nEOF", "1\nEOF", "line 22: DEPOT_SECTION names a depot twice"),
        ("table.csv", "x,y", "x,lat", "line 1: give either the columns x and y or lat and lon"),
    ],
)
def test_broken(reread, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}: {message}"):
        reread(name, sample_text(name, old, new))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        (CORDEAU, "6 2 3", "1 2 3", r"line 1: Cordeau's problem type 1 \(periodic VRP\)"),
        (CORDEAU, "1 2 1 2 60", "1 1 2 60", "line 4: .* only some of the depots"),
        (TAILLARD, "1.25 0", "1.25 1", r"line 8: a least number of vehicles \(1\)"),
    ],
)
def test_unsupported(reread, name, old, new, message):
    with pytest.raises(UnsupportedError, match=f"{name}: {message}"):
        reread(name, sample_text(name, old, new))


@pytest.mark.parametrize("rule", ["shift", "depots", "roads", "globe"])
def test_json_comes_back_whole(tmp_path, rule):
    paths = sorted(shared_path("cases/rules").glob(f"{rule}-*.json"))
    assert len(paths) == 6
    for path in paths:
        write(read(path), tmp_path / "copy")
        assert read(tmp_path / "copy") == read(path)


def test_json_has_depots_only_where_they_were_given():
    assert {"depot", "depots"} & set(to_document(read_like(CORDEAU))) == {"depots"}
    document = to_document(read_like("solomon.txt"))
    assert {"depot", "depots"} & set(document) == {"depot"}
    assert set(document["vehicle_types"][0]) == {"id", "count", "capacity"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"customers": []}', r"depot is missing \(or a list of depots\)"),
        (json.dumps({"customers": [{}], "depots": [{}] * 5000}), "5001 locations are more"),
        ('{"customers": [' + '{"lat": 0},' * 50_001, "more locations than the limit"),
    ],
    ids=["no depot", "depots", "lat"],
)
def test_json_that_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_open_depots_and_roads_are_written_only_where_there_are_any(tmp_path):
    result = read_result(SAMPLES / "result-format-1.json")
    assert result.solution.open_depots == ()
    assert "open_depots" not in to_document(result)
    route = result.solution.routes[0]
    start, *rest = route.schedule
    route = replace(route, schedule=(start, *(replace(v, road=k) for k, v in enumerate(rest))))
    result = replace(result, solution=replace(result.solution, routes=(route,), open_depots=("D",)))
    schedule = to_document(result)["routes"][0]["schedule"]
    assert [visit.get("road", "absent") for visit in schedule] == ["absent", 0, 1]
    write(result, tmp_path / "copy")
    assert read_result(tmp_path / "copy") == result
    plan = read_solution(tmp_path / "copy", read_like("instance-format-1.json"))
    assert plan.open_depots == ("D",)


@pytest.mark.parametrize(
    ("name", "text", "routes"),
    [
        (PRODHON, "Monday\n9.5\nd2, C1, D2_end\nD1 C2 C3 D1", ["D2 C1 D2", "D1 C2 C3 D1"]),
        (PRODHON, "Route #1: D2 3 1 D2", ["D2 C3 C1 D2"]),
        (CORDEAU, "Route #1: 5 2 5\nRoute #2: 0 1 3 0", ["5 2 5", "#0 1 3 #0"]),
        (CORDEAU, "instance,configuration\nrules-cordeau,5 2 5 4 1 4", ["5 2 5", "4 1 4"]),
        (VRPLIB, "Route #1: 2\nRoute #2:\nRoute #3: 3", ["1 3 1", "1 1", "2 4 2"]),
        (VRPLIB, "Route #1: 1 3 2 1", ["2 4 3 2"]),
    ],
)
def test_plans_keep_their_depots(saved, name, text, routes):
    plan = read_solution(saved(text), read_like(name))
    assert [" ".join(route.stops) for route in plan.routes] == routes


def test_misspelt_open_depots(saved):
    with pytest.raises(InputError, match="did you mean 'open_depots'"):
        read_solution(saved('{"routes": [], "open_depot": ["D1"]}'), read_like(PRODHON))
