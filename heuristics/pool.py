"""The routes that the searches have met."""

from collections.abc import Iterable

from evrp_exact.heuristics._alns import Searcher
from evrp_exact.network.trip import Trip


def promising_routes(searchers: Iterable[Searcher], most: int) -> list[Trip]:
    """Distinct feasible routes, in the order of the best plan that each was part of."""
    met = [entry for searcher in searchers for entry in searcher.routes(most)]
    met.sort(key=lambda entry: entry[0])
    distinct = dict.fromkeys(Trip(day, kind, tuple(visits)) for _, _, (day, kind, visits) in met)
    return list(distinct)[:most]
