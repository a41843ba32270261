"""Broken or unsupported input gets one message with the file, the place and the cause."""

import gzip
import json

import pytest

from evrp_exact.formats import read
from evrp_exact.formats.text.limits import DEEPEST_NESTING, MAX_LINES, MAX_MEGABYTES
from evrp_exact.problem import InputError, UnsupportedError
from evrp_exact.problem.instance import MAX_LOCATIONS
from support.samples import read_like, sample_text

JSON = "instance-format-1.json"
CONVRP = "rules-convrp.vrp"
BROKEN = [
    ("schneider.txt", "12.5", "NaN", "line 5: demand must be a number, not 'NaN'"),
    ("schneider.txt", "12.5", "1e999", "line 5: demand must be finite"),
    ("schneider.txt", "12.5", "-1", "line 5: customer 'C1': demand must not be negative"),
    ("schneider.txt", "12.5", "", "line 5: expected 8 values"),
    ("schneider.txt", "C2", "C1", "line 6: duplicate id 'C1'"),
    ("schneider.txt", "1200.0", "50", "line 5: customer 'C1': window is reversed"),
    ("schneider.txt", " c ", " x ", "line 5: the type must be d, f or c"),
    ("schneider.txt", " d ", " f ", "no row is a depot"),
    ("schneider.txt", "/65.25/", "/-1/", "line 9: Q .* must"),
    ("schneider.txt", "/2.0/", "/0/", "line 13: v .* must be above 0"),
    ("schneider.txt", "r fuel", "g fuel", "line 12: g .* is given twice"),
    ("schneider.txt", "demand", "weight", "line 1: the columns must be"),
    ("solomon.txt", "   2   ", "   2.5   ", "line 5: the number of vehicles must be a whole"),
    ("solomon.txt", "\n    3 ", "\n    2 ", "line 13: duplicate id '2'"),
    ("bolduc.txt", "CUSTOMERS : 3", "CUSTOMERS : 4", "line 3: CUSTOMERS is 4, but .* 3"),
    ("bolduc.txt", "23.50", "-1", "line 7: customer '1': carrier_cost must not be negative"),
    ("cvrplib.vrp", "2 36 8", "2 36", "line 9: expected 3 values"),
    ("cvrplib.vrp", "2 36 8\n", "", "line 7: NODE_COORD_SECTION has 3 rows"),
    ("cvrplib.vrp", "2 36 8", "1 36 8", "line 9: duplicate node 1"),
    ("cvrplib.vrp", "2 20", "2 inf", "line 14: demand must be a number"),
    ("cvrplib.vrp", "2 20", "2 -20", "customer '2': demand must not be negative"),
    ("cvrplib.vrp", "3\n-1", "5\n-1", "line 17: node 5 is not between 1 and"),
    ("cvrplib.vrp", "CAPACITY", "CAPACTY", "line 6: .*did you mean 'CAPACITY'"),
    ("cvrplib.vrp", ": CVRP", ": VRPTW", "TIME_WINDOW_SECTION is missing"),
    ("wcci.evrp", "STATIONS: 2", "STATIONS: 3", "line 23: .* the 3 nodes from 5 on"),
    ("wcci.evrp", "6 20 0\n", "", "line 11: NODE_COORD_SECTION has 5 rows for 6 nodes"),
    ("wcci.evrp", "ENERGY_CONSUMPTION: 1.20\n", "", "ENERGY_CONSUMPTION is missing"),
    (CONVRP, "NUM_DAYS: 3", "NUM_DAYS: 4", "line 17: expected 5 values"),
    (CONVRP, "NUM_DAYS: 3", "NUM_DAYS: 0", "line 5: NUM_DAYS must be from 1 to"),
    (CONVRP, "DIMENSION: 5", "DIMENSION: 4", "line 15: node 4 is not between 1 and 3"),
    (CONVRP, "DIMENSION: 5", "DIMENSION: 1", "leaves no customer"),
    (CONVRP, "6 4 -1", "6 -4 -1", "day-2: order of '2': demand must not be negative"),
    (CONVRP, "3 0 1 1\n", "", "line 21: SVC_TIME_SECTION has 3 rows for 4 nodes"),
    (CONVRP, "1 2\n-1", "1\n-1", "line 26: .* the depot's x and y"),
    ("table.csv", "S0,station", "S0,reload", "line 3: reload 'S0' needs a reload_time"),
    ("table.csv", "demand", "demnd", "line 1: unknown column 'demnd'; did you mean 'demand'"),
    ("table.csv", "service", "due", "line 1: two columns give closes"),
    ("table.csv", "type", "#type", "line 1: the table needs the column type"),
    ("table.csv", "12.5", "12,5", "line 5: 10 cells for 9 columns"),
    ("table.csv", "12.5,", "", "line 5: 8 cells for 9 columns"),
    ("table.csv", 'side"', "side", "line 7: not valid CSV"),
    ("table.csv", "3,4,", ",,", "line 5: customer 'C1' needs x and y"),
    ("table.csv", "service", "opening_cost", "line 5: opening_cost is for a station"),
    (JSON, '"demand": 2.5', '"demnd": 2.5', r"customers\[1\]: .*did you mean 'demand'"),
    (JSON, '"initial"', '"intial"', r"vehicle_types\[0\]: battery: .*did you mean 'initial'"),
    (JSON, "2.5", "NaN", r"customers\[1\]: customer 'C2': demand must be finite"),
    (JSON, "2.5", '"2.5"', "demand must be a number"),
    (JSON, "2.5", "9" * 5000, "too many digits"),
    (JSON, "2.5", '2.5, "demand": 3', "the key 'demand' is given twice for 'C2'"),
    (JSON, '"id": "S1", ', "", r"stations\[0\]: the key 'id' is missing"),
    (JSON, '"id": "S1"', '"id": "C2"', "duplicate id 'C2'"),
    (JSON, "[30, 90]", "[90, 30]", r"scenarios\[0\]: customers\[0\]: .* is reversed"),
    (JSON, "[6, 0, 38, 20]", "[6, 0, 38]", "distance row of 'Müller' has 3 entries for 4 ids"),
    (JSON, '"cost",', '"cost"', "line 5, column 3: not valid JSON"),
    (JSON, '"format": 1', '"format": true', "format must be the number 1, not true"),
    (JSON, "{", "// exported\n{", "line 2: JSON starts here"),
    ("plan-lines.txt", "104.05", "Cost: nan", "line 2: the cost must be a number"),
    ("plan-lines.txt", "D0, C3, D0", "Cost 7", "line 4: the file states a second cost"),
    ("plan-cvrplib.txt", "#2", "#1", "line 2: a second route #1"),
    ("plan-cvrplib.txt", "Route #1", "Rute #1", "line 1: expected Route #k"),
    ("plan-figures.txt", "3 0 3 0", "3 0 3", "line 6: the route has not as many stops"),
    ("plan-table.tsv", "SCHNEIDER", "ELSE", "no row for the instance 'schneider'"),
    ("plan-table.tsv", "OTHER", "Schneider", "line 3: a second row"),
    ("plan-table.tsv", "CONFIGURATION", "TIME", "line 1: the table has no routes"),
    ("plan-nodes.json", '"C2"', "2.5", r"routes\[0\]: a stop must be an id, not 2.5"),
    ("plan-nodes.json", "104.05", "NaN", "cost: the cost must be a number"),
    ("plan-nodes.json", "{", "```\n{", "line 2: JSON starts here"),
    ("result-format-1.json", "open_stations", "open_station", "did you mean 'open_stations'"),
    ("schneider.txt", " c ", " cp ", "line 5: the type cp needs the column PartnerID"),
]
UNSUPPORTED = [
    ("schneider.txt", "-4.5       0.0        0.0", "0 0 10", "line 4: station 'S1': a window narr"),
    ("schneider.txt", "1440.0     0.0\nC1", "1440 5\nC1", "line 4: station 'S1': a service time"),
    ("schneider.txt", "/2.0/", "/2/\nk number of vehicle types /2/", "line 14: .* vehicle types"),
    ("solomon.txt", "1440          0", "1440 30", "line 10: depot '0': a service time"),
    ("bolduc.txt", "VEHICLES", "DISTANCE : 9\nVEHICLES", "line 4: the entry 'DISTANCE'"),
    ("cvrplib.vrp", "EUC_2D", "GEO", "line 5: EDGE_WEIGHT_TYPE 'GEO'"),
    ("cvrplib.vrp", "EOF", "PRIZE_SECTION\n1 2\nEOF", "line 20: the entry 'PRIZE_SECTION'"),
    ("table.csv", "-4.5,,,", "-4.5,,,900", "line 4: station 'S1': a window narrower"),
    (JSON, '"format": 1', '"format": 2, "drones": []', "has format 2.* upgrade"),
    ("result-format-1.json", '"format": 1', '"format": 2', "has format 2.* upgrade"),
]


