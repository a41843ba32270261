"""The place from which a released example imports `to_solution`."""

from evrp_exact.network.route import to_solution

__all__ = ["to_solution"]
