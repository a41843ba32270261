"""The most that a file may hold. Past these, reading stops before it takes long."""

from evrp_exact.problem import InputError
from evrp_exact.problem.instance import MOST_LOCATIONS

MOST_MEGABYTES = 256
MOST_LINES = 2_000_000
MOST_ROWS = 10 * MOST_LOCATIONS  # lines that hold something, besides those of a matrix
DEEPEST_NESTING = 32


def require_few_locations(count: int) -> None:
    if count > MOST_LOCATIONS:
        raise InputError(f"{count} locations are more than the limit of {MOST_LOCATIONS}")
