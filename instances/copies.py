"""New places on the sites of others."""

from collections.abc import Mapping

from evrp_exact.problem import Travel
from evrp_exact.problem.conventions import over_rows


def with_copies(travel: Travel, originals: Mapping[str, str]) -> Travel:
    """Gives each new id the row and the column of its original, at no distance from it."""
    if travel.ids is None:
        return travel
    rows = [travel.index[name] for name in (*travel.ids, *originals.values())]
    return over_rows(travel, rows, (*travel.ids, *originals))
