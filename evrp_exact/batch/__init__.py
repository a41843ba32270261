"""Many runs at once, on local processes or a Dask cluster, saved as they arrive."""

from evrp_exact.batch.job import Outcome
from evrp_exact.batch.runner import run_batch
from evrp_exact.batch.solve_job import Settings, SolveJob

__all__ = ["Outcome", "Settings", "SolveJob", "run_batch"]
