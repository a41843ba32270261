"""The commands that make files: export, generate and plot; and the list of examples."""

from functools import partial
from pathlib import Path

import highspy
import pytest

from evrp_exact import instances
from evrp_exact.formats import read
from support.command import run_command
from support.outcomes import street

pytestmark = pytest.mark.usefixtures("street_folder")


def test_examples_are_listed_for_people_and_for_scripts():
    names = list(instances.example_names())
    assert [line.split()[0] for line in run_command("examples").out.splitlines()[1:]] == names
    assert [entry["name"] for entry in run_command("examples", "--json").document] == names


def test_an_exported_instance_keeps_the_chosen_convention():
    assert run_command("export", "street.json", "copy.JSON", "--recharge", "partial").status == 0
    assert read("copy.JSON") == street(recharge="partial")


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_an_exported_model_has_the_optimum(name):
    assert run_command("export", "street.json", name, "--objective", "distance").status == 0
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(name)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(80)


@pytest.mark.parametrize("kind", instances.KINDS)
def test_generate_writes_what_the_library_makes(kind):
    Path("new.json").write_text(run_command("generate", kind, "--customers", 6, "--seed", 3).out)
    assert read("new.json") == instances.generate(kind, 6, seed=3)
    assert kind in run_command("generate", "--help").out


def test_generate_takes_the_number_of_depots():
    assert len(run_command("generate", "lrp", "--depots", 6).document["depots"]) == 6


@pytest.mark.parametrize(
    ("line", "derive"),
    [
        (
            "relrp --degree 2 --scenarios 3 --seed 4 --battery-kwh 200",
            partial(instances.with_scenarios, degree=2, scenarios=3, seed=4, battery=200),
        ),
        (
            "reload --payload 500 --reload-time 9 --reload-cost 8 --combined-cost 7",
            partial(
                instances.with_facilities,
                capacity=500,
                reload_time=9,
                reload_cost=8,
                combined_cost=7,
            ),
        ),
        (
            "swap --swap-time 0 --swap-cost 5",
            partial(instances.with_swaps, swap_time=0, opening_cost=5),
        ),
        ("chargers --fast-factor 0.48", partial(instances.with_chargers, fast_factor=0.48)),
    ],
)
def test_generate_derives_from_an_instance(line, derive):
    assert run_command("generate", *line.split(), "--from", "village", "-o", "new.json").status == 0
    assert read("new.json") == derive(read("village"))


@pytest.mark.parametrize(
    "line",
    [
        "cvrp --from village",
        "relrp --from village --customers 5",
        "cvrp --max-vehicles 0",
        "cvrp --degree 2",
        "evrp",
        "swap --swap-time 3",
        "swap --from village --fast-factor 0.2",
    ],
)
def test_generate_ignores_no_option(line):
    assert run_command("generate", *line.split())[:2] == (2, "")


@pytest.mark.parametrize(
    "line",
    [
        "plot street.json -o",
        "plot street.json flat.txt --kind charge -o",
        "validate street.json flat.txt --insert-stations --plot",
    ],
)
def test_pictures(line):
    assert run_command(*line.split(), "picture.svg").status == 0
    assert "<svg" in Path("picture.svg").read_text(encoding="utf-8")


def test_a_saved_search_can_be_drawn():
    assert run_command("solve", "street.json", "-o", "out.json").status == 0
    line = "plot street.json out.json --kind progress -o search.pdf"
    assert run_command(*line.split()).status == 0
    assert Path("search.pdf").read_bytes().startswith(b"%PDF")
