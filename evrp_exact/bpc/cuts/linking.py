"""Linking rows: routes may use a station only as far as it is open."""

from collections.abc import Iterator, Set

import numpy as np

from evrp_exact.bpc.context import Context
from evrp_exact.bpc.master.restricted_master import ZERO, LpSolution
from evrp_exact.bpc.master.rows import Row, StationUse
from evrp_exact.bpc.master.station_uses import LATER

_MAX_ROWS = 300


def linking_rows(context: Context, lp: LpSolution, enumerated: Set[int]) -> Iterator[Row]:
    """On each day, the count of a use is at most its `max_count` times the station's variable."""
    formulation, uses = context.formulation, context.formulation.station_uses
    if not uses.exist:
        return
    of_columns = lp.columns.station_uses
    closed = formulation.stations.decided_by(row for row in lp.rows if row.forbids)
    for classes in formulation.classes_by_day:
        count = np.bincount(of_columns.values, np.repeat(lp.values_in(classes), of_columns.lengths))
        used = np.flatnonzero(count)
        kinds, _, stations = uses.triples(used)
        opened = [formulation.stations.variables[station] for station in stations.tolist()]
        max_count = uses.max_count(used, sum(map(formulation.max_routes, classes)))
        violation = count[used] - max_count * lp.variables[opened]
        # Any count will do for a station that this node has closed.
        violation[(kinds == LATER) & ~np.isin(stations, closed)] = 0
        for k in np.argsort(-violation)[:_MAX_ROWS]:
            if violation[k] > 10 * ZERO:
                term, variables = StationUse(int(used[k])), {opened[k]: -float(max_count[k])}
                yield Row(role="cut", upper=0, term=term, classes=classes, variables=variables)