@pytest.mark.parametrize(("name", "old", "new", "message"), BROKEN, ids=lambda text: text[:24])
def test_broken(reread, name, old, new, message):
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        reread(name, sample_text(name, old, new))


@pytest.mark.parametrize(("name", "old", "new", "message"), UNSUPPORTED, ids=lambda text: text[:24])
def test_unsupported(reread, name, old, new, message):
    with pytest.raises(UnsupportedError, match=f"{name}: .*{message}"):
        reread(name, sample_text(name, old, new))


def cuts_that_misread(reread, name):
    """What is left of the sample, for each cut that is read as something else than the whole."""
    text, whole = sample_text(name), read_like(name)
    for end in range(len(text)):
        try:
            if reread(name, text[:end]) != whole:
                yield text[:end]
        except InputError:
            continue


@pytest.mark.parametrize(
    "name",
    [
        *("schneider.txt", "bolduc.txt", "cvrplib.vrp", "wcci.evrp", JSON),
        *("rules-prodhon.dat", "rules-erdogan.txt", "rules-depots.vrp", "rules-pdptw.vrp"),
        CONVRP,
        *("plan-desaulniers.txt", "plan-table.tsv", "plan-nodes.json"),
    ],
)
def test_no_cut_is_read_as_something_smaller(reread, name):
    assert list(cuts_that_misread(reread, name)) == []


