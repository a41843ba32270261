"""Each format gives the values that its sample holds."""

import subprocess
import sys
from dataclasses import replace

import pytest

from evrp_exact import instances
from evrp_exact.formats import read
from evrp_exact.problem import (
    Battery,
    Customer,
    Depot,
    InputError,
    Instance,
    Station,
    Travel,
    VehicleType,
)
from support.samples import INSTANCE_SAMPLES, SAMPLES, read_like, sample_text

LANE = Instance(
    name="schneider",
    depot=Depot("D0", 0, 0, window=(0, 1440)),
    stations=(
        Station("S0", 0, 0, time_per_energy=0.5),
        Station("S1", 30, -4.5, time_per_energy=0.5),
    ),
    customers=(
        Customer("C1", 3, 4, demand=12.5, service=10, window=(60, 1200)),
        Customer("C2", 36, 8, demand=20, service=15, window=(0, 300)),
        Customer("C3", -6, 8, demand=7, service=15, window=(100, 400)),
    ),
    vehicle_types=(VehicleType("ev", capacity=35, battery=Battery(65.25, 1.2)),),
    travel=Travel(speed=2),
    objective="vehicles-distance",
    recharge="full",
)
EXPLICIT = (
    "NAME: x\nDIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {}\n"
    "EDGE_WEIGHT_SECTION\n{}\nDEMAND_SECTION\n1 0\n2 1\n3 1\nDEPOT_SECTION\n1\n-1\n"
)


def test_schneider():
    assert read_like("schneider.txt") == LANE


def test_table():
    assert read_like("table.csv") == replace(LANE, name="table", objective="cost")


def test_solomon():
    assert read_like("solomon.txt") == Instance(
        name="LANE",
        depot=replace(LANE.depot, id="0"),
        customers=[replace(customer, id=customer.id[1:]) for customer in LANE.customers],
        vehicle_types=(VehicleType(count=2, capacity=35),),
        travel=Travel(rounding="truncate1"),
        objective="distance",
    )


def test_bolduc_groups_identical_trucks():
    instance = read_like("bolduc.txt")
    assert instance.vehicle_types == (
        VehicleType("truck-1", count=2, capacity=20, fixed_cost=14),
        VehicleType("truck-2", count=1, capacity=35, fixed_cost=30, distance_cost=1.25),
    )
    assert instance.customers[0] == Customer("1", 3, 4, demand=12.5, carrier_cost=23.5)
    assert (instance.name, instance.objective, instance.travel) == ("lane", "cost", Travel())


def test_cvrplib_with_the_depot_among_the_customers():
    assert read_like("cvrplib.vrp") == Instance(
        name="lane",
        depot=Depot("3", 0, 0),
        customers=(
            Customer("1", 3, 4, demand=12.5),
            Customer("2", 36, 8, demand=20),
            Customer("4", -6, 8, demand=7),
        ),
        vehicle_types=(VehicleType(capacity=35),),
        travel=Travel(rounding="nearest"),
        objective="distance",
    )


def test_cvrplib_rows_go_by_their_node_number(reread):
    swapped = sample_text("cvrplib.vrp", "1 12.5\n2 20\n", "2 20\n1 12.5\n")
    assert reread("cvrplib.vrp", swapped) == read_like("cvrplib.vrp")


def test_cvrplib_with_windows_and_one_service_time(reread):
    extra = "SERVICE_TIME : 5\nTIME_WINDOW_SECTION\n1 2 30\n2 0 90\n3 0 500\n4 1 40\nDEPOT_SECTION"
    instance = reread("cvrplib.vrp", sample_text("cvrplib.vrp", "DEPOT_SECTION", extra))
    assert instance.depot.window == (0, 500)
    assert instance.customers[2] == Customer("4", -6, 8, demand=7, service=5, window=(1, 40))


@pytest.mark.parametrize(
    ("layout", "weights", "matrix"),
    [
        ("LOWER_ROW", "1.5 2\n3", ((0, 1.5, 2), (1.5, 0, 3), (2, 3, 0))),
        ("FULL_MATRIX", "0 1.5 2 3\n0 4 5 6\n0", ((0, 1.5, 2), (3, 0, 4), (5, 6, 0))),
    ],
)
def test_cvrplib_matrices_are_taken_as_written(saved, layout, weights, matrix):
    travel = read(saved(EXPLICIT.format(layout, weights))).travel
    assert travel == Travel(ids=("1", "2", "3"), distance=matrix)


def test_cvrplib_matrix_with_a_value_missing(saved):
    with pytest.raises(InputError, match=r"line 6: EDGE_WEIGHT_SECTION has 2 values.* has 3"):
        read(saved(EXPLICIT.format("LOWER_ROW", "1 2")))


