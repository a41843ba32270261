"""The subproblem after route enumeration: pricing by inspection (Baldacci et al. 2008)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.master.rows import Flow
from evrp_exact.bpc.pricing.pricer import Pricer
from evrp_exact.bpc.pricing.subproblem import Effort, Enumeration, Priced, Subproblem
from evrp_exact.native import _kernels


@dataclass(eq=False)
class EnumeratedRoutes(Subproblem):
    """Enough elementary routes to make up a best plan, if any beats the incumbent."""

    columns: Columns
    num_arcs = 0

    @property
    def routes(self) -> Columns:
        return self.columns

    def price(self, pricer: Pricer, prices: Prices, threshold: float, effort: Effort) -> Priced:
        reduced = prices.reduced_costs(self.columns)
        found = np.flatnonzero(reduced < threshold)
        best = found[np.argsort(reduced[found], kind="stable")[: pricer.settings.columns_per_round]]
        return Priced(self.columns.take(best), float(reduced.min(initial=threshold)), 0, 0)

    def fixed(
        self, pricer: Pricer, prices: Prices, gap: float, effort: Effort, terms: Enumeration
    ) -> Subproblem:
        return EnumeratedRoutes(self.columns.where(prices.reduced_costs(self.columns) <= gap))

    def without_arcs(self, pricer: Pricer, flow: Flow) -> Subproblem:
        routes = self.columns.customers
        tails, heads = (side[:, None].astype(np.uint8) for side in (flow.tails, flow.heads))
        count = _kernels.flow_coefficients(routes.offsets, routes.values, tails, heads)
        return EnumeratedRoutes(self.columns.where(count == 0))

    def without_stations(self, pricer: Pricer, stations: Sequence[int]) -> Subproblem:
        is_closed = np.isin(pricer.formulation.network.visits.station, stations).astype(float)
        return EnumeratedRoutes(self.columns.where(self.columns.visits.sums(is_closed) == 0))
