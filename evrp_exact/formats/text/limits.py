"""The most that a file may hold. Past these, reading stops before it takes long."""

from evrp_exact.problem import InputError
from evrp_exact.problem.instance import MAX_LOCATIONS

MAX_MEGABYTES = 256
MAX_LINES = 2_000_000
MAX_ROWS = 10 * MAX_LOCATIONS  # lines that hold something, besides those of a matrix
DEEPEST_NESTING = 32


def require_few_locations(count: int) -> None:
    if count > MAX_LOCATIONS:
        raise InputError(f"{count} locations are more than the limit of {MAX_LOCATIONS}")
