"""The judge of every plan. It is plain Python and shares no arithmetic with the solvers."""

from collections.abc import Callable

from evrp_exact.problem import Instance
from evrp_exact.validation.plan import Plan
from evrp_exact.validation.validator import validate

__all__ = ["Plan", "explain_infeasibility", "validate"]


def explain_infeasibility(
    instance: Instance,
    is_feasible: Callable[[Instance], bool | None],
    poll: Callable[[], None] = lambda: None,
) -> tuple[str, ...]:
    """At least one sentence on an instance that is known to have no plan.

    `is_feasible` solves a variant exactly, or answers None when it runs out of time.
    `poll` is called now and then, and may raise to end the work.
    """
    # It needs NumPy, which checking a plan should not wait for.
    from evrp_exact.validation.infeasibility import reasons_for

    return reasons_for(instance, is_feasible, poll)
