"""Finds a cycle of roads that gains energy, which no terrain has."""

from evrp_exact.problem.fleet import Battery
from evrp_exact.problem.travel import Matrix, Travel

_NOISE = 1e-13  # of the largest entry, so that a cycle that sums to 0 on paper gains nothing


def gaining_cycle(travel: Travel, battery: Battery, load: float) -> list[str]:
    """The ids along one, for a vehicle with this load; empty if there is none."""
    import numpy as np  # slow to load, and few instances come here

    def cells(matrix: Matrix | None) -> np.ndarray:
        if matrix is None:
            rows = travel.distance or ()
            matrix = tuple(tuple(cell and travel.rounded(cell) for cell in row) for row in rows)
        return np.array(matrix, dtype=float)

    energy = battery.consumption * cells(travel.energy)
    energy += battery.load_consumption * load * cells(travel.energy_per_load)
    energy[np.isnan(cells(None) + cells(travel.time))] = np.nan
    np.fill_diagonal(energy, np.nan)
    if not (energy < 0).any():
        return []
    energy = np.nan_to_num(energy + _NOISE * np.nanmax(np.abs(energy)), nan=np.inf)

    # Bellman and Ford's method. Any cycle among its parents gains, and so ends the search early.
    size = len(energy)
    reach, parent, changed = np.zeros(size), np.full(size, -1), np.arange(size)
    while len(changed):
        through = reach[changed, None] + energy[changed]
        origins, best = changed[through.argmin(axis=0)], through.min(axis=0)
        changed = np.flatnonzero(best < reach)
        reach[changed], parent[changed] = best[changed], origins[changed]
        path: dict[int, None] = {}
        node = int(reach.argmin())
        while node >= 0 and node not in path:
            path[node], node = None, int(parent[node])
        if node >= 0:
            cycle = [*path, node][list(path).index(node) :]
            return [(travel.ids or ())[index] for index in reversed(cycle)]
    return []
