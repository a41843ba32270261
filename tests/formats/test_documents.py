"""What is written is read back whole. The format-1 samples must open in every later release."""

import json
import math
from dataclasses import replace

import pytest

from evrp_exact.formats import read, read_result, to_document, write
from evrp_exact.problem import (
    Battery,
    Convention,
    Customer,
    Depot,
    InputError,
    Instance,
    Order,
    Outsourced,
    Scenario,
    Station,
    Travel,
    UnsupportedError,
    VehicleType,
    Visit,
)
from evrp_exact.validation import check_plan
from support.samples import INSTANCE_SAMPLES, SAMPLES, read_like, sample_text
from support.shared import CASES

RESULT = "result-format-1.json"


def test_instance_of_format_1():
    van = {"count": 2, "capacity": 200, "fixed_cost": 36.66, "distance_cost": 0.05}
    monday = (Order("Müller", demand=12, service=0, window=(30, 90)), Order("C2"))
    assert read_like("instance-format-1.json") == Instance(
        name="every-field",
        objective="cost",
        recharge="partial",
        depot=Depot("D", 0, 0, window=(0, 480)),
        customers=(
            Customer("Müller", 3, 4, demand=10, service=15, window=(60, math.inf)),
            Customer("C2", demand=2.5, carrier_cost=4),
        ),
        vehicle_types=(
            VehicleType("van", battery=Battery(12, 0.76, initial=6), **van),
            VehicleType("diesel", count=1, fixed_cost=90),
        ),
        stations=(
            Station("S1", time_per_energy=1.37),
            Station("S2", at="Müller", time_per_energy=1.37, opening_cost=14.79),
        ),
        scenarios=(Scenario("mon", monday, weight=0.5), Scenario("tue", (Order("Müller"),))),
        max_open_stations=1,
        max_vehicles=2,
        travel=Travel(
            speed=2,
            rounding="truncate1",
            ids=("D", "Müller", "C2", "S1"),
            distance=[[0, 5, 40, None], [6, 0, 38, 20], [41, 37, 0, 9], [22, None, 9.25, 0]],
            time=[[0, 7, 50, None], [8, 0, 45, 25], [52, 44, 0, 11], [30, None, 12, 0]],
        ),
    )


def test_result_of_format_1():
    result = read_result(SAMPLES / RESULT)
    assert (result.status, result.stopped_by, result.method) == ("feasible", "time_limit", "bpc")
    assert (result.objective, result.lower_bound, result.vehicles) == (54.275, 50.5, 1)
    assert result.convention == Convention.of(read_like("instance-format-1.json"))
    assert result.solution.outsourced == (Outsourced("C2", "mon"),)
    assert result.solution.routes[0].schedule[0] == Visit(
        stop="D", arrival=0, start=0, departure=0, charge=6, charged=0, load=12
    )
    assert [entry.phase for entry in result.statistics.history] == ["heuristic", "root"]


def holds(document, older):
    """Whether the document says all that the older one did. It may have more keys."""
    if isinstance(older, dict):
        return all(key in document and holds(document[key], older[key]) for key in older)
    if isinstance(older, list):
        return len(document) == len(older) and all(map(holds, document, older))
    return document == older


def test_a_result_is_still_written_with_every_key_of_format_1():
    assert holds(to_document(read_result(SAMPLES / RESULT)), json.loads(sample_text(RESULT)))


def test_instances_come_back_equal(tmp_path):
    odd = Instance(
        name="a\ufeff\n\ud800",
        depot=Depot("D\u200b", 0.1 + 0.2, 1e-300),
        customers=(Customer("D", 1 / 3, -1e15, window=(0, None), carrier_cost=0),),
        scenarios=(Scenario("idle", (), weight=0),),
        max_vehicles=0,
    )
    samples = map(read_like, INSTANCE_SAMPLES)
    for instance in (odd, *samples, *map(read, sorted(CASES.glob("*.json")))):
        write(instance, tmp_path / "copy")
        assert read(tmp_path / "copy") == instance


def test_results_come_back_equal(tmp_path):
    result = read_result(SAMPLES / RESULT)
    nothing = dict.fromkeys(("objective", "lower_bound", "vehicles", "solution"))
    idle = replace(result.solution, routes=())
    for variant in (
        result,
        replace(result, status="infeasible", reasons=("too far",), **nothing),
        replace(result, objective=0.0, lower_bound=0.0, vehicles=0, solution=idle),
    ):
        write(variant, tmp_path / "copy")
        assert read_result(tmp_path / "copy") == variant


def test_what_is_not_finite_is_null():
    result = replace(read_result(SAMPLES / RESULT), objective=math.nan, lower_bound=math.inf)
    document = json.loads(json.dumps(to_document(result), allow_nan=False))
    assert [document[key] for key in ("objective", "lower_bound", "gap")] == [None] * 3


def test_report():
    document = to_document(check_plan(read_like("schneider.txt"), [["C1", "C3"], ["C9"]]))
    assert (document["format"], document["valid"], document["gap"]) == (1, False, None)
    assert document["routes"][0]["stops"] == ["D0", "C1", "C3", "D0"]
    assert document["routes"][0]["schedule"][1]["start"] == 60
    unknown = next(item for item in document["violations"] if item["kind"] == "unknown_stop")
    assert (unknown["route"], unknown["stop"], unknown["amount"]) == (2, "C9", None)


@pytest.mark.parametrize(
    ("old", "new", "error", "message"),
    [
        ('"format": 1', '"format": 2', UnsupportedError, "has format 2"),
        ('"status"', '"state"', InputError, "this is not a result"),
        ('"feasible"', '"good"', InputError, "status: Input should be"),
        ("50.5", "NaN", InputError, "must not hold NaN"),
        ('"load": 12.0', '"load": "12"', InputError, r"routes\[0\].schedule\[0\].load: "),
    ],
)
def test_broken_results(saved, old, new, error, message):
    with pytest.raises(error, match=f"file: .*{message}"):
        read_result(saved(sample_text(RESULT, old, new)))


def test_other_objects_have_no_document():
    with pytest.raises(InputError, match="not list"):
        to_document([["C1"]])
