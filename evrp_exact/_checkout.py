"""Keeps a source checkout from hiding the installed package.

Python started in the checkout finds the source folder first. That folder has neither the compiled
kernels nor `models`, `heuristics` and `instances`, which only an installation puts in place.
"""

import sys
from importlib.util import find_spec
from pathlib import Path


def package_folders(found: list[str]) -> list[str]:
    """Where to import submodules from: `found` if it is complete, else the installed copy."""
    if find_spec("evrp_exact.instances") is not None:
        return found
    for entry in sys.path:
        folder = Path(entry, "evrp_exact")
        if (folder / "instances" / "__init__.py").is_file():
            return [str(folder)]
    raise ImportError(
        f"{found[0]} is the source of evrp-exact, which must be built before it can run. "
        f"Install it with: {sys.executable} -m pip install {Path(found[0]).parent}"
    )
