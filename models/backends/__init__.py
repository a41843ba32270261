"""The MILP solvers, each imported only when it is asked for."""

from evrp_exact.models.backends.base import Backend
from evrp_exact.problem import InputError


def backend_named(name: str) -> Backend:
    """Raises InputError, with advice, if the solver is not there."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"solver must be a name such as 'highs' or 'scip', not {name!r}")
    if name.lower() == "highs":
        from evrp_exact.models.backends import highs

        return highs.solve
    if name.lower() == "scip":
        from evrp_exact.models.backends import scip

        return scip.solve
    from evrp_exact.models.backends.driven import DrivenSolver

    return DrivenSolver(name.lower())
