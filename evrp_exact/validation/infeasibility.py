"""Why an instance has no plan."""

from collections.abc import Callable

from evrp_exact.problem import Instance


def explain_infeasibility(
    instance: Instance, is_feasible: Callable[[Instance], bool | None]
) -> tuple[str, ...]:
    return ("no plan serves every customer within all limits at once",)
