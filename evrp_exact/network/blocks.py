"""Work on a large matrix, cut into blocks of rows that fit in the cache."""

from collections.abc import Iterator

from evrp_exact.runtime.budget import Budget

_CELLS = 1 << 16


def row_blocks(size: int, budget: Budget | None = None) -> Iterator[slice]:
    """Of a square matrix. The budget is checked between blocks, so a small one always gets done."""
    rows = max(1, _CELLS // max(1, size))
    for first in range(0, size, rows):
        if first and budget is not None:
            budget.check()
        yield slice(first, first + rows)
