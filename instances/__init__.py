"""Bundled example instances, and seeded generators of every problem class."""

from evrp_exact.formats.instances.examples import example_names, example_path
from evrp_exact.instances.equipment import with_chargers, with_swaps
from evrp_exact.instances.evrptwmf import mixed_fleet
from evrp_exact.instances.facilities import with_facilities
from evrp_exact.instances.generator import KINDS, generate
from evrp_exact.instances.scenarios import with_scenarios

__all__ = [
    "KINDS",
    "example_names",
    "example_path",
    "generate",
    "mixed_fleet",
    "with_chargers",
    "with_facilities",
    "with_scenarios",
    "with_swaps",
]
