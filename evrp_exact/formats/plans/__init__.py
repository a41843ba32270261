"""Plans as other programs write them."""

from evrp_exact.formats.plans.plan_file import read_solution

__all__ = ["read_solution"]
