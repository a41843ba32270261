"""The tests' parameters as text. Run on a folder, it prints them as they would be in a year."""

import re
import runpy
import sys
import time
from pathlib import Path

import pytest


def parameters_in(folder):
    """A line for each `parametrize` mark, which starts with the test's name."""
    for path in sorted(folder.rglob("test_*.py")):
        try:
            names = runpy.run_path(str(path))
        except pytest.skip.Exception:
            continue
        for name, test in names.items():
            marks = getattr(test, "pytestmark", ()) if name.startswith("test") else ()
            for mark in marks:
                if mark.name == "parametrize":
                    shown = _shown([list(mark.args[1]), mark.kwargs.get("ids")])
                    yield f"{path.name}::{name} {shown}"


def _shown(value):
    if isinstance(value, set | frozenset):
        return sorted(map(_shown, value))
    if isinstance(value, list | tuple):
        return list(map(_shown, value))
    return re.sub(r" at 0x\w+", "", ascii(value))


if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).parents[1])
    clock = time.time
    time.time = lambda: clock() + 366 * 24 * 3600
    print(*parameters_in(Path(sys.argv[1])), sep="\n")
