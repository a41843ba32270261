"""Holds the customers' duals near an estimate (du Merle et al. 1999).

With long routes the LP is so degenerate that its duals are all but arbitrary. If each customer may
be served a little more or less, at about the estimated price, they stay near that price.
"""

import numpy as np

from evrp_exact.bpc.master.formulation import Formulation
from evrp_exact.bpc.master.restricted_master import LpSolution, Master
from evrp_exact.network.arrays import Floats

_FIRST_SLACK, _MIN_SLACK = 0.5, 0.005
_LOOSENING = 1.15
_WIDTH = 0.05  # of the mean price, within which a dual moves freely


class Anchor:
    """While it holds, the master is a relaxation whose solution is no plan."""

    def __init__(self, master: Master) -> None:
        self._master, self.slack = master, 0.0

    @property
    def holds(self) -> bool:
        return self.slack > 0

    def drop_at(self, duals: Floats | None) -> None:
        """Without duals to go by, customers share the cost by the lengths of their legs."""
        if duals is None:
            duals = _shares(self._master.formulation, self._master.solve())
        self.hold(duals, _FIRST_SLACK)

    def loosen(self, duals: Floats, steps: int = 1) -> None:
        """Also moves it to these duals."""
        if self.holds:
            slack = self.slack / _LOOSENING**steps
            self.hold(duals, slack if slack >= _MIN_SLACK else 0.0)

    def lift(self) -> None:
        if self.holds:
            self.hold(np.zeros(len(self._master.rows)), 0.0)

    def hold(self, duals: Floats, slack: float) -> None:
        prices = duals[: self._master.formulation.num_orders]
        self.slack = slack
        self._master.allow_slack(prices, _WIDTH * np.abs(prices).mean(), slack)


def _shares(formulation: Formulation, lp: LpSolution) -> Floats:
    size = formulation.num_owners
    legs = []
    for day, orders in enumerate(formulation.network.days):
        driven = np.zeros((size, size))
        for graph in formulation.network.classes_of(day):
            distance = np.nan_to_num(
                formulation.network.classes[graph].distance[:size, :size], posinf=0
            )
            driven += distance * lp.columns.step_flow(lp.values_in([graph]), size)
        legs.append((driven.sum(axis=0) + driven.sum(axis=1))[orders.customers])
    shares = np.concatenate(legs)
    return np.asarray(shares * lp.objective / (shares.sum() or 1))
