"""`solve` and `bound` as users call them: known optima, limits, and starts."""

import importlib

import pytest

import evrp_exact as ee
from evrp_exact.bpc.pricing import pricer
from evrp_exact.solve import bound_against
from support.oracle import best_plan
from support.proving import assert_bounds_hold, prove
from support.random_instances import EXTENSION_KINDS, KINDS, random_instance
from support.shared import CASES, EXPECTED_CASES, midsize, read_rows, shared_path
from support.speed_ups import WEAK_ROOT

METHODS = ["bpc", "alns", "milp"]


@pytest.fixture(scope="module")
def city():
    return ee.read("city")


@pytest.mark.parametrize("row", EXPECTED_CASES, ids=lambda row: row["instance"])
def test_cases(row):
    result = ee.solve(ee.read(CASES / f"{row['instance']}.json"))
    assert result.status == row["status"]
    assert result.stopped_by is None
    if row["status"] == "infeasible":
        assert result.reasons
        assert result.objective is result.lower_bound is result.solution is None
    else:
        assert result.objective == pytest.approx(float(row["objective"]), abs=1e-6)
        assert result.gap == 0
        assert not row["vehicles"] or result.vehicles == int(row["vehicles"])


@pytest.mark.parametrize(
    "size",
    [
        "C5",
        pytest.param("C10", marks=pytest.mark.slow),
        pytest.param("C15", marks=pytest.mark.slow),
    ],
)
def test_small_schneider_optima(size):
    rows = read_rows(shared_path("reference/evrptw-small-optima.csv"))
    rows = [row for row in rows if row["instance"].endswith(size)]
    assert len(rows) == 24
    for row in rows:
        path = shared_path(f"benchmarks/evrptw-schneider/{row['instance']}.txt")
        result = ee.solve(ee.read(path, recharge=row["recharge"]))
        assert (result.status, result.vehicles) == ("optimal", int(row["vehicles"]))
        assert result.objective == pytest.approx(float(row["distance"]), abs=1e-4)


@pytest.mark.parametrize("kind", [*KINDS, *EXTENSION_KINDS])
def test_root_bound_is_valid(kind):
    """A root that closes the gap reports its plan's cost, so this goes on until one does not."""
    for seed in range(64, 94):
        instance = random_instance(seed, kind)
        optimum = best_plan(instance)
        if optimum is None:
            assert ee.bound(instance).solution is None
            continue
        result = prove(instance, scope="root", **WEAK_ROOT, fixing=False)
        assert_bounds_hold(result, instance, optimum)
        if 0 < result.lower_bound < optimum.objective * (1 - 1e-6):
            assert_bounds_hold(ee.bound(instance), instance, optimum)
            return
    pytest.fail("no root left a gap")


@pytest.mark.parametrize("name", ["vrppc-2", "relrp-1"])
def test_root_bound_is_close_to_the_optimum(name):
    instance, optimum = midsize(name)
    result = ee.bound(instance)
    assert_bounds_hold(result, instance, optimum)
    assert result.lower_bound > 0.9 * optimum.objective


@pytest.mark.parametrize("kind", ["evrptw", "matrix", "elrp", "relrp", "mixed", *EXTENSION_KINDS])
def test_bound_holds_when_the_graph_is_too_large(kind, monkeypatch):
    real = pricer.estimated_arcs

    def huge_with_batteries(vehicle):
        return real(vehicle) + 10**9 * vehicle.has_battery

    monkeypatch.setattr(pricer, "estimated_arcs", huge_with_batteries)
    for seed in range(50, 70):
        instance = random_instance(seed, kind)
        optimum, result = best_plan(instance), ee.solve(instance)
        if optimum is None:
            assert result.solution is None
            continue
        assert_bounds_hold(result, instance, optimum)
        if result.status != "optimal":
            assert result.stopped_by == "memory_limit"
            return
    pytest.fail("no run was left with the bound of a relaxation")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seconds", [0, 0.01, 0.3])
def test_a_tiny_time_limit_proves_nothing_false(method, seconds):
    importlib.import_module("evrp_exact.models.method")  # loading Pyomo could outlast the run
    instance, optimum = midsize("evrptw-2")
    result = ee.solve(instance, method=method, time_limit=seconds)
    assert_bounds_hold(result, instance, optimum)
    assert result.lower_bound > 0
    assert result.stopped_by == (None if result.status == "optimal" else "time_limit")
    assert result.solution is None or ee.validate(instance, result).valid


@pytest.mark.parametrize("method", ["bpc", "alns"])
def test_memory_limit_ends_with_a_status(city, method):
    result = ee.solve(city, method=method, memory_limit=1)
    assert result.stopped_by == "memory_limit"
    assert result.status in ("feasible", "unknown")


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_hands_over_plan_and_bound(city, method):
    pressed = []

    def press_once_there_is_a_plan(progress):
        if progress.solution is not None and not pressed:
            pressed.append(True)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        ee.solve(city, method=method, time_limit=60, progress=press_once_there_is_a_plan)
    result = stop.value.result
    assert (result.status, result.stopped_by) == ("feasible", "interrupt")
    assert 0 < result.lower_bound < result.objective
    assert ee.validate(city, result).valid


def test_spare_threads_change_no_answer():
    instance = ee.read("town")
    assert ee.solve(instance, threads=3).objective == pytest.approx(ee.solve(instance).objective)


def test_initial_plan_is_the_start():
    instance = ee.read("village")
    best = ee.solve(instance)
    result = ee.solve(
        instance, method="alns", iterations=0, initial=[r.stops for r in best.solution.routes]
    )
    assert result.objective == best.objective


def test_invalid_initial_plan_is_refused_with_its_fault():
    with pytest.raises(
        ee.InputError, match=r"initial plan is not valid: customer C1 is not served"
    ):
        ee.solve(ee.read("village"), initial=[["D", "C2", "D"], ["D", "C2", "D"]])


def test_bound_against_a_plan_holds_for_its_own_fleet():
    places = [
        ee.Customer("A", 10, 0, window=(0, 10)),
        ee.Customer("B", -10, 0, window=(0, 30)),
        ee.Customer("C", 10, 0, window=(50, 50)),
    ]
    instance = ee.Instance(
        depot=ee.Depot("D", 0, 0), customers=places, objective="vehicles-distance"
    )
    two_routes = ee.validate(instance, [["A"], ["B", "C"]]).solution
    assert ee.solve(instance).objective == 60
    assert bound_against(instance, two_routes, time_limit=60) == (40, 1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "bcp"}, "method must be one of"),
        ({"time_limit": -1}, "time_limit must not be negative"),
        ({"time_limit": float("nan")}, "time_limit must be finite"),
        ({"threads": 0}, "threads must be a whole number of at least 1"),
        ({"iterations": 1.5}, "iterations must be a whole number"),
        ({"station_copies": 2}, "need the method 'milp'"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(ee.InputError, match=cause):
        ee.solve(ee.read("village"), **options)
