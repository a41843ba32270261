"""The judge of every plan. It is plain Python and shares no arithmetic with the solvers."""

from evrp_exact.validation.infeasibility import explain_infeasibility
from evrp_exact.validation.plan import Plan
from evrp_exact.validation.validator import validate

__all__ = ["Plan", "explain_infeasibility", "validate"]
