from pathlib import Path

import pytest

from evrp_exact.batch.own_plans import OwnPlan, own_solutions, own_values
from evrp_exact.batch.sources import find_instances
from evrp_exact.problem import Customer, Depot, InputError, Instance

PATHS = {"a_1": Path("a_1.txt"), "b": Path("b.txt")}


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()


def test_a_folder_gives_its_instances_in_natural_order(tmp_path):
    touch(tmp_path, "n101.vrp", "n32.vrp", "n32.sol", "README.txt", ".hidden", "t.csv", "in/x.txt")
    assert list(find_instances([str(tmp_path)], [tmp_path / "t.csv"])) == ["n32", "n101"]


def test_patterns_skip_saved_results_and_tell_twins_apart(tmp_path):
    touch(tmp_path, "one/a.txt", "two/a.txt", "two/b.txt", "results/b-12.json")
    sources = [f"{tmp_path}/**", f"{tmp_path}/two/b.txt", "village"]
    found = find_instances(sources, [tmp_path / "results"])
    assert list(found) == ["one/a.txt", "two/a.txt", "b", "village"]


@pytest.mark.parametrize(("source", "cause"), [("", "no instance file"), ("x*", "no such file")])
def test_a_source_without_files_is_refused(tmp_path, source, cause):
    with pytest.raises(InputError, match=cause):
        find_instances([str(tmp_path / source)])


@pytest.mark.parametrize(
    "text",
    [
        "instance,value,vehicles\na_1,12.50,2\nb,,\nother,1,1\n",
        "\ufeffInstance; Vehicles ;Distance\r\nA_1.txt;2;12,50\r\n;;\r\n",
        "cost\tinstance\tvehicles\n12.50\ta_1\t2.0\n",
    ],
)
def test_values_are_read_as_spreadsheets_save_them(tmp_path, text):
    (tmp_path / "v.csv").write_bytes(text.encode())
    expected = OwnPlan(objective=12.5, vehicles=2, precision=0.005)
    assert own_values(tmp_path / "v.csv", PATHS) == {"a_1": expected}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,value\nb,1", "line 1: expected the columns"),
        ("instance,value\nb,nan", "line 2: expected a number"),
        ('instance,value\nb,"1,053"', "line 2: expected a number"),
        ("instance,value\nb,1,5", "line 2: more cells"),
        ("instance,value\nb,1\nb,2", "line 3: a second row"),
        ("instance,value,vehicles\nb,1,1.5", "line 2: vehicles must be a whole number"),
        ("instance,value\nc,1", "no row names an instance"),
    ],
)
def test_bad_values_are_refused_with_their_line(tmp_path, text, cause):
    (tmp_path / "v.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        own_values(tmp_path / "v.csv", PATHS)


@pytest.mark.parametrize("name", ["a_1.sol", "A_1_sol.txt", "a_1.sol.txt", "solution-a_1.json"])
def test_solutions_are_found_by_name_and_validated(tmp_path, name):
    instance = Instance(depot=Depot("D", 0, 0), customers=(Customer("C", 3, 4),))
    (tmp_path / name).write_text('[["D", "C", "D"]]')
    (tmp_path / "b.json").write_text('[["D", "C", "C", "D"]]')
    plans = own_solutions(tmp_path, PATHS, dict.fromkeys(PATHS, instance))
    assert plans["a_1"] == OwnPlan(objective=10.0, vehicles=1)
    assert plans["b"].objective is None
    assert "not valid" in plans["b"].fault
