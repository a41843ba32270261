"""The subproblem under a rule of the user's own, once the LP has been seen to break it."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from evrp_exact.bpc.master.columns import Columns
from evrp_exact.bpc.master.restricted_master import LpSolution
from evrp_exact.bpc.master.row_set import Prices
from evrp_exact.bpc.pricing.ng_routes import NgRoutes
from evrp_exact.bpc.pricing.pricer import Pricer, TooLarge
from evrp_exact.bpc.pricing.subproblem import EXACT, Defect, Effort, Priced, Subproblem
from evrp_exact.network.arrays import Flags, Floats
from evrp_exact.runtime.budget import Budget

_PATIENCE = 20_000  # labels
_NOISE = 1e-8  # between two sums for one reduced cost


@dataclass(eq=False)
class UnruledRoutes(NgRoutes):
    """A relaxation that leaves the rule out. Its enumeration obeys it all the same."""

    def tightened(
        self, pricer: Pricer, lp: LpSolution, defect: Defect, budget: Budget
    ) -> tuple[Subproblem, Flags] | None:
        if defect != "surcharge":
            return super().tightened(pricer, lp, defect, budget)
        if not (_surcharges(pricer, lp.columns, budget) > 0).any():
            return None
        pricer.settings.uses["lazy_rule"] += 1
        ruled = RuledRoutes(**{f.name: getattr(self, f.name) for f in fields(self) if f.init})
        return ruled, _surcharges(pricer, lp.all_columns, budget) == 0


@dataclass(eq=False)
class RuledRoutes(NgRoutes):
    """The elementary routes that the rule allows, with their surcharges."""

    def price(self, pricer: Pricer, prices: Prices, threshold: float, effort: Effort) -> Priced:
        """Where the rule spoils the best route of labeling, every order is tried that may do."""
        relaxed = super().price(pricer, prices, threshold, effort)
        surcharges = _surcharges(pricer, relaxed.columns, effort.budget)
        is_allowed = np.isfinite(surcharges)
        columns = relaxed.columns.where(is_allowed)
        columns = replace(columns, cost=columns.cost + pricer.weight * surcharges[is_allowed])
        reduced = prices.reduced_costs(columns)
        is_spoilt = reduced.min(initial=threshold) > relaxed.min_reduced_cost + _NOISE
        if effort.heuristic != EXACT or not is_spoilt:
            return relaxed._replace(columns=columns.where(reduced < threshold))
        call, wanted = self._call(pricer, prices, effort), pricer.settings.columns_per_round
        finished, routes, least, _, _, work = pricer.kernel.price_orders(
            call, threshold, wanted, _PATIENCE, effort.budget
        )
        if not finished:
            effort.budget.check()
            raise TooLarge
        least = max(least, relaxed.min_reduced_cost)
        return Priced(pricer.columns(*routes), least, relaxed.labels, relaxed.work + work)


def all_routes(pricer: Pricer) -> NgRoutes:
    """The subproblem that a search starts with."""
    if pricer.vehicle.surcharge is None:
        return NgRoutes.whole(pricer)
    return (UnruledRoutes if pricer.settings.lazy_rule else RuledRoutes).whole(pricer)


def _surcharges(pricer: Pricer, columns: Columns, budget: Budget) -> Floats:
    """NaN where the rule is not asked: for other classes, and for what is not a real route."""
    values, rule = np.full(len(columns), math.nan), pricer.vehicle.surcharge
    assert rule is not None
    is_own = (columns.vehicle_class == pricer.vehicle_class) & pricer.fits(columns)
    for index in budget.polling(np.flatnonzero(is_own).tolist()):
        customers = columns.customers[index]
        if len(set(customers)) == len(customers):
            values[index] = rule(customers)
    return values
