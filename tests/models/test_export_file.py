import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import pytest

import evrp_exact as ee
from evrp_exact.models import build, export
from support.awkward import AWKWARD, AWKWARD_OPTIMA
from support.milp import outpost
from support.oracle import best_plan
from support.random_instances import KINDS, random_instance


def optimum_of(path):
    """By highspy alone, in a thread of its own, as HiGHS ties its thread count to one."""

    def run():
        highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
            highs.setOptionValue(option, value)
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return None
        return highs.getInfo().objective_function_value

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run).result()


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_file_has_the_same_optimum(kind, suffix, tmp_path):
    instance, path = random_instance(2, kind, customers=3), tmp_path / f"model{suffix}"
    export(instance, path)
    plan = best_plan(instance)
    fleet = plan.vehicles * build(instance).vehicle_weight.value
    assert optimum_of(path) - fleet == pytest.approx(plan.objective, rel=1e-5)


@pytest.mark.parametrize("name", [name for name in AWKWARD if AWKWARD_OPTIMA[name] is None])
def test_an_infeasible_instance_gives_an_infeasible_file(name, tmp_path):
    export(AWKWARD[name], tmp_path / "model.lp")
    assert optimum_of(tmp_path / "model.lp") is None


def test_one_objective_puts_the_fleet_first(tmp_path):
    export(outpost(objective="vehicles-distance"), tmp_path / "model.lp")
    assert optimum_of(tmp_path / "model.lp") == pytest.approx(2 * 1000 + 242)
    assert "x(day,van,D,A,S)" in (tmp_path / "model.lp").read_text()


def test_station_copies_and_built_models_are_written_too(tmp_path):
    export(outpost(), tmp_path / "copies.mps", station_copies=3)
    assert optimum_of(tmp_path / "copies.mps") is None
    export(build(outpost(), station_copies=4), tmp_path / "built.LP")
    assert optimum_of(tmp_path / "built.LP") == pytest.approx(242)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "ids",
    [
        ("a+b", "a-b", "a b", '=$<[red]"\\*'),
        ("D_end", "Köln", "東京", "end: x <= 1"),
        ("x" * 300, "x" * 301, "1e5", "free"),
    ],
)
def test_users_text_stays_text(ids, suffix, tmp_path):
    plain, path = outpost(), tmp_path / f"model{suffix}"
    instance = outpost(
        name="*\\ min: x",
        customers=[replace(c, id=name) for c, name in zip(plain.customers, ids, strict=False)],
        stations=[replace(plain.stations[0], id=ids[2])],
        vehicle_types=[replace(plain.vehicle_types[0], id=ids[3])],
    )
    export(instance, path)
    assert optimum_of(path) == pytest.approx(242)
    words = path.read_text(encoding="ascii").split()
    names = [word for word in words if "(" in word]
    assert names and all(re.fullmatch(r"[A-Za-z][\w(),.]{0,99}:?", name) for name in names)


def test_a_bad_path_is_refused(tmp_path):
    with pytest.raises(ee.InputError, match=r"\.lp or \.mps"):
        export(outpost(), tmp_path / "model.txt")
    with pytest.raises(ee.InputError, match="absent"):
        export(outpost(), tmp_path / "absent" / "model.lp")
