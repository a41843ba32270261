"""Robust against deterministic choices of stations, after Schiffer and Walther (2017)."""

from evrp_exact.study.compare import compare_plans
from evrp_exact.study.comparison import Comparison, ComparisonInterrupted, StationPlan

__all__ = ["Comparison", "ComparisonInterrupted", "StationPlan", "compare_plans"]
