"""The validator: the judge of every plan, in plain Python that shares nothing with the solvers."""

from evrp_exact.validation.plan import Plan
from evrp_exact.validation.validator import check_plan

__all__ = ["Plan", "check_plan"]
