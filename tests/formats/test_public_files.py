"""Every public instance file is read rightly or refused by name."""

import re

import pytest

from evrp_exact.formats import read
from evrp_exact.problem import UnsupportedError
from support.shared import read_rows, shared_path


def files_of(folder, pattern, count):
    found = shared_path(f"benchmarks/{folder}").rglob(pattern)
    files = sorted(path for path in found if "readme" not in path.name.lower())
    assert len(files) == count
    return files


def test_schneider():
    for path in files_of("evrptw-schneider", "*.txt", 92):
        instance = read(path)
        size = re.search(r"C(\d+)$", path.stem)
        assert len(instance.customers) == (int(size[1]) if size else 100)
        assert size or len(instance.stations) == 21


def test_solomon_agrees_with_vrplib():
    import vrplib

    for path in files_of("solomon", "*.txt", 168):
        instance = read(path)
        other = vrplib.read_instance(path, "solomon", compute_edge_weights=False)
        assert len(instance.customers) == int(path.parent.name)
        assert [c.demand for c in instance.customers] == other["demand"][1:].tolist()
        assert [list(c.window) for c in instance.customers] == other["time_window"][1:].tolist()
        assert instance.vehicle_types[0].count == other["vehicles"]


def test_bolduc():
    for path in files_of("vrppc-bolduc", "*.txt", 2) + files_of("vrppc-rebuilt", "*.txt", 26):
        fleet = read(path).vehicle_types
        stated = re.search(r"VEHICLES : (\d+)", path.read_text())
        assert sum(kind.count for kind in fleet) == int(stated[1])
        assert (len(fleet) > 1) == ("-H-" in path.name)


def test_wcci():
    for path in files_of("evrp-wcci2020", "*.evrp", 17):
        instance = read(path)
        assert len(instance.customers) + 1 == int(re.search(r"-n(\d+)-", instance.name)[1])
        assert len(instance.stations) == int(re.search(r"STATIONS: (\d+)", path.read_text())[1])


def test_cec():
    for path in files_of("evrp-cec2020", "*.evrp", 14):
        instance = read(path)
        assert len(instance.places) == int(re.search(r"DIMENSION: (\d+)", path.read_text())[1])
        assert len(instance.stations) == int(re.search(r"STATIONS: (\d+)", path.read_text())[1])


def test_cvrplib_with_a_limit_on_route_length():
    limited = [path for path in files_of("cvrp", "*.vrp", 126) if "DISTANCE" in path.read_text()]
    assert len(limited) == 15
    for path in limited:
        (kind,) = read(path).vehicle_types
        stated = float(re.search(r"DISTANCE: (.*)", path.read_text())[1])
        limits = (stated, None) if path.stem.startswith("CMT") else (None, stated)
        assert (kind.max_duration, kind.max_distance) == limits


@pytest.mark.parametrize(
    ("folder", "pattern", "count"),
    [("mdvrp-cordeau", "*.txt", 33), ("mdvrptw-cordeau", "*.txt", 20), ("lrp", "*.dat", 43)],
)
def test_files_with_several_depots(folder, pattern, count):
    rows = read_rows(shared_path(f"benchmarks/{folder}/values.csv"))
    assert {
        (instance.name, len(instance.customers), len(instance.depots))
        for instance in map(read, files_of(folder, pattern, count))
    } == {(row["instance"], int(row["customers"]), int(row["depots"])) for row in rows}


def test_mixed_fleets():
    for path in files_of("hfvrp-golden-taillard", "*.txt", 52):
        instance, size = read(path), re.match(r"c(\d+)_", path.stem)
        assert len(instance.customers) == (int(size[1]) if size else 20)
        is_limited = path.stem.endswith(("hd", "hvrp"))
        assert {kind.count is not None for kind in instance.vehicle_types} == {is_limited}


def test_goeke():
    for path in files_of("pdptw-ev-goeke", "*.txt", 92):
        instance = read(path)
        assert len(instance.customers) == 2 * len(instance.shipments)
        assert len(instance.shipments) == path.read_text().count(" cp ")


@pytest.mark.parametrize(
    ("pattern", "count"), [("UK10_*", 20), pytest.param("*.txt", 140, marks=pytest.mark.slow)]
)
def test_pollution_routing(pattern, count):
    for path in files_of("prp-uk", pattern, count):
        assert len(read(path).customers) == int(re.match(r"UK(\d+)_", path.stem)[1])


def test_erdogan():
    for path in files_of("gvrp-erdogan", "*.txt", 52):
        instance = read(path)
        assert len(instance.customers) == len(re.findall(r"\sc\s", path.read_text()))
        assert instance.vehicle_types[0].max_duration == 645


def test_convrp():
    for path in files_of("convrp", "*.*", 46):
        instance = read(path)
        rows = re.search(r"(?s)DEMAND_SECTION\n(.*)\nSVC", path.read_text())[1].splitlines()
        table = [list(map(float, row.split()[1:])) for row in rows]
        assert len(instance.customers) == len(table)
        for day, column in zip(instance.days, zip(*table, strict=True), strict=True):
            assert [c.demand for c in day.customers] == [q for q in column if q != -1]
        is_limited = re.match(r"convrp|Christofides_([6-9]|10)_", path.name) is not None
        assert (instance.vehicle_types[0].max_duration is not None) == is_limited


def test_appended_vehicle_types_are_refused_by_name():
    for path in files_of("efsmftw-course-copy", "*.txt", 18):
        with pytest.raises(UnsupportedError, match=f"{re.escape(path.name)}: .*vehicle types"):
            read(path)