def test_table_with_every_column_in_other_words(saved):
    path = saved(
        "Kind;Name;X (km);Y (km);Ready time;Due;Service;Carrier cost;Opening cost;"
        "Time per energy;At;# Phone;\n"
        "Depot;Yard;0;0;6:00;6:30 PM;;;;;;;\n"
        'Client;"Bäckerei; Süd";1 200,5;2;08:15;;0:10:30;40;;;;555;\n'
        'Charger;Plug;;;;;;;14,79;1,5;"Bäckerei; Süd";;\n'
    )
    instance = read(path, battery=50, speed=0.5)
    baker = "Bäckerei; Süd"
    assert instance.depot == Depot("Yard", 0, 0, window=(360, 1110))
    assert instance.customers == (
        Customer(baker, 1200.5, 2, service=10.5, window=(495, None), carrier_cost=40),
    )
    assert instance.stations == (
        Station("Plug", at=baker, time_per_energy=1.5, opening_cost=14.79),
    )


def test_json_takes_numbers_as_ids_and_has_defaults(saved):
    text = '{"depot": {"id": 0, "x": 0, "y": 0}, "customers": [{"id": 1, "x": 3, "y": 4}]}'
    assert read(saved(text, "tiny.json")) == Instance(
        name="tiny", depot=Depot("0", 0, 0), customers=(Customer("1", 3, 4),)
    )


@pytest.mark.parametrize("name", INSTANCE_SAMPLES)
def test_the_extension_does_not_matter(saved, name):
    path = saved(sample_text(name), name.split(".")[0] + ".xml")
    assert read_like(name, path) == read_like(name)


def test_overrides():
    changes = {"recharge": "partial", "objective": "distance", "max_vehicles": 0}
    assert read_like("schneider.txt", rounding="nearest", **changes) == replace(
        LANE, travel=Travel(speed=2, rounding="nearest"), **changes
    )


def test_locate():
    instance = read_like("schneider.txt", locate=True, station_cost=30, vehicle_cost=100)
    assert [(s.id, s.at, s.opening_cost, s.time_per_energy) for s in instance.stations] == [
        ("S0", None, None, 0.5),
        ("S1", None, 30, 0.5),
        *((f"at-C{k}", f"C{k}", 30, 0.5) for k in (1, 2, 3)),
    ]
    assert (instance.recharge, instance.objective) == ("partial", "cost")
    assert instance.vehicle_types[0].fixed_cost == 100
    assert read_like("schneider.txt", locate=True, recharge="full").recharge == "full"


def test_locate_adds_no_second_station_at_a_customer():
    stations = read_like("instance-format-1.json", locate=True).stations
    assert [(s.id, s.opening_cost) for s in stations] == [("S1", 0), ("S2", 0), ("at-C2", 0)]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("schneider.txt", {"station_cost": 3}, "--station-cost needs --locate"),
        ("schneider.txt", {"vehicle_cost": 3}, "no effect under the objective"),
        ("schneider.txt", {"locate": True, "station_cost": -3}, "must not be negative"),
        ("schneider.txt", {"battery": 3}, "--battery is for a CSV table"),
        ("schneider.txt", {"recharge": "partal"}, "did you mean 'partial'"),
        ("instance-format-1.json", {"speed": 3}, "--speed is for a CSV table"),
        ("solomon.txt", {"reserve": 1}, "--reserve needs a vehicle with a battery"),
        ("solomon.txt", {"stop_time": 1}, "--stop-time needs a station"),
        ("schneider.txt", {"reserve": 70}, "reserve 70 is above"),
        ("extensions-format-1.json", {"locate": True}, "do not all charge alike"),
        ("solomon.txt", {"locate": True}, "it has no station"),
        ("bolduc.txt", {"objective": "distance"}, "carrier_cost needs the objective 'cost'"),
        ("table.csv", {"battery": None}, "give the vehicle's --battery"),
        ("table.csv", {"time_per_energy": None}, "line 3: station 'S0' needs a charging rate"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(name, options, message):
    with pytest.raises(InputError, match=message):
        read_like(name, **options)


def test_examples_by_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "village").mkdir()
    assert read("village") == read(instances.example_path("village"))
    (tmp_path / "town").write_text(sample_text("solomon.txt"))
    assert read("town").name == "LANE"
    with pytest.raises(InputError, match=r"vilage: no such file .* did you mean 'village'"):
        read("vilage")


def test_common_files_are_read_without_heavy_imports():
    script = (
        "import sys; from evrp_exact.formats import read; [read(path) for path in sys.argv[1:]];"
        "print(*{'numpy', 'pydantic', 'vrplib', 'charset_normalizer'} & set(sys.modules))"
    )
    paths = [SAMPLES / name for name in ("schneider.txt", "cvrplib.vrp", "instance-format-1.json")]
    run = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, check=True)
    assert run.stdout.split() == []
