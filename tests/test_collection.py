"""What pytest collects may not depend on the clock, on chance or on the hash seed."""

import os
import subprocess
import sys
from pathlib import Path

from support import parameters

UNSTEADY = """
import gzip, random, pytest

@pytest.mark.parametrize("value", [gzip.compress(b"x")], ids=["hidden"])
def test_clock(value): ...

@pytest.mark.parametrize("value", [random.random()])
def test_chance(value): ...

@pytest.mark.parametrize("value", list(set("abcdefghijkl")))
def test_order(value): ...

@pytest.mark.parametrize("value", [object(), set("abcdefghijkl"), random.Random(0).random()])
def test_steady(value): ...
"""


def unsteady_tests(folder):
    """Those whose parameters are not the same in another process, at another time."""
    line = [sys.executable, parameters.__file__, str(folder)]
    other_seed = {"PYTHONHASHSEED": "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"}
    there = subprocess.check_output(line, env=os.environ | other_seed, text=True).splitlines()
    pairs = zip(parameters.parameters_in(folder), there, strict=True)
    return [one.split()[0] for one, other in pairs if one != other]


def test_every_process_collects_the_same_tests():
    assert unsteady_tests(Path(__file__).parent) == []


def test_the_clock_chance_and_the_order_of_a_set_are_noticed(tmp_path):
    (tmp_path / "test_x.py").write_text(UNSTEADY, encoding="utf-8")
    expected = [f"test_x.py::test_{cause}" for cause in ("clock", "chance", "order")]
    assert unsteady_tests(tmp_path) == expected