def test_solomon_is_misread_only_if_cut_between_rows(reread):
    # The format states no count, so such a file is a sound, smaller instance.
    rows = {line.strip() for line in sample_text("solomon.txt").splitlines()}
    last_rows = {
        cut.strip().splitlines()[-1].strip() for cut in cuts_that_misread(reread, "solomon.txt")
    }
    assert last_rows <= rows


def test_a_time_on_the_clock_needs_a_speed(reread):
    with pytest.raises(InputError, match="line 5: opens '1:00' is counted in minutes"):
        reread("table.csv", sample_text("table.csv", "60", "1:00"), speed=None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "the file is empty"),
        (bytes(range(256)), "the file is not text"),
        (b"PK\x03\x04 sheet", "save the sheet as CSV"),
        (gzip.compress(b"x", mtime=0), "compressed with gzip"),
        ("{}".encode("utf-16")[:-1], "line 1: the text is cut short"),
        ("<?xml version='1.0'?>", "line 1: the XML is not well formed: it is cut short"),
        ("Dear all,", "line 1: 'Dear all,' starts no known format"),
        (sample_text("plan-lines.txt"), "looks like a plan"),
        (sample_text("result-format-1.json"), "looks like a plan or a result"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_files_that_hold_no_instance(saved, content, message):
    with pytest.raises(InputError, match=f"file: .*{message}"):
        read(saved(content))


def test_paths_and_encodings_that_do_not_work(tmp_path, saved):
    with pytest.raises(InputError, match="absent: cannot be read: no such file"):
        read(tmp_path / "absent")
    with pytest.raises(InputError, match="cannot be read"):
        read(tmp_path)
    with pytest.raises(InputError, match="expected the path of a file, not None"):
        read(None)
    with pytest.raises(InputError, match="'klingon' is not a known text encoding"):
        read(saved("{}"), encoding="klingon")


def test_limit_on_size(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(MAX_MEGABYTES * 2**20 + 1)
    with pytest.raises(InputError, match=f"larger than the limit of {MAX_MEGABYTES} MB"):
        read(tmp_path / "huge")


def test_limit_on_lines(saved):
    with pytest.raises(InputError, match=f"more lines than the limit of {MAX_LINES}"):
        read(saved("x" + "\n" * (MAX_LINES + 1)))


def test_limit_on_nesting(saved, reread):
    with pytest.raises(InputError, match=f"deeper than the limit of {DEEPEST_NESTING}"):
        read(saved("[" * 100_000))
    assert reread(JSON, sample_text(JSON, "every-field", "[" * 99)).name == "[" * 99


@pytest.mark.parametrize(
    "text",
    [
        sample_text("schneider.txt", "C1", "row\n" * MAX_LOCATIONS + "C1"),
        sample_text("solomon.txt") + "row\n" * MAX_LOCATIONS,
        sample_text("bolduc.txt", "TRUCK", "row\n" * MAX_LOCATIONS + "TRUCK"),
        sample_text("cvrplib.vrp", "DIMENSION : 4", "DIMENSION : 900000000"),
        sample_text("table.csv") + "row\n" * MAX_LOCATIONS,
        json.dumps({"customers": [{}] * MAX_LOCATIONS}),
    ],
    ids=["schneider", "solomon", "bolduc", "cvrplib", "table", "json"],
)
def test_too_many_locations_are_refused_before_any_is_read(saved, text):
    with pytest.raises(InputError, match=f"the limit of {MAX_LOCATIONS}"):
        read(saved(text))


def test_a_huge_value_makes_no_huge_message(reread):
    with pytest.raises(InputError, match="demand must be a number") as caught:
        reread(JSON, sample_text(JSON, "2.5", str([1] * 10_000)))
    assert len(str(caught.value)) < 1000
