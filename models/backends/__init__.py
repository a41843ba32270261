"""The MILP solvers, each imported only when it is asked for."""

from evrp_exact.models.backends.base import FINEST_GAP, Backend
from evrp_exact.problem import InputError

# Up to so many coefficients, HiGHS and SCIP poll several times a second, and are often done before
# a process could have started.
_SMALL = 5_000


def backend_named(name: str) -> Backend:
    """Raises InputError, with advice, if the solver is not there."""
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"solver must be a name such as 'highs' or 'scip', not {name!r}")
    if name.lower() == "highs":
        from evrp_exact.models.backends import highs

        return Backend(highs.solve, FINEST_GAP, in_process_below=_SMALL)
    if name.lower() == "scip":
        from evrp_exact.models.backends import scip

        return Backend(scip.solve, FINEST_GAP, in_process_below=_SMALL)
    from evrp_exact.models.backends.driven import DrivenSolver

    solver = DrivenSolver(name.lower())
    return Backend(solver, solver.finest_gap)
