"""Adaptive large neighbourhood search: good plans quickly, with no proof."""

from evrp_exact.heuristics.search import Search
from evrp_exact.heuristics.settings import Settings

__all__ = ["Search", "Settings"]
