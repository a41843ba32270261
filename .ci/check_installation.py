"""Checks a fresh installation. Run it with that environment's Python, away from the checkout."""

import json
import subprocess
import sys
import sysconfig
from importlib import metadata, util
from pathlib import Path

import evrp_exact as ee

COMMAND = Path(sysconfig.get_path("scripts"), "evrp-exact")


def check_contents() -> None:
    files = metadata.files("evrp-exact") or []
    names = {file.name for file in files}
    assert {"LICENSE", "py.typed"} <= names, "the licence or the typing marker is missing"
    assert not [name for name in names if name.endswith((".cpp", ".hpp"))], "C++ was installed"
    for name in ("models", "heuristics", "instances", "tests", "benchmarks"):
        assert util.find_spec(name) is None, f"{name} would clash with a user's file of that name"
    assert metadata.version("evrp-exact") == ee.__version__


def check_solving() -> None:
    for method in ("bpc", "milp"):
        line = [str(COMMAND), "solve", "village", "--method", method, "--json"]
        assert json.loads(subprocess.check_output(line))["status"] == "optimal", method
    module = [sys.executable, "-m", "evrp_exact"]
    subprocess.check_call([*module, "solve", "town", "--no-schedules", "--plot", "town.png"])
    assert Path("town.png").stat().st_size > 0


if __name__ == "__main__":
    check_contents()
    check_solving()
