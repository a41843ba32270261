from collections import Counter
from dataclasses import replace

import pytest

import evrp_exact as ee
from evrp_exact.models import method
from support.milp import outpost, solve_milp
from support.oracle import best_plan
from support.random_instances import KINDS, random_instance


def claims_nothing(result):
    return result.lower_bound is None and result.vehicles_lower_bound is None


def test_too_few_copies_are_not_called_infeasible():
    result = ee.solve(outpost(), method="milp", station_copies=3)
    assert (result.status, result.stopped_by) == ("unknown", None)
    assert claims_nothing(result)
    assert "With 3 copies of each station, there is no plan" in result.notes[0]


def test_enough_copies_are_not_called_optimal():
    result = ee.solve(outpost(), method="milp", station_copies=4)
    assert (result.status, result.objective) == ("feasible", 242)
    assert claims_nothing(result)
    assert "no plan is better" in result.notes[0]


def test_vehicle_types_share_the_copies():
    van = replace(outpost().vehicle_types[0], count=1)
    instance = outpost(vehicle_types=(van, replace(van, id="other")))
    assert solve_milp(instance, station_copies=3).status == "unknown"
    assert solve_milp(instance, station_copies=4).objective == 242


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))]
)
def test_the_optimum_is_found_whenever_it_fits_the_copies(kind, seed, monkeypatch):
    monkeypatch.setattr(method, "_find_start", lambda *_: None)
    instance = random_instance(seed, kind, customers=3)
    free, capped = solve_milp(instance), solve_milp(instance, station_copies=1)
    assert claims_nothing(capped)
    if free.solution is None:
        assert capped.status == "unknown"
    elif max_visits(instance, free) <= 1:
        assert capped.objective == pytest.approx(best_plan(instance).objective, rel=1e-6)
    if capped.solution is not None:
        assert max_visits(instance, capped) <= 1


def max_visits(instance, result):
    stations = {station.id for station in instance.stations}
    stops = ((r.scenario, s) for r in result.solution.routes for s in r.stops if s in stations)
    return max(Counter(stops).values(), default=0)


@pytest.mark.parametrize("copies", [0, -1, 1.5, True, "2"])
def test_the_number_must_be_a_positive_whole_number(copies):
    with pytest.raises(ee.InputError, match="station_copies"):
        ee.models.build(outpost(), station_copies=copies)
