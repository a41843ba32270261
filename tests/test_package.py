import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import evrp_exact as ee

HEAVY = {"numpy", "highspy", "pyomo", "ortools", "matplotlib", "dask", "networkx", "pydantic"}


def python(code, *options, **settings):
    line = [sys.executable, *options, "-c", code]
    return subprocess.run(line, capture_output=True, text=True, check=False, **settings)


def libraries_loaded_by(code):
    finished = python(f"import sys\n{code}\nprint(*sys.modules)")
    assert finished.returncode == 0, finished.stderr
    return {name.partition(".")[0] for name in finished.stdout.splitlines()[-1].split()}


@pytest.mark.parametrize("name", ee.__all__)
def test_every_public_name_exists_and_is_explained(name):
    value = getattr(ee, name)
    assert value.__name__.rpartition(".")[2] == name
    assert value.__doc__
    assert name in dir(ee)


def test_every_public_name_is_in_the_manual():
    manual = (Path(__file__).parents[1] / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert [name for name in ee.__all__ if f"`{name}" not in manual] == []


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="no attribute 'slove'"):
        ee.slove  # noqa: B018


@pytest.mark.parametrize("name", ["solve", "validate"])
def test_a_module_does_not_hide_its_function(name):
    code = f"import evrp_exact.{name}, evrp_exact as ee; print(type(ee.{name}).__name__)"
    assert python(code).stdout.strip() == "function"
    assert getattr(ee, name) is getattr(importlib.import_module(f"evrp_exact.{name}"), name)


@pytest.mark.parametrize(
    ("arguments", "needless"),
    [
        (["--help"], HEAVY | {"rich"}),
        (["solve", "village", "--json"], HEAVY - {"numpy", "highspy", "pydantic"} | {"rich"}),
    ],
)
def test_a_command_loads_only_what_it_needs(arguments, needless):
    code = f"from evrp_exact.cli.group import run\nassert run({arguments}, 0.0) == 0"
    assert libraries_loaded_by(code) & needless == set()


def test_a_mixed_fleet_with_room_to_spare_is_checked_without_networkx():
    code = (
        "import evrp_exact as ee\n"
        "fleet = [ee.VehicleType('van', count=2), ee.VehicleType('lorry', distance_cost=2)]\n"
        "depot, customers = ee.Depot('D', 0, 0), [ee.Customer('A', 1, 0), ee.Customer('B', 2, 0)]\n"
        "instance = ee.Instance(depot=depot, customers=customers, vehicle_types=fleet)\n"
        "assert ee.validate(instance, [['A'], ['B']]).objective == 6"
    )
    assert "networkx" not in libraries_loaded_by(code)


@pytest.fixture
def checkout(tmp_path):
    """A folder with the source of the package, which lacks what an installation adds."""
    source = tmp_path / "checkout" / "evrp_exact"
    source.mkdir(parents=True)
    for name in ("__init__.py", "_checkout.py", "_display.py"):
        shutil.copy(Path(ee.__file__).with_name(name), source)
    return source.parent


def test_a_checkout_gives_way_to_the_installed_package(checkout, tmp_path):
    installed = tmp_path / "site" / "evrp_exact" / "instances" / "__init__.py"
    installed.parent.mkdir(parents=True)
    installed.touch()
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    code = "import evrp_exact as ee; print(ee.instances.__file__)"
    assert python(code, "-S", cwd=checkout, env=environment).stdout.strip() == str(installed)


def test_a_checkout_alone_says_how_to_install(checkout):
    finished = python("import evrp_exact", "-S", "-E", cwd=checkout)
    assert f"-m pip install {checkout}" in finished.stderr


def test_checking_a_pictures_path_takes_no_time_from_the_search(tmp_path):
    code = (
        "from pathlib import Path\nfrom evrp_exact.cli.output import Output\n"
        f"Output(picture=Path({str(tmp_path / 'map.png')!r})).check()"
    )
    assert "matplotlib" not in libraries_loaded_by(code)
