"""New places on the sites of others, in a travel with matrices."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from evrp_exact.problem import Travel
from evrp_exact.problem.travel import Matrix


def with_copies(travel: Travel, originals: Mapping[str, str]) -> Travel:
    """Gives each new id the row and the column of its original, at no distance from it."""
    if travel.ids is None:
        return travel
    assert not travel.alternatives
    sources = [*range(len(travel.ids)), *map(travel.ids.index, originals.values())]

    def widened(matrix: Matrix, on_site: float = 0.0) -> Matrix:
        return tuple(
            tuple(on_site if row == column else matrix[row][column] for column in sources)
            for row in sources
        )

    names = ("distance", "time", "cost", "energy", "energy_per_load")
    matrices: dict[str, Any] = {
        name: widened(cells) for name in names if (cells := getattr(travel, name))
    }
    periods = tuple(
        period
        if isinstance(period.factor, float)
        else replace(period, factor=widened(period.factor, 1.0))
        for period in travel.periods
    )
    return replace(travel, ids=(*travel.ids, *originals), periods=periods, **matrices)
