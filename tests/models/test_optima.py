"""The models alone, without a heuristic start, against known optima and other methods."""

import pytest

import evrp_exact as ee
from evrp_exact.models.graphs import contract
from support.awkward import AWKWARD, AWKWARD_OPTIMA
from support.milp import assert_is_optimum, assert_matches_oracle, slow_unless, solve_milp
from support.random_instances import KINDS, random_instance
from support.shared import CASES, EXPECTED_CASES, read_rows, shared_path

QUICK_CASES = ("evrptw-1", "matrix-0", "relrp-0")


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize(
    "name",
    [slow_unless(row["instance"] in QUICK_CASES, row["instance"]) for row in EXPECTED_CASES],
)
def test_cases_have_their_expected_value(name, solver):
    expected = next(row for row in EXPECTED_CASES if row["instance"] == name)
    result = ee.solve(ee.read(CASES / f"{name}.json"), method="milp", solver=solver)
    assert result.status == expected["status"]
    if expected["objective"]:
        assert result.objective == pytest.approx(float(expected["objective"]), rel=1e-6)
    if expected["vehicles"]:
        assert result.vehicles == int(expected["vehicles"])


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_instances(name):
    assert_is_optimum(AWKWARD[name], solve_milp(AWKWARD[name]), AWKWARD_OPTIMA[name])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", [slow_unless(seed < 2, seed) for seed in range(20)])
def test_agrees_with_the_oracle_and_with_branch_price_and_cut(kind, seed):
    instance = random_instance(seed, kind, customers=4 if seed < 2 else None)
    result, other = solve_milp(instance), ee.solve(instance, iterations=0)
    assert_matches_oracle(instance, result)
    assert result.status == other.status
    assert (result.objective or 0) == pytest.approx(other.objective or 0, rel=1e-6)


@pytest.mark.parametrize("kind", ["elrp", "relrp", "mixed"])
@pytest.mark.parametrize("seed", [slow_unless(seed < 1, seed) for seed in range(8)])
def test_waypoints_give_the_same_optimum_as_chains(kind, seed, monkeypatch):
    monkeypatch.setattr(contract, "_MAX_PATHS_FROM_A_VERTEX", 0)
    instance = random_instance(seed, kind, customers=3)
    assert_matches_oracle(instance, solve_milp(instance))


@pytest.mark.parametrize("kind", KINDS)
def test_a_poor_start_is_improved_on(kind):
    instance = random_instance(30, kind, customers=4)
    assert_matches_oracle(instance, ee.solve(instance, method="milp", iterations=1))


def schneider(name, **options):
    return ee.read(shared_path(f"benchmarks/evrptw-schneider/{name}.txt"), **options)


@pytest.mark.slow
def test_schneider_instances_with_five_customers():
    rows = read_rows(shared_path("reference/evrptw-small-optima.csv"))
    rows = [row for row in rows if row["instance"].endswith("C5")]
    assert rows
    for row in rows:
        result = solve_milp(schneider(row["instance"], recharge=row["recharge"]))
        assert (result.status, result.vehicles) == ("optimal", int(row["vehicles"])), row
        assert result.objective == pytest.approx(float(row["distance"]), abs=1e-4), row


@pytest.mark.slow
def test_location_instances_with_five_customers():
    rows = read_rows(shared_path("reference/elrp-small-optima.csv"))
    rows = [row for row in rows if row["instance"].endswith("C5")]
    assert rows
    for row in rows:
        instance = schneider(row["instance"], locate=True, station_cost=30, vehicle_cost=100)
        result = ee.solve(instance, method="milp")
        assert result.status == "optimal", row
        assert result.objective == pytest.approx(float(row["cost"]), abs=1e-4), row


@pytest.mark.slow
def test_two_copies_miss_the_optimum_of_rc201c10_and_do_not_claim_it():
    instance = schneider("rc201C10")
    seen = []

    def stop_at_the_proof(progress):
        if progress.phase in ("root", "branching") and not seen:
            seen.append(progress)
            raise KeyboardInterrupt

    with pytest.raises(ee.Interrupted) as stop:
        ee.solve(instance, method="milp", station_copies=2, progress=stop_at_the_proof)
    capped = stop.value.result
    assert (capped.status, capped.lower_bound, capped.vehicles) == ("feasible", None, 1)
    assert capped.objective == pytest.approx(414.81, abs=0.005)
    assert "proves nothing about the problem" in capped.notes[0]
    free = solve_milp(instance)
    assert (free.status, round(free.objective, 2)) == ("optimal", 412.86)
